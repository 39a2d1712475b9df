// Package nonce names the messages of TRE+'s nonce rule: a bridge that has lost a neighbour relies on
// another's link to it only once that other has answered its latest withdrawal.
//
// To have the nonce-withdrawal property check a protocol:
//
//   - Declare Withdrawals in its traits, and list the neighbours in its view.
//   - Give its messages a method Signal, which returns one of the kinds below.
//   - Set Via in each decision that relies on a neighbour's link.
package nonce

// The kinds of model.Signal that the property follows.
const (
	Withdrawal = "withdrawal" // the sender lost its neighbour About
	Answer     = "answer"     // in reply to a withdrawal: the sender still has its link to About
)
