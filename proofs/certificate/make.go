package certificate

import (
	"bytes"
	"compress/flate"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// ErrUnprovable says that there is no certificate for a claim, because it is false or beyond this
// kind of evidence.
var ErrUnprovable = errors.New("there is no valid certificate")

// Reach finds a system's reachable states, as checker.Options.Reach does. Slots lists the places in
// a [system.State] from the root down, with each queue below the bridge that sends into it. A node is
// a list of pairs: a value, and an earlier node. Each path from the last node to node 0 spells one state.
type Reach func(context.Context, *system.System) (slots []int, nodes [][][2]uint32, err error)

// OfReachable makes a certificate that properties hold in every reachable state. It is sliced if
// that is allowed and the protocol can be. What it returns has been checked.
func OfReachable(ctx context.Context, setup system.Setup, properties invariants.Catalogue, maySlice bool, reach Reach) (*Certificate, error) {
	c := &Certificate{Claim: claimFor(Reachable, setup, properties)}
	return c.gather(ctx, setup, properties, maySlice, func(sys *system.System, _ invariants.Catalogue) {
		slots, nodes, err := reach(ctx, sys)
		stopOn(err)
		c.Sets = append(c.Sets, store(sys, slots, nodes))
	})
}

// OfLinks is [OfReachable] with the local engine's sets, which prove finds as checker.Stages does.
func OfLinks(ctx context.Context, setup system.Setup, properties invariants.Catalogue, maySlice bool,
	prove func(context.Context, *system.System, invariants.Catalogue) ([][]system.Stage, error),
) (*Certificate, error) {
	c := &Certificate{Claim: claimFor(Links, setup, properties)}
	return c.gather(ctx, setup, properties, maySlice, func(sys *system.System, properties invariants.Catalogue) {
		groups, err := prove(ctx, sys, properties)
		stopOn(err)
		c.Links = append(c.Links, storeLinks(sys, groups))
	})
}

// gather has the evidence for each system added to the certificate, and checks it.
func (c *Certificate) gather(ctx context.Context, setup system.Setup, properties invariants.Catalogue, maySlice bool,
	add func(*system.System, invariants.Catalogue),
) (*Certificate, error) {
	covered := ofStates(properties)
	c.Sliced = maySlice && setup.Machine.Traits.Sliced && slices.ContainsFunc(covered, func(p invariants.Property) bool { return p.Sliceable })
	return c.complete(func() {
		eachSystem(ctx, setup, covered, c.Sliced, add)
		r, err := c.check(ctx, setup.Machine, properties)
		stopOn(err)
		if r.Rejection != "" {
			reject("%s", r.Rejection)
		}
	})
}

// complete returns the certificate once its evidence has been added and checked, unless that ends in a rejection.
func (c *Certificate) complete(addAndCheck func()) (*Certificate, error) {
	switch rejected, err := guarded(addAndCheck); {
	case err != nil:
		return nil, err
	case rejected != "":
		return nil, fmt.Errorf("%w: %s", ErrUnprovable, rejected)
	}
	return c, nil
}

func claimFor(kind Kind, setup system.Setup, properties invariants.Catalogue) Claim {
	return Claim{
		Kind: kind, Protocol: setup.Machine.Info.Name, Options: setup.Machine.Settings,
		Properties: properties.Names(), Scenario: setup.Scenario, Topology: setup.Topology, IdleHosts: system.HasIdleHosts(setup.Machine, setup.Topology),
	}
}

// store names a diagram's values, and numbers its nodes level by level.
func store(sys *system.System, slots []int, nodes [][][2]uint32) stateSet {
	glossary, name := sys.NewGlossary()
	set := stateSet{Slice: sys.SliceName(), Slots: slots}
	current := []uint32{uint32(len(nodes) - 1)}
	for _, slot := range slots {
		var level [][]uint32
		var next []uint32
		places := map[uint32]uint32{}
		for _, n := range current {
			var pairs []uint32
			for _, e := range nodes[n] {
				if _, placed := places[e[1]]; !placed {
					places[e[1]], next = uint32(len(next)), append(next, e[1])
				}
				pairs = append(pairs, name(slot, e[0]), places[e[1]])
			}
			level = append(level, pairs)
		}
		set.Levels, current = append(set.Levels, level), next
	}
	set.Glossary = *glossary
	return set
}

// OfConverged makes a certificate that the network which [system.Converge] gives is free of loops
// and delivers every frame. It also covers deadlock, as far as the network is free of it. What it
// returns has been checked.
func OfConverged(ctx context.Context, setup system.Setup, s *system.Snapshot) (*Certificate, error) {
	n := &converged{s, ctx, invariants.Traffic(s)}
	if system.NamedMishaps(setup.Scenario) != nil {
		return nil, errors.New("ranks do not cover mishaps")
	}
	setup.Scenario = oneState(setup.Scenario)
	c := &Certificate{Claim: claimFor(Ranks, setup, invariants.Catalogue{invariants.ConvergedLoopFree(), invariants.Connectivity()})}
	return c.complete(func() {
		n.requireFixedHeaders()
		c.Ranks = n.rankAll()
		c.orderLinks(n)
		c.checkRanks(n, new(Report))
	})
}

func (n *converged) rankAll() []byte {
	var packed bytes.Buffer
	w, err := flate.NewWriter(&packed, flate.DefaultCompression)
	stopOn(err)
	for _, f := range n.frames {
		stopOn(n.ctx.Err())
		ranks, acyclic := heights(len(n.Ends), n.start(f), func(end int) []int { return n.onward(f, end) })
		if !acyclic {
			reject("%s loops", n.describe(f))
		}
		var varints []byte
		for _, rank := range ranks {
			varints = binary.AppendUvarint(varints, uint64(rank))
		}
		_, err := w.Write(varints)
		stopOn(err)
	}
	stopOn(w.Close())
	return packed.Bytes()
}

// orderLinks adds the strongest claim about deadlock that is true, and its order.
func (c *Certificate) orderLinks(n *converged) {
	unicast, all, ends := make([][]int, len(n.Ends)), make([][]int, len(n.Ends)), make([]int, len(n.Ends))
	add := func(turns [][]int, from, to int) {
		if !slices.Contains(turns[from], to) {
			turns[from] = append(turns[from], to)
		}
	}
	n.checkDelivery(func(from, to int, broadcast bool) {
		add(all, from, to)
		if !broadcast {
			add(unicast, from, to)
		}
	})
	for end := range ends {
		ends[end] = end
	}
	try := func(property invariants.Property, turns [][]int) {
		if order, acyclic := heights(len(ends), ends, func(end int) []int { return turns[end] }); acyclic {
			c.Properties, c.Order = append(c.Properties, property.Name), order
		}
	}
	try(invariants.DeadlockFree(), unicast)
	try(invariants.DeadlockFreeWithBroadcasts(), all)
}

// heights returns the length of the longest path from each end that the starts reach, and 0 for the others.
func heights(ends int, starts []int, next func(end int) []int) (_ []uint32, acyclic bool) {
	const onPath = 1<<32 - 1
	height := make([]uint32, ends)
	acyclic = true
	var highest func([]int) uint32
	highest = func(ends []int) (most uint32) {
		for _, end := range ends {
			switch height[end] {
			case onPath:
				acyclic = false
				continue
			case 0:
				height[end] = onPath
				height[end] = 1 + highest(next(end))
			}
			most = max(most, height[end])
		}
		return most
	}
	highest(starts)
	return height, acyclic
}
