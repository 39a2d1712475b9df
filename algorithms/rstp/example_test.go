package rstp_test

import (
	"fmt"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

// Two bridges on one link: a proposal and an agreement open it without any timer.
func Example() {
	protocol := rstp.New(nil)
	ports := []model.Interface{{Port: 1, Cost: 4}}
	a, b := model.Bridge{ID: 1, Ports: ports}, model.Bridge{ID: 2, Ports: ports}
	var fromA, fromB model.Outbox[rstp.BPDU]
	stateA, stateB := protocol.Start(a, &fromA), protocol.Start(b, &fromB)

	last := func(sent model.Outbox[rstp.BPDU]) model.Event[rstp.BPDU] {
		bpdu := sent.Sent[len(sent.Sent)-1].Message
		fmt.Println(bpdu.Describe(func(id model.BridgeID) string { return fmt.Sprint(id) }))
		return model.Event[rstp.BPDU]{Kind: model.Receive, Port: 1, Message: bpdu}
	}
	stateB = protocol.Step(b, stateB, last(fromA), &fromB)
	stateA = protocol.Step(a, stateA, last(fromB), &fromA)
	fmt.Println(stateA.Role(0), stateA.Forwards(0))
	fmt.Println(stateB.Role(0), stateB.Forwards(0))
	// Output:
	// proposal (root 1, cost 0, age 0)
	// agreement (root 1, cost 4, age 1, root port, topology change)
	// designated true
	// root true
}
