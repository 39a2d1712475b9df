package portfolio

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// plan splits a job into searches: the whole system, or a slice at a time for the properties that allow it.
type plan struct {
	whole      *network.System
	properties invariants.Catalogue
	// sliceable lists the properties that are searched slice by slice.
	sliceable []int
	parts     []*part

	engines []engine
	// question holds what all searches have in common.
	question search.Question
}

// part is one system to search for some of the properties.
type part struct {
	slice *model.Slice
	// sys is dropped once the part is done, unless a trace needs it.
	sys      *network.System
	attempts []attempt // by engine
	effort   uint64

	findings   map[int]finding // by property; it has a key for each that this part must decide
	states     *big.Int
	countedBy  string // the engine that has found those states
	overflowed bool
	fault      error
	faultPath  []network.Action
	// stopped is why the part has no first state, if it has none.
	stopped error
}

// finding is what all engines together have found for one property in one part.
type finding struct {
	search.Finding
	// engine names the one that decided, and depth is as in [search.Answer].
	engine string
	depth  int
}

func newPlan(engine string, q search.Question) *plan {
	whole := q.System
	p := &plan{whole: whole, properties: q.Properties, engines: enginesOf(engine), question: q}
	p.question.Properties = nil
	var rest []int
	for i, property := range q.Properties {
		if whole.Machine.Traits.Sliced && property.Sliceable && !q.NoReduction {
			p.sliceable = append(p.sliceable, i)
		} else {
			rest = append(rest, i)
		}
	}
	if len(rest) > 0 {
		p.add(nil, rest)
	}
	p.addSlicesOf(whole)
	return p
}

func (p *plan) add(slice *model.Slice, properties []int) {
	added := &part{slice: slice, findings: map[int]finding{}, states: new(big.Int)}
	for _, e := range p.engines {
		added.attempts = append(added.attempts, attempt{engine: e})
	}
	for _, i := range properties {
		added.findings[i] = finding{}
	}
	p.parts = append(p.parts, added)
}

// addSlicesOf adds the slices that a system has shown to be needed: a new address is a new destination.
func (p *plan) addSlicesOf(sys *network.System) {
	if len(p.sliceable) == 0 {
		return
	}
	for _, slice := range sys.Slices() {
		if !slices.ContainsFunc(p.parts, func(other *part) bool { return other.slice != nil && *other.slice == slice }) {
			p.add(&slice, p.decidedIn(slice))
		}
	}
}

// decidedIn lists the properties that a slice is searched for. Where every frame belongs to some
// bridge's slice, the zero slice carries none, and has nothing to say about data planes.
func (p *plan) decidedIn(slice model.Slice) []int {
	traits := p.whole.Machine.Traits
	if slice != (model.Slice{}) || traits.Unicast == model.ByAddress || traits.Broadcast == model.SharedTree {
		return p.sliceable
	}
	return slices.DeleteFunc(slices.Clone(p.sliceable), func(i int) bool { return p.properties[i].Lens == network.PlanesOnly })
}

// search runs the parts in passes of growing effort, so that one huge slice cannot hide a short
// counterexample in another.
func (p *plan) search(ctx context.Context) {
	const growth, mostKept = 8, 4_000_000
	defer func() {
		for _, part := range p.parts {
			p.rest(part)
		}
	}()
	for effort := uint64(headStart); ; effort *= growth {
		open := p.openParts()
		if open == 0 {
			return
		}
		for i := 0; i < len(p.parts); i++ { // The list grows meanwhile.
			part := p.parts[i]
			// Even if the search ends here, a slice that is known and unsearched must rule out "holds".
			if p.work(ctx, part, effort); part.sys != nil {
				p.addSlicesOf(part.sys)
			}
			if part.endsSearch(ctx) {
				return
			}
			// Many large searches cannot all wait in memory. They start again in the next pass.
			if !p.needsWork(part) || effort*uint64(open) > mostKept && p.openParts() > 1 {
				p.rest(part)
			}
		}
	}
}

func (p *plan) openParts() (n int) {
	for _, part := range p.parts {
		if p.needsWork(part) {
			n++
		}
	}
	return n
}

// build makes sure that a part has its system, and reports whether it does.
func (p *plan) build(ctx context.Context, part *part) bool {
	switch {
	case part.sys != nil:
		return true
	case part.slice == nil:
		part.sys = p.whole
		return true
	}
	sys, err := p.whole.Sliced(ctx, *part.slice)
	if _, faulty := errors.AsType[*network.Fault](err); faulty {
		part.fault = err
	} else if err == nil {
		part.sys = sys
	} else if ctx.Err() == nil {
		part.stopped = err
	}
	return err == nil
}

// rest ends a part's searches, and frees what no trace and no later pass needs.
func (p *plan) rest(part *part) {
	for i := range part.attempts {
		if a := &part.attempts[i]; a.waiting() {
			a.end()
			p.takeIn(part, a)
		}
	}
	needed := part.fault != nil || p.needsWork(part)
	for _, finding := range part.findings {
		needed = needed || finding.Witness != nil
	}
	if !needed {
		part.sys = nil
	}
}

// endsSearch reports whether no engine should have another turn, in this part or any other.
func (p *part) endsSearch(ctx context.Context) bool {
	return p.fault != nil || ctx.Err() != nil || errors.Is(p.whyStopped(), memory.ErrRefused)
}

// whyStopped returns what ended a part's search, other than a budget.
func (p *part) whyStopped() error {
	for _, a := range p.attempts {
		if a.over && a.answer.Stopped != nil {
			return a.answer.Stopped
		}
	}
	return p.stopped
}

// mayBeat reports whether the finding's part could hold a shorter witness than the best one.
func (f finding) mayBeat(best *search.Witness) bool {
	return (f.Witness != nil || !f.Exhausted) && f.depth < len(best.Actions)
}

func (p *plan) evidence(property int) Evidence {
	e := Evidence{Finding: search.Finding{Exhausted: true}}
	for _, part := range p.parts {
		f, responsible := part.findings[property]
		switch {
		case !responsible:
			continue
		case f.Witness != nil && (e.Witness == nil || len(f.Witness.Actions) < len(e.Witness.Actions)):
			e.Witness, e.System, e.Engines = f.Witness, part.sys, []string{f.engine}
		case e.Witness == nil && f.Exhausted && !slices.Contains(e.Engines, f.engine):
			e.Engines = append(e.Engines, f.engine)
		}
		e.Exhausted, e.Arose, e.Doubt = e.Exhausted && f.Exhausted, e.Arose || f.Arose, cmp.Or(e.Doubt, f.Doubt)
		e.Overflowed = e.Overflowed || part.overflowed
	}
	// A doubtful violation nearer the start might have been confirmed by another run.
	e.Shortest = e.Witness != nil && e.Witness.RepeatFrom == 0 && e.Doubt == "" && !slices.ContainsFunc(p.parts, func(part *part) bool {
		f, responsible := part.findings[property]
		return responsible && f.mayBeat(e.Witness)
	})
	return e
}
