package local

import (
	"slices"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// goal is one property to be proved.
type goal struct {
	invariants.Property
	// monitor sees states that may be unreachable, so what arises there may not in any run.
	monitor *search.Monitor
	finding *search.Finding
	// earlier is why an earlier attempt gave it up.
	earlier string
}

func (w *goal) open() bool { return w.finding.Unproved == "" }

// stillProving reports whether some property of a kind can still be proved.
func (e *engine) stillProving(kind func(invariants.Property) bool) bool {
	return slices.ContainsFunc(e.goals, func(w *goal) bool { return w.open() && kind(w.Property) })
}

// leaveUnproved gives up the properties of a kind, for something that the sets do not rule out.
func (e *engine) leaveUnproved(kind func(invariants.Property) bool, candidate string) {
	for _, w := range e.goals {
		if w.open() && kind(w.Property) {
			w.finding.Unproved, w.finding.Suspected = "the local engine cannot rule out "+candidate, true
		}
	}
	if !slices.ContainsFunc(e.goals, (*goal).open) {
		e.Stop(nil)
	}
}

func (e *engine) reportCandidate(w *goal, v *invariants.Violation) {
	e.leaveUnproved(func(p invariants.Property) bool { return p.Name == w.Name }, "a state in which "+v.Summary)
}

func (w *goal) ofEachBridge() bool {
	return w.Scope == invariants.EveryState && w.Lens == system.EachBridge
}

// checkBridge checks a graph's vertices, from one on, for the properties that look at each bridge alone.
func (s *stage) checkBridge(g *graph, from int) {
	for _, w := range s.goals {
		if from == g.size() || !w.ofEachBridge() {
			continue
		}
		state := slices.Clone(s.after)
		for i := from; i < g.size() && w.open(); i++ {
			state[s.sys.BridgeSlot(g.bridge)] = g.vertex(i).Value
			v, err := w.monitor.CheckBridge(state, g.bridge)
			s.giveUpOnError(err)
			if v != nil {
				s.reportCandidate(w, v)
			}
		}
	}
}

// checkStates checks a stage for the other properties of every state.
func (s *stage) checkStates() {
	if !s.stillProving(func(p invariants.Property) bool {
		return p.Scope == invariants.EveryState && p.Lens != system.EachBridge
	}) {
		return
	}
	if p, d := s.states(); s.narrowAll(p, d) {
		s.check(invariants.EveryState, p, d)
	}
}

// check looks within consistent domains for a solution that violates a property of some scope.
func (e *engine) check(scope invariants.Scope, p *product, d domains) {
	for _, w := range e.goals {
		if !w.open() || w.Scope != scope || w.ofEachBridge() {
			continue
		}
		var suspect system.State
		if search.CanFollowFrames(e.sys, w.Property) {
			suspect = e.findLoop(w, p, d)
		} else {
			suspect = e.find(p, d, e.violations(w, p))
		}
		if suspect == nil {
			continue
		}
		v, err := w.monitor.Check(suspect)
		e.giveUpOnError(err)
		if v == nil {
			v = &invariants.Violation{Summary: "a frame loops"}
		}
		e.reportCandidate(w, v)
	}
}

// violations is the target for a property of which nothing is known but its lens.
func (e *engine) violations(w *goal, p *product) target {
	return target{
		class: func(bridge, position int) uint32 { return e.runner.Appearance(p.values[bridge][position], w.Lens) },
		suspects: func(d domains, decided bool) ([]int, bool) {
			if !decided {
				return nil, true
			}
			e.spend(stateWork * len(d))
			v, err := w.monitor.Check(e.sample(p, d))
			e.giveUpOnError(err)
			return nil, v != nil
		},
	}
}

// decideVacuity finds out whether a proved property's situation arises in a real run. It tries the
// first state, and then a plain run after each first failure.
func (e *engine) decideVacuity() {
	var unsure []*goal
	for _, w := range e.goals {
		w.finding.MayArise = w.monitor.Arose
		if w.open() && w.finding.MayArise {
			w.monitor, unsure = search.NewMonitor(e.Ctx, e.sys, e.runner, w.Property), append(unsure, w)
		}
	}
	// note reports whether any property is left to look for.
	note := func(s system.State) bool {
		unsure = slices.DeleteFunc(unsure, func(w *goal) bool {
			if !w.monitor.Arose && (w.Scope == invariants.EveryState || e.converged(s)) {
				_, err := w.monitor.Check(s)
				e.giveUpOnError(err)
			}
			w.finding.Arose = w.monitor.Arose
			return w.finding.Arose
		})
		return len(unsure) > 0
	}
	mostSteps := 100 * len(e.sys.Start())
	for _, first := range e.runner.Enabled(e.sys.Start(), nil) {
		s, rounds := e.sys.Start(), 0
		for a, step := first, 0; step < mostSteps && rounds < 10*len(e.sys.Bridges); step++ {
			e.spend(stateWork)
			if !note(s) {
				return
			}
			if e.runner.Do(s, a) != nil {
				break
			}
			progress := e.runner.Progress(s, nil)
			a = progress[step%len(progress)]
			if a.Kind == system.Round {
				rounds++
			}
		}
	}
}

func (e *engine) converged(s system.State) bool {
	converged, err := e.runner.Converged(e.Ctx, s)
	return converged && err == nil
}
