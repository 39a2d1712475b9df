package switches

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/topology"
)

// session is one run on real bridges, from a reset on.
type session struct {
	*system.Recording
	live *bridges
	sys  *system.System
	// monitors and found are by property. A monitor is nil if there is no state to check.
	monitors []*search.Monitor
	found    []*finding
	// disturbed is the second of the last disturbance, and since counts the steps after it, up to mostSteps.
	disturbed, since, mostSteps int
}

// finding is a run that ends in a violation.
type finding struct {
	*system.Run
	property  invariants.Property
	violation *invariants.Violation
	converged bool
}

// errRestless ends a run that does not settle.
var errRestless = errors.New("the bridges do not settle")

// begin resets the implementation, which ends the session before.
func (b *bench) begin(ctx context.Context, t *topology.Topology, properties invariants.Catalogue) (*session, error) {
	if err := cmp.Or(b.stopped(ctx), t.Validate()); err != nil {
		return nil, err
	}
	live, err := b.reset(ctx, newCabling(t))
	s, machine := &session{live: live, found: make([]*finding, len(properties))}, *b.job.Machine
	machine.Protocol = live
	if err == nil {
		s.sys, err = system.New(ctx, system.Setup{Machine: &machine, Topology: t, Scenario: b.job.Scenario, Sampling: true})
	}
	if err := s.explain(err); err != nil {
		return nil, err
	}
	run, _ := s.sys.Record(nil) // Without a step, none can fail.
	s.Recording, s.disturbed, live.events = system.Resume(run, 0), live.seconds, nil
	s.mostSteps = 5000 + 1000*len(s.sys.Ends)
	for bridge, view := range run.Last().Views {
		if t == b.job.Topology && !b.job.Scenario.Cold {
			b.start[s.sys.Bridges[bridge].ID] = *view
		}
	}
	s.monitors = make([]*search.Monitor, len(properties))
	for i, p := range properties {
		if p.Check != nil {
			s.monitors[i] = search.NewMonitor(context.WithoutCancel(ctx), s.sys, s.sys.NewRunner(), p)
		}
	}
	return s, s.check(invariants.EveryState)
}

// explain returns the cause of a step's error, or of one that the step could not report.
func (s *session) explain(err error) error {
	if s.live.ctx.Err() != nil {
		return checker.ErrInterrupted
	}
	return cmp.Or(s.live.err, err)
}

// end keeps later looks at the run from reaching the implementation.
func (s *session) end() { s.live.over = true }

// take takes a step, or for a second all of them, and checks the state that it leads to.
func (s *session) take(a system.Action) error {
	if err := s.live.stopped(s.live.ctx); err != nil {
		return err
	}
	if a.Kind.Disturbs() {
		s.disturbed, s.since, s.live.still = s.live.seconds, 0, 0
	}
	s.since++
	for next := a; ; next = (system.Action{Kind: system.SameSecond}) {
		if _, err := s.Take(next); s.explain(err) != nil {
			return s.explain(err)
		}
		if s.Enabled()[0].Kind != system.SameSecond {
			break
		}
	}
	s.live.noteFailure(a)
	return s.check(invariants.EveryState)
}

// play takes those of some actions that are enabled, and finishes.
func (s *session) play(actions []system.Action) error {
	for _, a := range actions {
		if s.allFound() || !slices.Contains(s.Enabled(), a) {
			continue
		}
		if err := s.take(a); err != nil {
			return err
		}
	}
	return s.finish()
}

// finish lets the bridges settle, if some property is about converged states.
func (s *session) finish() error {
	if slices.ContainsFunc(s.monitors, func(m *search.Monitor) bool { return m == nil || m.Property.Scope == invariants.ConvergedStates }) {
		return s.settle()
	}
	return nil
}

// check looks for a violation of each property of one scope.
func (s *session) check(scope invariants.Scope) error {
	run := s.Run()
	for i, monitor := range s.monitors {
		if monitor == nil || monitor.Property.Scope != scope || s.found[i] != nil {
			continue
		}
		v, err := monitor.Check(run.Last().State)
		property := monitor.Property
		property.Scope = invariants.EveryState // The judge could not look ahead.
		if v != nil {
			v, err = search.Judge(context.Background(), run, property)
		}
		if err != nil {
			return err
		}
		if v != nil {
			s.found[i] = &finding{run, property, v, scope == invariants.ConvergedStates}
		}
	}
	return nil
}

// allFound reports whether every property is violated.
func (s *session) allFound() bool { return len(s.found) > 0 && !slices.Contains(s.found, nil) }

// options returns the enabled steps that are no disturbances, and those that are.
func (s *session) options() (progress, disturbances []system.Action) {
	for _, a := range s.Enabled() {
		if a.Kind.Disturbs() {
			disturbances = append(disturbances, a)
		} else {
			progress = append(progress, a)
		}
	}
	return progress, disturbances
}

// converged reports whether the bridges have settled, given the steps that are no disturbances. If so it
// checks them. Bridges that would fail are first given time to outlast every timer.
func (s *session) converged(progress []system.Action) (bool, error) {
	switch {
	case s.live.seconds-s.disturbed > system.MostSeconds || s.since > s.mostSteps:
		return false, errRestless
	case progress[0].Kind != system.Second || !s.live.Settled():
		return false, nil
	case s.live.outlastedTimers():
		return true, s.check(invariants.ConvergedStates)
	}
	for i, monitor := range s.monitors {
		if monitor != nil && monitor.Property.Scope == invariants.ConvergedStates && s.found[i] == nil {
			if v, err := monitor.Check(s.Run().Last().State); v != nil || err != nil {
				return false, err
			}
		}
	}
	return true, nil
}

// settle takes the first step that is no disturbance, until the bridges have converged and outlasted every timer.
func (s *session) settle() error {
	for !s.allFound() {
		progress, _ := s.options()
		if converged, err := s.converged(progress); converged && s.live.outlastedTimers() || err != nil {
			return err
		}
		if err := s.take(progress[0]); err != nil {
			return err
		}
	}
	return nil
}

// isFinished reports whether a run has come to an end of its own, good or bad.
func isFinished(err error) bool {
	return err == nil || errors.Is(err, errRestless) || errors.Is(err, system.ErrQueueCap)
}

// counterexample tells a finding with each step after its cause. That needs no more of the implementation.
func (f *finding) counterexample() (*checker.Counterexample, error) {
	run, v, err := search.Confirm(context.Background(), f.System, search.Witness{Actions: f.Actions}, f.property)
	return &checker.Counterexample{Run: run, Violation: v}, err
}
