package cli_test

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/loopfree/loopfree/cmd/verify/cli"
	"github.com/loopfree/loopfree/examples/ring"
	"github.com/loopfree/loopfree/model"
)

func ExampleRun() {
	args := []string{"topology", "a-b,b-c,c-a"}
	fmt.Println("exit", cli.Run(context.Background(), cli.Extras{}, args, os.Stdin, os.Stdout, os.Stderr))
	// Output:
	// a-b,b-c,c-a: 3 bridges, 3 links, 1 component. The best bridge id is a's.
	//
	// BRIDGE  ID  PRIORITY  PORTS
	// a       0   32768     1→b, 2→c
	// b       1   32768     1→a, 2→c
	// c       2   32768     1→b, 2→a
	// exit 0
}

// A main of your own passes the same extras to [cli.Main].
func ExampleExtras() {
	extras := cli.Extras{Protocols: []model.Definition{ring.Definition()}}
	for _, ties := range []string{"ties=latest", "ties=by-id"} {
		args := []string{"check", "ring", "ring:3", "--link-failures", "1", "--repairs", "1", "--property", "loop-free", "--set", ties}
		fmt.Println(ties, "exits", cli.Run(context.Background(), extras, args, os.Stdin, io.Discard, os.Stderr))
	}
	// Output:
	// ties=latest exits 1
	// ties=by-id exits 0
}
