package cstp_test

import (
	"fmt"

	"github.com/loopfree/loopfree/algorithms/cstp"
	"github.com/loopfree/loopfree/model"
)

// The root hands its neighbour an address: the number of the port that leads there.
func Example() {
	layer := cstp.New(model.Settings{"levels": "4"})
	root := model.Bridge{ID: 1, Ports: []model.Interface{{Port: 5, Cost: 1}}}
	child := model.Bridge{ID: 2, Ports: []model.Interface{{Port: 1, Cost: 1}}}
	var fromRoot, fromChild model.Outbox[any]
	layer.Start(root, &fromRoot)
	s := layer.Start(child, &fromChild)

	arrival := model.Event[any]{Kind: model.Receive, Port: 1, Message: fromRoot.Sent[0].Message}
	s, reconfigured := layer.Step(child, s, arrival, &fromChild)
	fmt.Println("address", s.Address(), "reconfigured", reconfigured)

	_, plane := layer.View(child, s)
	fmt.Println(plane.Forward(model.Frame{Address: model.NewAddress(root.ID, 7)}, model.NoPort).Why)
	// Output:
	// address 5 reconfigured true
	// the address is not below it, so it goes up the tree
}
