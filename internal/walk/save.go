package walk

import (
	"context"
	"slices"

	"github.com/loopfree/loopfree/checker"
)

// save writes the run of a fresh fault, of a violation or of an example, or else the plain walk.
func (w *Walk) save(_ context.Context, reply *Reply, args []string) error {
	trace, ending := w.recording.Run().Trace, "no violation"
	violated := slices.DeleteFunc(slices.Clone(w.now.properties), func(p checker.PropertyResult) bool { return p.Counterexample == nil })
	reached := slices.IndexFunc(w.now.properties, func(p checker.PropertyResult) bool { return p.Example != nil })
	switch {
	case w.faultFresh:
		trace, ending = new(*w.fault.Run.Trace), "a fault in the code"
	case len(violated) > 0:
		// Of several, the one that the user came here for is kept.
		wanted := slices.IndexFunc(violated, func(p checker.PropertyResult) bool { return p.Property.Name == w.ahead.Trace.Property })
		trace = new(*violated[max(0, wanted)].Counterexample.Trace)
		ending = "a violation of " + trace.Property
	case reached >= 0:
		trace = new(*w.now.properties[reached].Example.Trace)
		ending = "an example of " + trace.Property
	default:
		trace.Walk = true
	}
	if most := &trace.Scenario.MaxDepth; *most > 0 && trace.RepeatFrom == 0 {
		*most = max(*most, len(trace.Steps)) // Part of a lasso may be longer.
	}
	if err := w.Save(args[0], trace); err != nil {
		return err
	}
	reply.note("Saved %s, which ends in %s.", args[0], ending)
	return nil
}
