package certificate

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

// requireSound checks a certificate that may be forged. The check must not panic, and what it
// accepts must be true by a plain search.
func requireSound(t *testing.T, c *Certificate) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	r, err := c.Check(ctx, algorithms.All(), invariants.All())
	if _, faulty := errors.AsType[*system.Fault](err); faulty {
		t.Fatal(err)
	}
	if err != nil {
		return
	}
	if strings.Contains(r.Rejection, "ended in a panic") {
		t.Fatal(r.Rejection)
	}
	if r.Rejection != "" {
		return
	}
	setup, covered := system.Setup{Machine: r.Machine, Topology: c.Topology, Scenario: c.Scenario}, must(invariants.All().Select(r.Covered...))
	if c.Kind == Ranks {
		s := must(system.Converge(t.Context(), setup))
		for _, p := range covered {
			if v := p.Check(s); v != nil {
				t.Fatalf("%s was accepted, but %s", p.Name, v.Summary)
			}
		}
		return
	}
	eachSystem(t.Context(), setup, covered, c.Sliced, func(sys *system.System, properties invariants.Catalogue) {
		if c.Kind == Links {
			c.checkInvariant(t.Context(), sys, new(Report)) // That brings up the other slices.
			requireAllReachableHold(t, sys, func(system.State) bool { return true }, properties)
			return
		}
		i := slices.IndexFunc(c.Sets, func(set stateSet) bool { return reflect.DeepEqual(set.Slice, sys.SliceName()) })
		set := load(t.Context(), sys, &c.Sets[i])
		requireAllReachableHold(t, sys, func(s system.State) bool { return set.contains(set.root, s) }, properties)
	})
}

// requireAllReachableHold takes whole steps from the first state, one state at a time.
func requireAllReachableHold(t *testing.T, sys *system.System, inSet func(system.State) bool, properties invariants.Catalogue) {
	const mostStates = 2000
	runner := sys.NewRunner()
	states, seen := []system.State{sys.Start()}, map[string]bool{}
	for i := 0; i < min(len(states), mostStates); i++ {
		s := states[i]
		if !inSet(s) {
			t.Fatalf("the accepted set lacks a state that is reachable: %v", s)
		}
		for _, p := range properties {
			if p.Scope == invariants.EveryState || must(runner.Converged(t.Context(), s)) {
				if v := p.Check(runner.Snapshot(s, system.WholeViews)); v != nil {
					t.Fatalf("%s was accepted, but %s", p.Name, v.Summary)
				}
			}
		}
		for _, a := range runner.Enabled(s, nil) {
			next := slices.Clone(s)
			if err := runner.Do(next, a); err != nil {
				t.Fatalf("it was accepted, but %v", err)
			}
			if !seen[next.Key()] {
				states, seen[next.Key()] = append(states, next), true
			}
		}
	}
}

func FuzzFile(f *testing.F) {
	for _, data := range frozen(f) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if c, err := Parse("file", data); err == nil {
			c.altered = false // Or no change would get past the digest.
			requireSound(t, c)
		}
	})
}

// fuzzEdits changes the parts of true certificates, as changed bytes seldom do and leave JSON.
// An edit is four bytes: its kind, two for a place, and a value.
func fuzzEdits(f *testing.F, editEvidence func(c *Certificate, kind, place, value int), originals ...*Certificate) {
	const claimEdits, evidenceEdits = 6, 6
	for i := range byte(len(originals)) {
		for kind := range byte(claimEdits + evidenceEdits) {
			f.Add(i, []byte{kind, 0, i + kind, 1})
		}
	}
	f.Fuzz(func(t *testing.T, original byte, edits []byte) {
		c := model.Clone(originals[int(original)%len(originals)])
		for ; len(edits) >= 4; edits = edits[4:] {
			kind, place, value := int(edits[0])%(claimEdits+evidenceEdits), int(edits[1])<<8|int(edits[2]), int(edits[3])
			if kind < claimEdits {
				editClaim(&c.Claim, kind, place, value)
			} else {
				editEvidence(c, kind-claimEdits, place, value)
			}
		}
		requireSound(t, c)
	})
}

// at picks from a list by any number. An empty list gives a value that belongs to nothing.
func at[T any](list []T, place int) *T {
	if len(list) == 0 {
		return new(T)
	}
	return &list[place%len(list)]
}

