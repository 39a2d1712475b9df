package hurba_test

import (
	"fmt"
	"log"

	"github.com/loopfree/loopfree/algorithms/hurba"
	"github.com/loopfree/loopfree/algorithms/hurp"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
)

// A capable bridge whose one neighbour is a legacy bridge falls back, and joins that one's tree.
func Example() {
	machine, err := hurba.Definition().Configure(nil)
	if err != nil {
		log.Fatal(err)
	}
	b := model.Bridge{ID: 2, Ports: []model.Interface{{Port: 1, Cost: 1}}}
	var fromLegacy, out model.Outbox[any]
	machine.Start(model.Bridge{ID: 1, Ports: b.Ports, Kind: edge.Legacy}, &fromLegacy)
	arrival := model.Event[any]{Kind: model.Receive, Port: 1, Message: fromLegacy.Sent[0].Message}
	s := machine.Step(b, machine.Start(b, &out), arrival, &out).(hurba.State)
	fmt.Println("in RSTP the port is", s.Access().Role(0))
	fmt.Println("in the core it is", s.Core().(hurp.State).Base().Tree().Role(0))
	// Output:
	// in RSTP the port is root
	// in the core it is disabled
}
