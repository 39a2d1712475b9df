// Verify-rip is the verify command with the example RIP added.
package main

import (
	"github.com/loopfree/loopfree/cmd/verify/cli"
	"github.com/loopfree/loopfree/examples/rip"
	"github.com/loopfree/loopfree/model"
)

func main() { cli.Main(cli.Extras{Protocols: []model.Definition{rip.Definition()}}) }
