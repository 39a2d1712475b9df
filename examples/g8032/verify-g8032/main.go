// Verify-g8032 is the verify command with the example G.8032 added.
package main

import (
	"github.com/loopfree/loopfree/cmd/verify/cli"
	"github.com/loopfree/loopfree/examples/g8032"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

func main() {
	cli.Main(cli.Extras{
		Protocols:  []model.Definition{g8032.Definition()},
		Properties: []invariants.Property{g8032.Reverts()},
	})
}
