package local

import (
	"slices"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
)

// product is a set of states of the network, as a constraint problem: each bridge is a variable, and
// each link a constraint on its two. A solution is a state.
type product struct {
	// base is a state with the budgets and failures that all share. Its queues are empty.
	base system.State
	// values holds, by bridge, the values that it may have. A position indexes them.
	values [][]uint32
	// pairs holds, by end and by position of the bridge across, the positions of the bridge at that
	// end. It is nil for a link that is down, which ties nothing.
	pairs []relation
}

// domains holds the positions that are left to each bridge. Its sets are replaced, never changed.
type domains []set

func (p *product) everything() (d domains) {
	for _, values := range p.values {
		d = append(d, upTo(len(values)))
	}
	return d
}

// across returns the positions at an end that go with some of a set's across the link.
func (e *engine) across(p *product, end int, from set) set {
	image := p.pairs[end].image(from)
	e.spend(10 + from.size()*(1+len(image)))
	return image
}

// narrow makes domains arc consistent, in place, after some bridges' have changed. It reports
// whether each bridge has a position left.
func (e *engine) narrow(p *product, d domains, changed set) bool {
	for bridge := changed.first(); bridge >= 0; bridge = changed.first() {
		if d[bridge].empty() {
			return false
		}
		changed.remove(bridge)
		for end, limit := e.sys.EndsOf(bridge); end < limit; end++ {
			peer, other := e.sys.Ends[end].Peer, e.sys.Across(end)
			if p.pairs[peer] == nil {
				continue
			}
			if left := d[other].and(e.across(p, peer, d[bridge])); left.size() < d[other].size() {
				d[other] = left
				changed.add(other)
			}
		}
	}
	return true
}

func (e *engine) narrowAll(p *product, d domains) bool { return e.narrow(p, d, upTo(len(d))) }

// narrowed returns consistent domains with one bridge's replaced, or nil if there are none.
func (e *engine) narrowed(p *product, d domains, bridge int, positions set) domains {
	var changed set
	changed.add(bridge)
	d = slices.Clone(d)
	d[bridge] = positions
	if !e.narrow(p, d, changed) {
		return nil
	}
	return d
}

// target is a kind of state that a search of a product looks for.
type target struct {
	// class numbers a bridge's positions. States with the same classes are all of the kind, or none is.
	class func(bridge, position int) uint32
	// suspects returns the bridges to decide first, or false if no state within the domains is of the
	// kind. Once each domain has one class, true means that they all are.
	suspects func(d domains, decided bool) (bridges []int, possible bool)
}

// find returns a solution of some kind within consistent domains, or nil.
func (e *engine) find(p *product, d domains, q target) system.State {
	for d != nil {
		e.spend(stateWork / 10 * len(d))
		undecided := func(bridge int) bool { return d[bridge].size() > d.firstClass(bridge, q).size() }
		bridge := -1
		for i := 0; i < len(d) && bridge < 0; i++ {
			if undecided(i) {
				bridge = i
			}
		}
		suspects, possible := q.suspects(d, bridge < 0)
		switch i := slices.IndexFunc(suspects, undecided); {
		case !possible:
			return nil
		case bridge < 0:
			return e.solve(p, d)
		case i >= 0:
			bridge = suspects[i]
		}
		class := d.firstClass(bridge, q)
		if s := e.find(p, e.narrowed(p, d, bridge, class), q); s != nil {
			return s
		}
		d = e.narrowed(p, d, bridge, d[bridge].without(class))
	}
	return nil
}

func (d domains) firstClass(bridge int, q target) set {
	class := q.class(bridge, d[bridge].first())
	return d[bridge].where(func(position int) bool { return q.class(bridge, position) == class })
}

// solve returns any solution within consistent domains, or nil.
func (e *engine) solve(p *product, d domains) system.State {
	if !slices.ContainsFunc(d, func(positions set) bool { return positions.size() > 1 }) {
		return e.sample(p, d)
	}
	return e.find(p, d, target{
		class:    func(_, position int) uint32 { return uint32(position) },
		suspects: func(domains, bool) ([]int, bool) { return nil, true },
	})
}

// sample returns a state with each bridge at its first position. It need not be a solution.
func (e *engine) sample(p *product, d domains) system.State {
	s := slices.Clone(p.base)
	for bridge, positions := range d {
		s[e.sys.BridgeSlot(bridge)] = p.values[bridge][positions.first()]
	}
	return s
}

// compact returns the solutions within domains with one position for each value, or nil if there are none.
func (e *engine) compact(p *product, d domains) *product {
	d = slices.Clone(d)
	if !e.narrowAll(p, d) {
		return nil
	}
	small, numbers := &product{base: p.base, pairs: make([]relation, len(p.pairs))}, make([]search.Numbering[uint32], len(d))
	position := func(bridge, old int) int { return numbers[bridge].Number(p.values[bridge][old]) }
	for bridge, positions := range d {
		for old := range positions.all() {
			position(bridge, old)
		}
		small.values = append(small.values, numbers[bridge].Values)
	}
	for end, pairs := range p.pairs {
		if pairs == nil {
			continue
		}
		here, there := e.sys.Ends[end].Bridge, e.sys.Across(end)
		small.pairs[end] = make(relation, len(small.values[there]))
		for u := range d[there].all() {
			with := pairs[u].and(d[here])
			e.spend(stateWork / 20 * with.size())
			for v := range with.all() {
				small.pairs[end][position(there, u)].add(position(here, v))
			}
		}
	}
	return small
}

// key is equal for products with the same values and pairs, in whatever order they have them.
func (e *engine) key(p *product) string {
	all := slices.Clone(p.base)
	for bridge, values := range p.values {
		all[e.sys.BridgeSlot(bridge)] = uint32(len(values))
		all = append(all, slices.Sorted(slices.Values(values))...)
	}
	for end, pairs := range p.pairs {
		var both []uint64
		for u, with := range pairs {
			for v := range with.all() {
				both = append(both, uint64(p.values[e.sys.Across(end)][u])<<32|uint64(p.values[e.sys.Ends[end].Bridge][v]))
			}
		}
		slices.Sort(both)
		all = append(all, uint32(len(both)))
		for _, pair := range both {
			all = append(all, uint32(pair>>32), uint32(pair))
		}
	}
	return all.Key()
}
