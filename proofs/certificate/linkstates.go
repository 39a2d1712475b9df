package certificate

import (
	"slices"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

// combinations is the states in which each bridge has an allowed position, and each working link one
// of its pairs. A position indexes a bridge's values. The lists are replaced, never changed.
type combinations struct {
	*linkProof
	base    system.State
	values  [][]uint32 // by bridge
	allowed [][]int    // by bridge
	pairs   [][][2]int // by link
}

func (c *combinations) keep(wanted func(bridge, position int) bool) {
	c.allowed = slices.Clone(c.allowed)
	for bridge, positions := range c.allowed {
		c.allowed[bridge] = slices.DeleteFunc(slices.Clone(positions), func(position int) bool { return !wanted(bridge, position) })
	}
}

// narrow drops the positions and pairs that nothing goes with. It reports whether every bridge has a position left.
func (c *combinations) narrow() bool {
	c.pairs = slices.Clone(c.pairs)
	for changed := true; changed; {
		changed = false
		stopOn(c.ctx.Err())
		for link, pairs := range c.pairs {
			if !c.works(c.base, link) {
				continue
			}
			bridges := c.bridgesOf(link)
			c.pairs[link] = slices.DeleteFunc(slices.Clone(pairs), func(pair [2]int) bool {
				_, first := slices.BinarySearch(c.allowed[bridges[0]], pair[0])
				_, second := slices.BinarySearch(c.allowed[bridges[1]], pair[1])
				return !first || !second
			})
			for side, bridge := range bridges {
				paired, before := make([]bool, len(c.values[bridge])), c.allowed[bridge]
				for _, pair := range c.pairs[link] {
					paired[pair[side]] = true
				}
				c.allowed = slices.Clone(c.allowed)
				c.allowed[bridge] = slices.DeleteFunc(slices.Clone(before), func(position int) bool { return !paired[position] })
				changed = changed || len(c.allowed[bridge]) < len(before)
			}
		}
	}
	return !slices.ContainsFunc(c.allowed, func(positions []int) bool { return len(positions) == 0 })
}

// cases visits the combinations for each class of the first of some bridges that has several. It
// reports whether there was such a bridge.
func (c *combinations) cases(bridges []int, class func(value uint32, position int) uint32, visit func(*combinations)) bool {
	for _, bridge := range bridges {
		var classes []uint32
		for _, position := range c.allowed[bridge] {
			classes = append(classes, class(c.values[bridge][position], position))
		}
		slices.Sort(classes)
		classes = slices.Compact(classes)
		if len(classes) == 1 {
			continue
		}
		for _, one := range classes {
			narrower := *c
			narrower.keep(func(b, position int) bool { return b != bridge || class(c.values[b][position], position) == one })
			visit(&narrower)
		}
		return true
	}
	return false
}

// judge runs a property, and notes whether its situation arose.
type judge struct {
	invariants.Property
	arose bool
}

// check runs the property on all that it can see of some combinations.
func (j *judge) check(c *combinations) {
	if !c.narrow() {
		return
	}
	var bridges []int
	if j.IsLoopFree() && !c.sys.Machine.Traits.Encapsulates {
		bridges = j.possibleLoop(c)
		if bridges == nil {
			return
		}
	}
	s := slices.Clone(c.base)
	for bridge, positions := range c.allowed {
		s[c.sys.BridgeSlot(bridge)], bridges = c.values[bridge][positions[0]], append(bridges, bridge)
	}
	if j.Lens == system.EachBridge {
		for bridge, positions := range c.allowed {
			for _, position := range positions {
				s[c.sys.BridgeSlot(bridge)] = c.values[bridge][position]
				j.rejectIf(c, j.violation(c.runner.BridgeSnapshot(s, bridge)))
			}
		}
		return
	}
	if c.cases(bridges, func(value uint32, _ int) uint32 { return c.runner.Appearance(value, j.Lens) }, j.check) {
		return
	}
	// All that are left look alike. If that is wrong, there had better be none.
	v := j.violation(c.runner.Snapshot(s, j.Lens))
	if v != nil && !c.cases(bridges, func(_ uint32, position int) uint32 { return uint32(position) }, j.check) {
		j.rejectIf(c, v)
	}
}

func (j *judge) violation(s *system.Snapshot) *invariants.Violation {
	j.arose = j.arose || j.Arises == nil || j.Arises(s)
	return j.Check(s)
}

func (j *judge) rejectIf(c *combinations, v *invariants.Violation) {
	if v != nil {
		c.reject("a state in the sets violates %s: %s", j.Name, v.Summary)
	}
}

// possibleLoop returns the bridges on a way that a frame may take to a cycle and round it, or nil if
// there is none. Each link of the way is crossed between two positions that go together.
func (j *judge) possibleLoop(c *combinations) []int {
	s := c.runner.Snapshot(c.base, system.PlanesOnly)
	clear(s.Views)
	frames := invariants.Traffic(s) // Each of the others depends on one bridge's view.
	across := make([]map[int][]int, len(c.sys.Ends))
	for bridge, positions := range c.allowed {
		for _, position := range positions {
			s.Views[bridge] = c.pieces.Plane(c.values[bridge][position])
			frames = append(frames, slices.DeleteFunc(invariants.Traffic(s), func(f model.Frame) bool { return slices.Contains(frames, f) })...)
		}
		s.Views[bridge] = nil
	}
	for link, pairs := range c.pairs {
		for side, end := range c.sys.LinkEnds(link) {
			across[end] = map[int][]int{}
			for _, pair := range pairs {
				across[end][pair[1-side]] = append(across[end][pair[1-side]], pair[side])
			}
		}
	}
	for _, f := range frames {
		onWay := map[[2]int]bool{} // By end and position. It is false for an arrival that leads to no cycle.
		var follow func(bridge, position int, in model.Port) []int
		follow = func(bridge, position int, in model.Port) []int {
			s.Views[bridge] = c.pieces.Plane(c.values[bridge][position])
			_, ends := s.Forward(bridge, f, in, nil)
			for _, end := range ends {
				j.arose = true
				for _, next := range across[end][position] {
					arrival := [2]int{end, next}
					if again, seen := onWay[arrival]; again {
						return []int{bridge}
					} else if seen {
						continue
					}
					onWay[arrival] = true
					if way := follow(c.sys.Ends[end].Bridge, next, c.sys.Ends[end].Port); way != nil {
						return append(way, bridge)
					}
					onWay[arrival] = false
				}
			}
			return nil
		}
		for source, limit := invariants.Sources(s, f); source < limit; source++ {
			for _, position := range c.allowed[source] {
				if way := follow(source, position, model.NoPort); way != nil {
					return way
				}
			}
		}
	}
	return nil
}

// checkProperty rejects the sets if a state in them violates a property. It reports whether the
// property's situation arose.
func (p *linkProof) checkProperty(property invariants.Property) (arose bool) {
	p.requireCovered(property.Lens) // By now the sets have shown all that the protocol does.
	j := &judge{Property: property}
	for _, group := range p.reached {
		for _, st := range group.stages {
			if property.Scope == invariants.EveryState {
				j.check(st.combinations(false))
			} else if c := st.converged(); c != nil {
				j.check(c)
			}
		}
	}
	return j.arose
}

// converged returns combinations that include the stage's converged states, or nil if it has none.
// Left alone, such a state goes on through undisturbed stages until they come round, and its
// settled views are still the same there.
func (st *stage) converged() *combinations {
	st.checkSilence()
	last := st
	for seen := map[*stage]bool{}; !seen[last]; last = last.next.undisturbed {
		seen[last] = true
		if last.next == nil {
			return nil
		}
		if last.next.undisturbed == nil {
			st.reject("it does not show where the network settles")
		}
	}
	c := st.combinations(true)
	c.keep(func(bridge, position int) bool {
		return slices.ContainsFunc(last.finished.allowed[bridge], func(final int) bool {
			return st.pieces.Settled(last.finished.values[bridge][final]) == st.pieces.Settled(c.values[bridge][position])
		})
	})
	return c
}

// checkSilence rejects a stage in which messages might go round for ever and change no settled view.
// Each move of such a run takes a message that another of them sends.
func (st *stage) checkSilence() {
	var possible map[system.Input]bool // At first, all are.
	for {
		sent := map[system.Input]bool{}
		st.eachMove(func(in system.Input, from, to uint32, replies []system.Input) {
			if in.Event == model.Receive && (possible == nil || possible[in]) && st.pieces.Settled(from) == st.pieces.Settled(to) {
				for _, reply := range replies {
					sent[reply] = true
				}
			}
		})
		switch {
		case len(sent) == 0:
			return
		case len(sent) == len(possible):
			st.reject("it does not show that the network falls silent")
		}
		possible = sent
	}
}
