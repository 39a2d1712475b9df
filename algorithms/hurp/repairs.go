package hurp

import (
	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/model"
)

// extraTurns says which of Up/Down's prohibited turns are permitted after all. The papers' choice
// is ontoBranch, and the others are repairs of the PAUSE deadlock that it allows.
type extraTurns string

const (
	ontoBranch      extraTurns = "branch"
	ontoDestination extraTurns = "destination"
	never           extraTurns = "none"
)

func extraTurnsOption() model.Option {
	const summary = "Repair: permit a prohibited turn only onto the destination itself, or never"
	return option.Departure("extra-turns", summary, string(ontoBranch), string(ontoDestination), string(never))
}

// all reports whether every turn that the papers permit stays permitted.
func (e extraTurns) all() bool { return e == ontoBranch }

// keep reports whether a turn onto the destination's branch stays permitted.
func (e extraTurns) keep(next, to model.Address) bool {
	return e.all() || e == ontoDestination && next == to
}
