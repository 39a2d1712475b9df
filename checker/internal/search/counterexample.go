package search

import (
	"context"
	"errors"
	"fmt"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// Confirm plays a witness again, with related steps together, and has it judged afresh.
func Confirm(ctx context.Context, sys *system.System, w Witness, property invariants.Property) (*system.Run, *invariants.Violation, error) {
	const longestRegrouped = 200
	judged := func(actions []system.Action) (*system.Run, *invariants.Violation, error) {
		run, err := sys.RecordWithin(ctx, actions)
		if err != nil {
			return nil, nil, err
		}
		run.Trace.Property, run.Trace.RepeatFrom = property.Name, w.RepeatFrom
		v, err := Judge(ctx, run, property)
		if err == nil && v == nil {
			err = fmt.Errorf("the run that was found for %s does not violate it when played again", property.Name)
		}
		return run, v, err
	}
	run, v, err := judged(w.Actions)
	if errors.Is(err, context.Canceled) {
		err = errors.Join(err, context.Cause(ctx))
	}
	if err == nil && w.RepeatFrom == 0 && len(w.Actions) <= longestRegrouped {
		if regrouped, again, err := judged(run.Regroup()); err == nil {
			return regrouped, again, nil
		}
	}
	return run, v, err
}
