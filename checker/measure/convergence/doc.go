// Package convergence times protocols through every single failure of a network: how long they take
// to converge, how long pairs are cut off and frames loop, and what they send and store.
//
// It runs the step functions that a search runs, but on one schedule, which follows from a [Timing]
// and a seed. So its figures are simulated, not proved: another schedule may do worse.
package convergence
