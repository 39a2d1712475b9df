package system

import (
	"context"
	"fmt"

	"github.com/loopfree/loopfree/model"
)

// Live is a protocol whose steps are taken by real bridges. A step cannot be taken twice, so a system of one
// follows a single run. Time passes there a second at a time, as a [model.Tick] for each bridge in turn.
type Live interface {
	// On names the implementation as the flag --on does, and Name as it does itself.
	On() string
	Name() string
	// Settled reports whether so many seconds have passed without a change that the bridges may be taken to have converged.
	Settled() bool
}

// LiveOf returns a machine's protocol if that is live, or else nil.
func LiveOf(m *model.Machine) Live {
	live, _ := m.Protocol.(Live)
	return live
}

// MostSeconds is how long real bridges have to settle. It is ten times the usual max age.
const MostSeconds = 200

// settleLive lets seconds pass, with every BPDU delivered in between.
func (sim *simulation) settleLive(ctx context.Context) error {
	for range MostSeconds {
		if err := sim.drain(ctx); err != nil || sim.sys.live.Settled() {
			return err
		}
		if err := sim.fire(ctx, model.Tick); err != nil {
			return err
		}
	}
	return fmt.Errorf("%w: %s still changes after %d s", ErrNoConvergence, sim.sys.live.Name(), MostSeconds)
}

// liveActions is [Runner.Enabled] for real bridges. A second is one moment for them all, so nothing comes between their turns.
func (r *Runner) liveActions(s State, actions []Action) []Action {
	c := r.control(s)
	if c.turn != 0 {
		return append(actions, Action{Kind: SameSecond})
	}
	for _, a := range r.disturbances(s, r.progress(s, nil)) {
		switch a.Kind {
		case Round:
			actions = append(actions, Action{Kind: Second})
		case ExtraHello, ExtraTick: // A real bridge has these only as time passes.
		default:
			actions = append(actions, a)
		}
	}
	if !r.Quiet(s) && (c.left[hellos] > 0 || r.sys.Scenario.EagerTimers) {
		actions = append(actions, Action{Kind: EarlySecond})
	}
	return actions
}

// passSecond gives bridges their turns in a second, of which at most one shows or sends anything.
func (r *Runner) passSecond(s State) error {
	c, shown := *r.control(s), r.last
	for ; c.turn < len(r.sys.Bridges); c.turn++ {
		if !r.alive(s, c.turn) {
			continue
		}
		slot, mark := r.sys.BridgeSlot(c.turn), len(r.changes)
		before := s[slot]
		if err := r.step(s, c.turn, model.Tick, -1, 0); err != nil {
			return err
		}
		if r.looksAlike(before, s[slot]) && len(r.lastSends()) == 0 {
			continue
		}
		if shown.bridge >= 0 {
			r.undoTo(s, mark) // The memo has it for the next step.
			break
		}
		shown = r.last
	}
	r.last, c.turn = shown, c.turn%len(r.sys.Bridges)
	r.set(s, len(s)-1, r.sys.store.internControl(c))
	return nil
}

// LiveBounds is [Scenario.Bounds] for real bridges.
func LiveBounds(s Scenario) []string {
	time := "time passes only when quiet" + pick(s.Hellos == 0, "", ", but for "+upTo(s.Hellos, "second"))
	if s.EagerTimers {
		time = "time passes at any moment"
	}
	bounds := append([]string{pick(s.Cold, "cold start", "converged start")}, s.FailureBounds()...)
	for _, o := range ScenarioOptions {
		switch o.Name {
		case "queue", "queue-cap", "delivery", "reorders", "losses", "duplicates":
			if bound := o.Bound(s); bound != "" {
				bounds = append(bounds, bound)
			}
		}
	}
	return append(bounds, time, "no hold count")
}
