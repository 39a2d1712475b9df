package system

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/internal/plain"
)

// Restless is an [ErrNoConvergence] that says what goes on.
type Restless struct {
	Why string
	// Remedy names the flags that make a start possible, if there are any.
	Remedy string
}

func (r *Restless) Error() string {
	return fmt.Sprintf("%v: %s%s", ErrNoConvergence, r.Why, pick(r.Remedy == "", "", ". To search it all the same, "+r.Remedy))
}

func (*Restless) Unwrap() error { return ErrNoConvergence }

// watch goes on with a simulation that does not converge, and takes a census of the bridges that change.
// It reports whether a view is among what does.
func (sim *simulation) watch(times int, advance func() error) (_ *census, viewsChange bool, _ error) {
	c, last := sim.sys.newCensus(), slices.Clone(sim.nodes)
	for range times {
		if err := advance(); err != nil {
			return nil, false, err
		}
		for bridge, n := range sim.nodes {
			was := last[bridge]
			if n == was || plain.Matches(n, plain.Key(was)) {
				continue
			}
			last[bridge] = n
			changed, err := sim.noteChange(c, bridge, was, n)
			if err != nil {
				return nil, false, err
			}
			viewsChange = viewsChange || changed
		}
	}
	return c, viewsChange, nil
}

func (sim *simulation) noteChange(c *census, bridge int, was, is *node) (viewChanged bool, err error) {
	sys := sim.sys
	defer sys.guard(bridge, &err)
	before, after := sys.viewOf(bridge, sys.Bridges[bridge], was), sys.viewOf(bridge, sys.Bridges[bridge], is)
	if !c.full() {
		if c.samples[bridge] == 0 {
			c.addNode(bridge, was, sys.facts(&before))
		}
		c.addNode(bridge, is, sys.facts(&after))
	}
	return !plain.Matches(settledPart(&before), plain.Key(settledPart(&after))), nil
}

// explainRounds is for a network that becomes quiet, and is different after each of some rounds.
func (sim *simulation) explainRounds(ctx context.Context, opening string, rounds int) error {
	c, viewsChange, err := sim.watch(rounds, func() error { return sim.round(ctx) })
	if err != nil {
		return err
	}
	r := &Restless{Why: opening + ", and " + c.story(viewsChange)}
	if !viewsChange && !sim.sys.Scenario.cuts() {
		r.Remedy = "set a bound with " + c.constraintFlag() + "--max-rounds N"
	}
	return r
}

// explainTurns is for a network that does not become quiet.
func (sim *simulation) explainTurns(ctx context.Context) error {
	const turnsForEach, leastTurns = 4, 200
	if sim.sys.live != nil { // Its state cannot be looked into.
		return fmt.Errorf("%w: %s sends BPDUs on and on", ErrNoConvergence, sim.sys.live.Name())
	}
	sim.cores = 1 // A turn then takes one queue on any machine.
	var latest string
	c, viewsChange, err := sim.watch(leastTurns+turnsForEach*len(sim.queues), func() error {
		turns := sim.nextTurns(nil)
		if len(turns) > 0 && latest == "" {
			t := turns[0]
			latest = fmt.Sprintf("%s from %s to %s", sim.sys.describe(t.messages[0].body), sim.sys.Name(sim.sys.Ends[t.Peer].Bridge), sim.sys.Name(t.Bridge))
		}
		if len(turns) == 0 {
			turns = sim.dueTurns(turns)
		}
		return sim.takeTurns(ctx, turns)
	})
	if err != nil {
		return err
	}
	opening := pick(latest == "", "timers of length 0 expire for ever", "messages go round for ever, such as "+latest)
	return &Restless{Why: opening + ", and " + c.story(viewsChange)}
}

// grows reports whether a field only ever moved one way. Two values are too few to tell.
func grows(at fieldAt, f *fieldCount) bool {
	return at.kind == OfField && len(f.values) > 2 && (f.number.rose != f.number.fell || f.length.rose && !f.length.fell)
}

// story says what a census of successive states shows.
func (c *census) story(viewsChange bool) string {
	sentences := []string{pick(viewsChange, "views keep changing", "no view changes")}
	add := func(heading string, test func(fieldAt, *fieldCount) bool) {
		if found := c.varying(test); found != nil {
			sentences = append(sentences, heading+": "+SpellVarieties(found))
		}
	}
	add("Growing", grows)
	add("Changing", func(at fieldAt, f *fieldCount) bool { return at.kind != OfView && !grows(at, f) })
	add("In views", func(at fieldAt, _ *fieldCount) bool { return viewsChange && at.kind == OfView })
	return strings.Join(sentences, ". ")
}

// constraintFlag returns a flag that would stop a growing field, and "or", or nothing.
func (c *census) constraintFlag() string {
	bounds := map[string]string{}
	growing := c.varying(func(at fieldAt, f *fieldCount) bool {
		if !grows(at, f) || strings.HasPrefix(at.name+".", "kept.") { // A constraint does not look at stable storage.
			return false
		}
		bound := pick(f.length.rose && !f.length.fell, "len(%s)<=N", pick(f.number.rose, "%s<=N", "%s>=N"))
		bounds[at.name] = cmp.Or(bounds[at.name], fmt.Sprintf(bound, at.name))
		return true
	})
	if growing == nil {
		return ""
	}
	return "--constraint '" + bounds[growing[0].Name] + "' or "
}