func editClaim(c *Claim, kind, place, value int) {
	s, on := &c.Scenario, value%2 == 1
	bridge, link := at(c.Topology.Bridges, place), at(c.Topology.Links, place)
	switch kind {
	case 0:
		**at([]*int{&s.LinkFailures, &s.BridgeFailures, &s.Repairs, &s.Queue, &s.QueueCap, &s.Reorders, &s.Losses, &s.Duplicates, &s.Hellos}, place) = value % 4
	case 1:
		**at([]*bool{&s.Cold, &s.Unordered, &s.EagerTimers, &s.FullRounds, &s.DropUTurns, &c.Sliced, &bridge.Transit, &s.AnyHellos}, value/2) = on
	case 2:
		c.Properties = append(c.Properties[:value%(len(c.Properties)+1)], at(invariants.All(), place).Name)
	case 3:
		protocol := at(algorithms.All(), place/16)
		c.Protocol, c.Options = protocol.Name, nil
		if option := at(protocol.Options, place); len(option.Choices) > 0 {
			c.Options = model.Settings{option.Name: *at(option.Choices, value)}
		}
	case 4:
		link.Cost, bridge.Priority = uint32(1+value%4), bridge.Priority-uint16(value/4%2)
		link.B.Bridge = (link.B.Bridge + value/8) % len(c.Topology.Bridges)
	case 5:
		if s.FailOnly = *at([]string{"", "cross", "tree"}, value/2); on {
			s.FailBridges = []string{bridge.Name}
		}
	}
}

func FuzzSets(f *testing.F) {
	fuzzEdits(f, func(c *Certificate, kind, place, value int) {
		set := at(c.Sets, value/32)
		g, pairs, small := &set.Glossary, at(*at(set.Levels, place), place/len(set.Levels)), uint32(value%32)
		switch kind {
		case 0:
			*at(*pairs, place/64) = small
		case 1: // More states, which no run reaches, might hide those that one does.
			*pairs = append(*pairs, small, *at(*pairs, 1+2*(place/64)))
		case 2:
			*pairs = (*pairs)[min(2, len(*pairs)):]
		case 3:
			at(g.Steps, place/5)[place%5] = small
		case 4:
			*at(*at(slices.Concat(g.Queues, g.Controls), place), place/256) = small
		case 5:
			g.Queues = append(g.Queues, append(slices.Clone(*at(g.Queues, place)), small))
		}
	},
		reachable(f, setUp("elect", "line:2", system.Scenario{BridgeFailures: 1, Repairs: 1, Queue: 1}), "loop-free"),
		reachable(f, setUp("elect", "line:2", system.Scenario{Cold: true, Reorders: 1, Losses: 1, Duplicates: 1, Hellos: 1}), "loop-free"),
		reachable(f, setUp("rstp", "line:2", system.Scenario{LinkFailures: 1, Repairs: 1, Queue: 2})),
		reachable(f, setUp("hurp", "line:2", oneFailure)),
		reachable(f, setUp("tre+", "ring:3", crossFailure)),
	)
}

func FuzzLinks(f *testing.F) {
	fuzzEdits(f, func(c *Certificate, kind, place, value int) {
		sets := at(c.Links, 0)
		stages := at(sets.Groups, place)
		st := at(*stages, place/16)
		switch kind {
		case 0:
			st.Next = value%16 - 1
		case 1:
			st.FreeTimers, st.Noisy = value%2 == 1, value/2%2 == 1
		case 2:
			st.Failures = append(st.Failures[:value%(len(st.Failures)+1)], [2]int32{int32(value / 4 % 8), int32(value / 32)})
		case 3:
			*stages = (*stages)[min(1, len(*stages)):]
		case 4:
			at(sets.Glossary.Steps, place/5)[place%5] = uint32(value % 32)
		case 5:
			if st.Sets == nil {
				return // Its group has no stage left.
			}
			unpacked := &Certificate{evidence: evidence{Ranks: st.Sets}} // Ranks are packed in the same way.
			editRanks(func(varints []byte) []byte { *at(varints, place) = byte(value % 8); return varints })(unpacked)
			st.Sets = unpacked.Ranks
		}
	},
		closedSets(f, setUp("rstp", "line:2", system.Scenario{BridgeFailures: 1, Repairs: 1, Queue: 2}), unedited, "loop-free", "connectivity"),
		closedSets(f, setUp("rstp", "ring:3", system.Scenario{LinkFailures: 1, AnyHellos: true, Queue: 2}), unedited, "loop-free"),
		closedSets(f, setUp("tre+", "ring:5", crossFailure), unedited, "loop-free"),
	)
}

func FuzzRanks(f *testing.F) {
	fuzzEdits(f, func(c *Certificate, kind, place, value int) {
		switch kind {
		case 0:
			*at(c.Order, place) = uint32(value)
		case 1:
			c.Order = append(c.Order[:place%(len(c.Order)+1)], uint32(value))
		case 2:
			editRanks(func(ranks []byte) []byte { return append(ranks[:place%(len(ranks)+1)], byte(value)) })(c)
		default:
			editRanks(func(ranks []byte) []byte { *at(ranks, place) = byte(value); return ranks })(c)
		}
	}, ranked(f, "updown", "ring:4"), ranked(f, "amstp", "ring:5"), ranked(f, "hurp", "0-1,0-1,1-1,1-2"), ranked(f, "elect", "0-1,2-3"))
}
