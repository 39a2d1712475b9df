package edge_test

import (
	"fmt"

	"github.com/loopfree/loopfree/model/edge"
)

// Two registrars share out the hosts by a hash of their addresses.
func ExampleDirectory() {
	directory := edge.Directory{InCore: true, Charges: []edge.Charge{{Server: 10}, {Server: 20}}}
	charge, _ := directory.ChargeOf(7)
	fmt.Println("host 7 is resolved by", edge.Registrar, charge.Server)
	// Output: host 7 is resolved by registrar 20
}
