package portfolio

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// part is one system to search for some of the properties. Parts share nothing that changes, so
// they can have their turns side by side.
type part struct {
	*plan
	slice *model.Slice
	// sys and the attempts' engines are dropped when the part is released.
	sys      *system.System
	attempts []*attempt
	effort   uint64
	// occurrences outlives sys. It is nil before the first turn.
	occurrences *system.Occurrences
	// These are read from the plan when a turn begins: its share of the effort for the shortest
	// witness, and whether the local engine has proved another slice.
	shortest    uint64
	trustsLocal bool
	// working is what the engines have found. It becomes published, which is all that others read,
	// when the scheduler accepts the turn. So a turn that ran ahead and was not needed leaves no mark.
	working, published results
}

type results struct {
	findings  []finding // by property
	states    *big.Int
	countedBy engine
	work      uint64
	// newSlices lists the slices that have come up since the last turn was published.
	newSlices []model.Slice
	// overflowed says that a queue passed its cap, and hellosMatter that some hello has an effect.
	overflowed, hellosMatter bool
	fault                    error
	faultPath                []system.Action
	// stopped is what ended an engine's search, other than a budget.
	stopped error
	// missing lists the kinds that have not occurred, once searched is set.
	missing  []string
	searched bool
	// unfinished is the system of a turn that has met a limit, until that turn is published.
	unfinished *system.System
}

// finding is what all engines together have found for one property in one part.
type finding struct {
	search.Finding
	// assigned is set if the part must decide the property.
	assigned bool
	// proved is Exhausted for the local engine, whose sets say nothing of queues' lengths or of what arises.
	proved bool
	// by is the engine that decided, and depth is as in [search.Answer].
	by    engine
	depth int
}

// knowledge is what a turn knows of the other parts, by property.
type knowledge []struct {
	witness *search.Witness
	arose   bool
	// closed is set if the property needs no proof.
	closed bool
}

// settled reports whether the property holds in the part, and it is known whether that is vacuous.
func (f *finding) settled(arose bool) bool {
	return f.Exhausted || f.proved && (arose || f.Arose || !f.MayArise)
}

// mayBeat reports whether the finding's part could hold a shorter witness than the best one.
func (f *finding) mayBeat(best *search.Witness) bool {
	return f.assigned && (f.Witness != nil || !f.Exhausted && !f.proved) && f.depth < len(best.Actions)
}

func shorter(a, b *search.Witness) *search.Witness {
	if a == nil || b != nil && len(b.Actions) < len(a.Actions) {
		return b
	}
	return a
}

// open reports whether a property needs a proof or a witness in the part.
func (p *part) open(i int, known knowledge) bool {
	f := &p.working.findings[i]
	return f.assigned && f.Witness == nil && known[i].witness == nil && !known[i].closed && !f.settled(known[i].arose)
}

// wanted lists the properties on which an engine can still add something.
func (p *part) wanted(a *attempt, known knowledge) (wanted []int) {
	if a.over || p.working.fault != nil {
		return nil
	}
	// The explicit engine goes on for a while for a better answer, or to the end if it is alone.
	shortens := a.engine == explicitEngine && (len(p.engines) == 1 || a.granted < p.shortest)
	for i := range p.working.findings {
		own := &p.working.findings[i]
		best, adds := shorter(known[i].witness, own.Witness), false
		switch {
		case !own.assigned || a.waiting() && !slices.Contains(a.asked, i):
		case best != nil:
			adds = shortens && best.RepeatFrom == 0 && own.mayBeat(best)
		case p.onlyShortens:
		case a.engine == localEngine:
			adds = p.open(i, known) && !own.proved && (own.Unproved == "" || own.Suspected) // It tries those again.
		default:
			adds = p.open(i, known) || shortens && own.Doubt != "" && !own.proved
		}
		if adds {
			wanted = append(wanted, i)
		}
	}
	return wanted
}

func (p *part) needsWork(known knowledge) bool {
	return slices.ContainsFunc(p.attempts, func(a *attempt) bool { return len(p.wanted(a, known)) > 0 })
}

// build makes sure that the part has its system, and reports whether it does.
func (p *part) build(ctx context.Context) bool {
	if p.sys != nil {
		return true
	}
	sys, err := p.source.of(ctx, p.slice)
	switch {
	case err != nil:
	case p.failure != nil && p.failure.Mishap == "":
		sys, err = sys.Confined(*p.failure)
	default:
		sys, err = sys.Copy()
	}
	_, faulty := errors.AsType[*system.Fault](err)
	switch {
	case err == nil:
		p.sys, p.occurrences = sys, cmp.Or(p.occurrences, sys.NewOccurrences())
		sys.ReportTo(p.occurrences)
	case faulty:
		p.working.fault = err
	case ctx.Err() == nil:
		p.working.stopped = err
		for _, a := range p.attempts {
			a.over = true
		}
	}
	return err == nil
}

// merge adds an engine's latest answer to what is known of the part. An engine's panic is passed on.
func (p *part) merge(a *attempt, crashed error) {
	if crashed != nil {
		panic(crashed)
	}
	r, answer := &p.working, &a.answer
	for n, i := range a.asked {
		own, f := &r.findings[i], answer.Findings[n]
		switch {
		// Of two equally short witnesses the explicit one counts, as it does when it is alone.
		case f.Witness != nil && (shorter(own.Witness, f.Witness) == f.Witness ||
			a.engine == explicitEngine && len(f.Witness.Actions) == len(own.Witness.Actions)):
			own.Witness, own.by = f.Witness, a.engine
		case !f.Exhausted || own.Witness != nil || own.Exhausted:
		case a.engine == localEngine:
			own.proved, own.MayArise, own.by = true, f.MayArise, a.engine
		default:
			own.Exhausted, own.by = true, a.engine
		}
		own.Arose, own.Doubt, own.depth = own.Arose || f.Arose, cmp.Or(own.Doubt, f.Doubt), max(own.depth, answer.Depth)
		own.Cut, own.Unfinished = own.Cut || f.Cut, own.Unfinished || f.Unfinished
		if a.engine == localEngine || f.Unproved != "" {
			own.Unproved, own.Suspected = f.Unproved, own.Suspected || f.Suspected
		}
	}
	if answer.States != nil && answer.States.Cmp(r.states) > 0 {
		r.states, r.countedBy = answer.States, a.engine
	}
	r.work, a.counted = r.work+answer.Work-a.counted, answer.Work
	r.overflowed = r.overflowed || answer.Overflowed
	if r.fault == nil {
		r.fault, r.faultPath = answer.Fault, answer.FaultPath
	}
	if a.over {
		r.stopped = cmp.Or(r.stopped, answer.Stopped)
	}
	if answer.Copy != nil {
		p.noteSystem(answer.Copy)
		answer.Copy = nil
	}
}

// noteSystem records what the values of a searched system show.
func (p *part) noteSystem(sys *system.System) {
	if sys == nil {
		return
	}
	if len(p.sliceable) > 0 {
		p.working.newSlices = append(p.working.newSlices, sys.Slices()...)
	}
	p.working.hellosMatter = p.working.hellosMatter || sys.ReactsToHellos()
}

// release ends the part's searches and frees their memory. They start afresh if it has another turn.
func (p *part) release() {
	for _, a := range p.attempts {
		if a.waiting() {
			p.merge(a, a.end())
		}
	}
	p.sys = nil
}

func (p *part) publish() {
	p.published = p.working
	p.published.findings, p.working.newSlices = slices.Clone(p.working.findings), nil
}
