package explicit

import (
	"encoding/binary"
	"slices"
	"sort"

	"github.com/loopfree/loopfree/internal/system"
)

// origin says how the states from firstChild on were first reached from the chunk that begins with the state first.
type origin struct {
	first, firstChild int
	// steps has two varints for each of those states: how far its parent comes after the previous
	// one's, and the place of the action among those enabled there.
	steps []byte
}

// parentOf returns the state from which one was first reached, and the place of the action.
func (e *engine) parentOf(state int) (parent, place int) {
	o := e.origins[sort.Search(len(e.origins), func(i int) bool { return e.origins[i].firstChild > state })-1]
	next := func() int {
		value, size := binary.Uvarint(o.steps)
		o.steps = o.steps[size:]
		return int(value)
	}
	parent = o.first
	for range state - o.firstChild + 1 {
		parent += next()
		place = next()
	}
	return parent, place
}

// pathTo returns the shortest path to a state that comes first in the order of actions.
func (e *engine) pathTo(state int) (path []system.Action) {
	var places []int
	for state > 0 {
		var place int
		state, place = e.parentOf(state)
		places = append(places, place)
	}
	runner, s := e.worker(0).runner, e.System.Start()
	for _, place := range slices.Backward(places) {
		a := runner.Enabled(s, nil)[place]
		path = append(path, a)
		_ = runner.Do(s, a) // It has succeeded before.
	}
	return path
}
