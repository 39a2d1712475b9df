package amstp_test

import (
	"fmt"
	"log"

	"github.com/loopfree/loopfree/algorithms/amstp"
	"github.com/loopfree/loopfree/model"
)

// A bridge roots a tree of its own, and joins another's when it hears of it.
func Example() {
	machine, err := amstp.Definition().Configure(nil)
	if err != nil {
		log.Fatal(err)
	}
	b := model.Bridge{ID: 1, Ports: []model.Interface{{Port: 1, Cost: 1}}}
	var fromNeighbour, out model.Outbox[any]
	machine.Start(model.Bridge{ID: 2, Ports: b.Ports}, &fromNeighbour)
	arrival := model.Event[any]{Kind: model.Receive, Port: 1, Message: fromNeighbour.Sent[0].Message}
	s := machine.Step(b, machine.Start(b, &out), arrival, &out).(amstp.State)
	for _, root := range []model.BridgeID{1, 2, 3} {
		if tree, known := s.Instance(root); known {
			fmt.Printf("tree of %d: %s port\n", root, tree.Role(0))
		}
	}
	// Output:
	// tree of 1: designated port
	// tree of 2: root port
}
