package checker

import (
	"context"
	"errors"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/limit"
	"github.com/loopfree/loopfree/checker/internal/portfolio"
	"github.com/loopfree/loopfree/internal/system"
)

// Variety says how many distinct Values a field, a timer or a queue took. Kind and Name say which, and
// Bridges where. See [Result.MostValues].
type Variety = system.Variety

// addInsight says what a pass never met, or what there was most of in a search that met a limit.
func (r *Result) addInsight(ctx context.Context, o *portfolio.Outcome) {
	unfinished := o.Unfinished
	o.Unfinished = nil // The survey lets go of it as soon as it can.
	switch verdictOf(r.Properties) {
	case Holds, NotFound:
		// A search that ended before it had seen everything says nothing about what is missing.
		if slices.ContainsFunc(o.Evidence, func(e portfolio.Evidence) bool { return e.Exhausted }) {
			r.NeverOccurred = o.NeverOccurred
		}
	case Unknown:
		overflowed := slices.ContainsFunc(o.Evidence, func(e portfolio.Evidence) bool { return e.Overflowed })
		if unfinished != nil && r.Fault == nil && (overflowed || r.Stopped != nil && !errors.Is(r.Stopped, ErrInterrupted)) {
			ctx, stop := limit.WithOvertime(ctx, limit.ShortOvertime)
			defer stop()
			r.MostValues = system.Survey(ctx, unfinished)
		}
	}
}
