// Verify-babel is the verify command with the example Babel added.
package main

import (
	"github.com/loopfree/loopfree/cmd/verify/cli"
	"github.com/loopfree/loopfree/examples/babel"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

func main() {
	cli.Main(cli.Extras{
		Protocols:  []model.Definition{babel.Definition()},
		Properties: []invariants.Property{babel.Feasibility()},
	})
}
