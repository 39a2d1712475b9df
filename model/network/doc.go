// Package network is the vocabulary for bridges that run together.
//
//   - To ask for a search: [Scenario], which bounds what the network may do.
//   - To write a property: [Snapshot], which is one state with its [Wiring], and [Lens].
//   - To see what a protocol settles on: [Setup] and [Converge].
//   - To read a counterexample: [Run] and its [Moment] list. [Trace] is its saved form, which
//     [ParseTrace] reads.
//   - To tell errors apart: [Fault], [Departure], [ErrNoConvergence] and [ErrQueueCap].
//
// The types are declared beside the rules that use them, in internal/system. For all the fields and
// methods of one, follow its link, or run
//
//	go doc github.com/loopfree/loopfree/internal/system.Snapshot
package network
