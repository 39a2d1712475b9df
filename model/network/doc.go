// Package network holds the rules by which bridges run together: queues, failures, late noticing
// and time. Every engine, and replay, takes its steps from here.
//
// # What a user needs
//
//   - To ask for a search: [Scenario], which bounds what the network may do.
//   - To write a property: [Snapshot], which is one state with its [Wiring], and [Lens].
//   - To see what a protocol settles on: [Setup] and [Converge].
//   - To read a counterexample: [Run] and its [Moment] list. [Trace] is its saved form, which
//     [ParseTrace] reads and [Trace.Replay] plays again.
//   - To tell errors apart: [Fault], [Departure], [ErrNoConvergence] and [ErrQueueCap].
//
// # What is for engines
//
// The rest is exported for the engines and the certificate checker. It is fast and does not check
// its arguments. To check a protocol, call the checker package instead.
//
//   - [New] builds a [System]. A [State] of it is a short vector of small integers, because each
//     bridge's states and each queue's contents are interned.
//   - [Runner] lists each enabled [Action] of a state and performs it, calling the protocol only for
//     inputs that it has not met before.
//   - [Pieces] takes a step apart, for sets of states. [Glossary] names their values in a file.
//   - [Walk] follows one random run of a large network.
//   - [System.Record] turns the actions that an engine found into a [Run].
package network
