// Package system holds the rules by which bridges run together: queues, failures, late noticing and
// time. Every engine, the certificate checker and replay take their steps from here. It is fast and
// does not check its arguments. Package network names the part that users need.
//
//   - [Scenario] bounds what the network may do.
//   - [New] builds a [System]. A [State] of it is a short vector of small integers, because each
//     bridge's states and each queue's contents are interned.
//   - [Runner] lists each enabled [Action] of a state and performs it, calling the protocol only for
//     inputs that it has not met before. Properties see a state as a [Snapshot].
//   - [Pieces] takes a step apart, for sets of states. [Glossary] names their values in a file.
//   - [Converge] simulates one fair run from power-on, without interning.
//   - [Walk] follows one random run of a large network.
//   - [System.Record] turns the actions that an engine found into a [Run], which is saved as a [Trace].
package system
