// Package checker searches the runs of a protocol on a network and gives each property a verdict.
//
//   - [Check] explores every interleaving that a [Job] allows, and returns a [Result].
//   - [Sweep] does that for every network of a family.
//   - [Fuzz] makes random runs, for networks that are too large for that.
//   - [Replay] runs a saved trace again.
//   - A [Split] cuts a check, a sweep or a fuzz run into parts, for other times or machines.
//
// A violation comes with a run that has been played again and judged apart from the search. A search
// that could not finish says [Unknown], never [Holds].
package checker
