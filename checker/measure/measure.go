package measure

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/loopfree/loopfree/internal/crash"
	"github.com/loopfree/loopfree/internal/pool"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// Job says what to measure.
type Job struct {
	Topology *topology.Topology
	// Catalogue defines the protocols.
	Catalogue model.Catalogue
	Protocols []Protocol
	Roots     Roots
	// MaxRoots, if not 0, draws at most so many of the roots at random.
	MaxRoots int
	// Flows, if not 0, has each bridge send to so many random others in place of all.
	Flows int
	// ByDirection takes a link's two directions for two links, as they are in full duplex.
	ByDirection bool
	// TiesByID numbers each bridge's ports in the order of its neighbours' ids. Computed tables then
	// give two more ties to the lower id: that of a cross link with a tree link, and that of two
	// bridges at one depth. A protocol whose messages run keeps its own rules for those.
	TiesByID bool
	// TurnsOnly leaves out the traffic, which is most of the work.
	TurnsOnly bool
	// Simulate runs every protocol's messages, even where its tables can be computed.
	Simulate bool
	Seed     uint64
	// Workers is the number of cores to use, or 0 for all. It has no effect on the figures.
	Workers int
	// Progress, if set, is told the share of the work that is done. Any goroutine may call it.
	Progress func(done float64)
}

// Roots says which bridges get the best priority, each in its turn.
type Roots uint8

// The choices of roots.
const (
	EveryRoot Roots = iota
	// ElectedRoot leaves the priorities as they are.
	ElectedRoot
	// WellConnectedRoots are the bridges of at least the mean degree.
	WellConnectedRoots
)

// Run measures the protocols. If ctx ends it returns the error, and with it a report on the roots
// that were finished, if there are any. A panic is returned as a [*network.Fault].
func Run(ctx context.Context, job Job) (report *Report, err error) {
	err = <-crash.Go(func() (err error) {
		report, err = job.run(ctx)
		return err
	})
	return report, err
}

func (job Job) run(ctx context.Context) (*Report, error) {
	if job.MaxRoots < 0 || job.Flows < 0 || job.Workers < 0 {
		return nil, errors.New("the numbers of roots, flows and workers cannot be negative")
	}
	if job.Topology == nil {
		return nil, errors.New("there is no network to measure")
	}
	if err := job.Topology.Validate(); err != nil {
		return nil, err
	}
	if len(job.Topology.WithoutHosts().Bridges) == 0 {
		return nil, errors.New("the network has only end hosts")
	}
	g := job.graph()
	var methods []*method
	for _, p := range job.Protocols {
		m, err := job.plan(p, g)
		if err != nil {
			return nil, err
		}
		methods = append(methods, m)
	}
	if job.Flows > 0 {
		g.drawFlows(job.Flows, rand.New(rand.NewPCG(job.Seed, flowStream)))
	}
	report, err := job.measureRoots(ctx, g, methods)
	switch {
	case err == nil:
		return report, nil
	case !errors.Is(err, ctx.Err()):
		return nil, err
	case report.Roots == 0:
		return nil, ctx.Err()
	}
	return report, ctx.Err()
}

func (job Job) graph() *graph {
	t := job.Topology.WithoutHosts()
	if job.TiesByID {
		t = withPortsByID(t)
	}
	g := newGraph(t)
	g.tiesByID, g.byDirection = job.TiesByID, job.ByDirection
	return g
}

// The streams of random numbers. Stream 0 builds random networks.
const flowStream, rootStream = 1, 2

// chooseRoots shuffles the roots, so that those of a run that stops early are a fair sample.
func (job Job) chooseRoots(g *graph) (roots []int32) {
	if job.Roots == ElectedRoot {
		return []int32{none}
	}
	for _, b := range rand.New(rand.NewPCG(job.Seed, rootStream)).Perm(int(g.size())) {
		if job.Roots == EveryRoot || len(g.Bridges[b].Ports)*len(g.Bridges) >= len(g.Ends) {
			roots = append(roots, int32(b))
		}
	}
	return roots[:min(len(roots), cmp.Or(job.MaxRoots, len(roots)))]
}

// pass is one worker's task: the protocols that depend on the root under one root, or all the others.
type pass struct {
	root     int32
	rootless bool

	// samples is by method, and nil for those of another pass.
	samples []*sample
	// busiest is the load on the busiest link under shortest paths. The rootless pass finds it.
	busiest float64
	err     error
}

// measureRoots sums up the passes in order, as far as the first that fails.
func (job Job) measureRoots(ctx context.Context, g *graph, methods []*method) (*Report, error) {
	passes := []*pass{{root: none, rootless: true}}
	for _, root := range job.chooseRoots(g) {
		passes = append(passes, &pass{root: root})
	}
	report := &Report{Topology: job.Topology, Flows: g.flows, Planned: len(passes) - 1}
	for _, m := range methods {
		report.Results = append(report.Results, Result{Protocol: m.Protocol, Simulated: m.simulated, Raised: map[string]int{}})
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	do := func(p *pass) *pass {
		p.err = p.measure(ctx, g, methods, job.TurnsOnly)
		return p
	}
	for p := range pool.InOrder(cmp.Or(job.Workers, runtime.GOMAXPROCS(0)), slices.Values(passes), do, cancel) {
		if err := cmp.Or(p.err, ctx.Err()); err != nil {
			return report, err
		}
		report.add(p.samples, passes[0].busiest)
		if p.rootless {
			continue
		}
		report.Roots++
		report.Root = ""
		if report.Roots == 1 {
			report.Root = g.rootName(p.root)
		}
		if job.Progress != nil {
			job.Progress(float64(report.Roots) / float64(report.Planned))
		}
	}
	return report, nil
}

func (p *pass) measure(ctx context.Context, g *graph, methods []*method, turnsOnly bool) (err error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	if p.rootless && !turnsOnly {
		shortest, err := shortestPaths(ctx, g)
		if err != nil {
			return err
		}
		p.busiest = shortest.busiest()
	}
	t := newTree(g, p.root)
	p.samples = make([]*sample, len(methods))
	for i, m := range methods {
		if m.rootless != p.rootless {
			continue
		}
		p.samples[i], err = m.measure(ctx, t, turnsOnly)
		if err != nil {
			return fmt.Errorf("%s with the root %s: %w", m.Protocol, g.rootName(p.root), err)
		}
	}
	return nil
}
