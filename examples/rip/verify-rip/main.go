// Verify-rip is the verify command with the example RIP and its repair added.
package main

import (
	"github.com/loopfree/loopfree/cmd/verify/cli"
	"github.com/loopfree/loopfree/examples/rip"
	"github.com/loopfree/loopfree/examples/rip/feasible"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

func main() {
	cli.Main(cli.Extras{
		Protocols:  []model.Definition{rip.Definition(), feasible.Definition()},
		Properties: []invariants.Property{rip.OneMore()},
	})
}
