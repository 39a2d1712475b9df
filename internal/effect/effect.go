// Package effect carries what one step does besides sending, from a protocol's calls in package model
// to the network's rules.
package effect

import "time"

// Log belongs to one call of Start or Step. It is plain data.
type Log struct {
	// Picks holds the option to take at each of the first choices. The later ones take their first.
	Picks []int
	// Kept is what is in stable storage.
	Kept    any
	Choices []Choice
	Timers  []Timer
}

// Choice is one that was made: which of how many options, and its value.
type Choice struct {
	Name            string
	Picked, Options int
	Value           any
}

// Timer is one that was set or cancelled.
type Timer struct {
	Name      string
	About     any
	Length    time.Duration
	Cancelled bool
}
