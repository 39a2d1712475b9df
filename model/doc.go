// Package model is what a protocol is written in.
//
// A protocol is a pure state machine for one bridge. To write one:
//
//  1. Implement [Protocol]. Start and Step get what the [Bridge] knows of itself, and send through an
//     [Outbox]. Step handles one [Event]: a message, a link going down or up, or a timer.
//  2. Return a [View] of each state. Its [DataPlane] makes a [Decision] for each [Frame], and its
//     [Tree] and [Route] list show what the bridge believes. Properties see nothing else.
//  3. Give it a name and each [Option] with [Define]. Every engine and command can then run it.
//
// The rest is optional:
//
//   - A step can [Choose], use named timers with [Bridge.SetTimer], and [Bridge.Keep] state over a restart.
//     [Info] lists the names, and any events of the protocol's own.
//   - [Traits] say how frames are addressed, and whether the search may take one [Slice] at a time.
//   - [Address] is for protocols that route by a place in a tree.
//   - A message may be a [Snapshotter] to merge in queues, a [Describer] to read well in traces, a
//     [Framer] to appear in packet captures, and a [Signaller] to be followed by an [Observer].
//
// Below this package, topology has networks and their files, and network has scenarios, states and
// traces. Package edge adds hosts, legacy bridges and ARP, and package nonce adds TRE+'s withdrawals.
package model
