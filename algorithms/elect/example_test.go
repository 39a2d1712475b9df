package elect_test

import (
	"fmt"
	"log"

	"github.com/loopfree/loopfree/algorithms/elect"
	"github.com/loopfree/loopfree/model"
)

// Bridge 2 hears bridge 1's first vector, and takes it for the root.
func Example() {
	machine, err := elect.Definition().Configure(nil)
	if err != nil {
		log.Fatal(err)
	}
	b := model.Bridge{ID: 2, Ports: []model.Interface{{Port: 1, Cost: 1}}}
	var fromNeighbour, out model.Outbox[any]
	machine.Start(model.Bridge{ID: 1, Ports: b.Ports}, &fromNeighbour)
	arrival := model.Event[any]{Kind: model.Receive, Port: 1, Message: fromNeighbour.Sent[0].Message}
	s := machine.Step(b, machine.Start(b, &out), arrival, &out).(elect.State)
	root, cost, _ := s.Heard(0)
	fmt.Println("it heard root", root, "at cost", cost)
	fmt.Println("its own cost is", machine.View(b, s).Tree.Cost)
	// Output:
	// it heard root 1 at cost 0
	// its own cost is 1
}
