package portfolio

import (
	"cmp"
	"context"
	"iter"
	"math/big"
	"slices"
	"sync"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// plan is the search of all runs, or of those under one failure: in the whole system, or a slice at
// a time for the properties that allow it.
type plan struct {
	source *source
	// failure is nil for all runs.
	failure *system.Failure
	engines []engine
	// question holds what all the parts' searches have in common.
	question search.Question
	// racing is set if the plan is of the search with races, and onlyShortens if other plans do its
	// proving, so that it only looks for a shorter witness.
	racing, onlyShortens bool
	// forShortest is the effort that it may spend on the shortest witness.
	forShortest uint64

	// sliceable lists the properties that are searched slice by slice.
	sliceable []int
	parts     []*part
	sliced    map[model.Slice]bool
	// openParts counts those that needed work when the pass began.
	openParts uint64
	// localWon is set once the local engine has proved something in a slice that took more than the first effort.
	localWon bool
}

// source holds the systems that parts take their copies from. Each is converged only once.
type source struct {
	whole *system.System
	// withoutRaces, if set, has the same systems without races.
	withoutRaces *source
	// mishap, if set, strikes in the systems of withoutMishap, in place of their failures.
	mishap        *system.Failure
	withoutMishap *source
	built         sync.Map // of func() (*system.System, error), by model.Slice, or by nil for the whole
}

func (s *source) of(ctx context.Context, slice *model.Slice) (*system.System, error) {
	var key any
	if slice != nil {
		key = *slice
	} else if s.mishap == nil {
		return s.whole, nil
	}
	build, _ := s.built.LoadOrStore(key, sync.OnceValues(func() (*system.System, error) { return s.build(ctx, slice) }))
	sys, err := build.(func() (*system.System, error))()
	if err != nil && ctx.Err() != nil {
		s.built.Delete(key) // Another context may have the time.
	}
	return sys, err
}

func (s *source) build(ctx context.Context, slice *model.Slice) (*system.System, error) {
	from := cmp.Or(s.withoutMishap, s.withoutRaces)
	if from == nil {
		return s.whole.Sliced(ctx, *slice)
	}
	sys, err := from.of(ctx, slice)
	switch {
	case err != nil:
		return nil, err
	case s.mishap != nil:
		return system.Under(ctx, sys, *s.mishap)
	}
	return sys.Racing()
}

// withParts completes a plan that has all its settings. It begins with the given slices.
func (p plan) withParts(first []model.Slice) *plan {
	var unsliced []int
	for i, property := range p.question.Properties {
		if p.source.whole.Machine.Traits.Sliced && property.Sliceable && !p.question.NoReduction && !system.IsMidway(p.source.whole) {
			p.sliceable = append(p.sliceable, i)
		} else {
			unsliced = append(unsliced, i)
		}
	}
	if len(unsliced) > 0 {
		p.add(nil, unsliced)
	}
	p.sliced = map[model.Slice]bool{}
	p.addSlices(first)
	return &p
}

func (p *plan) add(slice *model.Slice, properties []int) {
	added := &part{plan: p, slice: slice, working: results{findings: make([]finding, len(p.question.Properties)), states: new(big.Int)}}
	for _, i := range properties {
		added.working.findings[i].assigned = true
	}
	for _, e := range p.engines {
		added.attempts = append(added.attempts, &attempt{engine: e})
	}
	added.publish()
	p.parts = append(p.parts, added)
}

// addSlices adds those that are new: a new address is a new destination.
func (p *plan) addSlices(newSlices []model.Slice) {
	for _, slice := range newSlices {
		if len(p.sliceable) > 0 && !p.sliced[slice] {
			p.sliced[slice] = true
			p.add(&slice, p.decidedIn(slice))
		}
	}
}

// decidedIn lists the properties that a slice is searched for. Where every frame belongs to some
// bridge's slice, the zero slice carries none, and has nothing to say about data planes.
func (p *plan) decidedIn(slice model.Slice) []int {
	traits := p.source.whole.Machine.Traits
	if slice != (model.Slice{}) || traits.Unicast == model.ByAddress || traits.Broadcast == model.SharedTree {
		return p.sliceable
	}
	return slices.DeleteFunc(slices.Clone(p.sliceable), func(i int) bool { return p.question.Properties[i].Lens == system.PlanesOnly })
}

func (p *plan) shorteningEffort() uint64 { return max(firstEffort, p.forShortest/uint64(len(p.parts))) }

// all reports whether a test passes for a property in each part that must decide it.
func (p *plan) all(property int, test func(*finding) bool) bool {
	for _, part := range p.parts {
		if f := &part.published.findings[property]; f.assigned && !test(f) {
			return false
		}
	}
	return true
}

// count sums the states of some plans' parts, and names the engines that found them.
func count(plans ...*plan) (states *big.Int, counters []string) {
	states = new(big.Int)
	for part := range partsOf(plans) {
		if r := &part.published; r.states.Sign() > 0 {
			states.Add(states, r.states)
			counters = append(counters, r.countedBy.String())
		}
	}
	return states, counters
}

func partsOf(plans []*plan) iter.Seq[*part] {
	return func(yield func(*part) bool) {
		for _, p := range plans {
			for _, part := range p.parts {
				if !yield(part) {
					return
				}
			}
		}
	}
}

func (p *plan) untried() bool {
	return !slices.ContainsFunc(p.parts, func(part *part) bool { return part.published.work > 0 })
}
