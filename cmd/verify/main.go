// Verify checks Ethernet bridging and routing protocols for loops. Run "verify --help" for its commands.
package main

import (
	"github.com/loopfree/loopfree/cmd/verify/cli"
	_ "github.com/loopfree/loopfree/cmd/verify/internal/onearena"
)

func main() { cli.Main(cli.Extras{}) }
