// Package certificate stores the evidence for a verdict of "holds", and checks it without searching.
//
// A certificate of kind [Reachable] holds a set of states. If the set contains the first state and
// no step leaves it, it contains every reachable state, so what is true of all its states holds.
// One of kind [Links] holds sets for each link instead: what its two bridges and two queues can be
// together. Every reachable state is then a combination of states that agree on each link.
// One of kind [Ranks] holds numbers that fall along each frame's way through one converged network.
//
// [Certificate.Check] shares the protocol, the network's rules and the properties with the
// engines, and none of their code. It believes nothing in the file. To audit it, read check.go and
// rules.go, and then closure.go, states.go and diagram.go for the first kind, the files named link*.go
// for the second, and ranks.go for the third. The other files only write and read certificates, and a
// mistake there cannot make a false one pass.
package certificate
