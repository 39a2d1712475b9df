package nonce_test

import (
	"fmt"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/nonce"
)

// lost is a protocol's message that its sender has lost a neighbour.
type lost struct{ neighbour model.Address }

func (m lost) Signal() model.Signal { return model.Signal{Kind: nonce.Withdrawal, About: m.neighbour} }

func Example() {
	var message model.Signaller = lost{model.NewAddress(0, 2, 1)}
	fmt.Println(message.Signal().Kind, "of", message.Signal().About)
	// Output: withdrawal of 2.1
}
