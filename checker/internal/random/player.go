package random

import (
	"context"
	"errors"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// player plays runs that something else chooses, and checks properties on the way.
type player struct {
	*system.Walk
	ctx    context.Context
	origin *system.System
	checks []*check
	loops  *loopFilter // nil where the full check is cheap enough
	memory uint64

	path []system.Action
	// visited maps some of the states since the latest disturbance to the steps that led there.
	visited map[uint64]int
	// These count the steps up to the latest disturbance, and up to each quiet state since.
	lastDisturbance int
	quiet           []int
	status          status
	fault           error

	// steps counts over all runs, and so does work, in which a round weighs what it costs.
	steps, work uint64
	sweep       []int32
	options     []system.Action
}

// status is how far a run has come.
type status uint8

const (
	running    status = iota
	converged         // it has repeated a state with no view changing; a disturbance lets it go on
	endless           // it has repeated a state in a fair cycle that keeps changing; likewise
	overflowed        // a queue passed its cap
	cut               // it has met a bound on rounds or depth, or a constraint
	overlong
	cancelled
	faulted
)

// largestCheckedWhole is the number of bridges up to which remembering whole states beats [loopFilter].
const largestCheckedWhole = 12

// newPlayer returns a player that keeps the values that it interns to about memory bytes.
func newPlayer(ctx context.Context, sys *system.System, properties invariants.Catalogue, memory uint64) (*player, error) {
	walk, err := sys.NewWalk()
	if err != nil {
		return nil, err
	}
	p := &player{Walk: walk, ctx: ctx, origin: sys, memory: memory, visited: map[uint64]int{}}
	for _, property := range properties {
		c := &check{monitor: search.NewMonitor(ctx, walk.System(), walk.Runner(), property), wanted: true, judgementsLeft: mostJudgements}
		c.filtered = len(sys.Bridges) > largestCheckedWhole && search.CanFollowFrames(sys, property)
		p.checks = append(p.checks, c)
	}
	return p, nil
}

// Restart begins a run.
func (p *player) Restart() {
	p.Walk.Restart()
	p.path, p.status, p.fault = p.path[:0], running, nil
	p.work += uint64(len(p.State()) / 32)
	p.clearHistory()
	p.checkStart()
	p.noteQuiet()
}

// clearHistory is for when the states so far say nothing of what is to come.
func (p *player) clearHistory() {
	clear(p.visited)
	p.lastDisturbance, p.quiet = len(p.path), p.quiet[:0]
}

// over reports whether the run can go no further.
func (p *player) over() bool { return p.status > endless }

// Do takes an enabled step, unless the run is over.
func (p *player) Do(a system.Action) {
	if p.over() {
		return
	}
	if most := p.origin.Scenario.MaxDepth; most > 0 && len(p.path) == most {
		p.status = cut
		return
	}
	p.path, p.status = append(p.path, a), running
	p.steps, p.work = p.steps+1, p.work+1
	if err := p.Walk.Do(a); err != nil {
		p.fail(err)
		return
	}
	if a.Kind.Disturbs() {
		p.clearHistory()
	} else if a.Kind == system.Round {
		p.work += uint64(len(p.State()) / 8)
	}
	p.checkStep()
	p.noteQuiet()
	if err := p.Fault(); err != nil {
		p.fail(err)
	}
	p.checkLimits()
	if len(p.path) >= p.longestRun() && p.status == running {
		p.status = overlong
	}
}

// Try takes a step if it is enabled.
func (p *player) Try(a system.Action) {
	if !p.over() && p.Allows(a) {
		p.Do(a)
	}
}

// longestRun ends runs that never repeat a state, as when a counter grows without bound.
func (p *player) longestRun() int { return 20_000 + 500*len(p.State()) }

func (p *player) fail(err error) {
	switch {
	case errors.Is(err, system.ErrQueueCap):
		p.status = overflowed
	case errors.Is(err, system.ErrCut):
		p.status = cut
	case errors.Is(err, p.ctx.Err()):
		p.status = cancelled
	default:
		p.status, p.fault = faulted, err
	}
}

func (p *player) checkLimits() {
	const measureEvery = 1024
	if p.ctx.Err() != nil && !p.over() {
		p.status = cancelled
	}
	if p.steps%measureEvery != 0 || p.over() || p.Footprint() < p.memory {
		return
	}
	if err := p.Renew(); err != nil {
		p.fail(err)
	}
	for _, c := range p.checks {
		arose := c.monitor.Arose
		c.monitor = search.NewMonitor(p.ctx, p.System(), p.Runner(), c.monitor.Property)
		c.monitor.Arose = arose
	}
}

func (p *player) noteQuiet() {
	if len(p.Ready()) > 0 || p.over() {
		return
	}
	p.quiet = append(p.quiet, len(p.path))
	if p.BetweenRounds() {
		p.detectRepeat()
	}
}

// detectRepeat ends the run if it has been here before. It is called only where every queue has had
// its turn since the last call, so the cycle is fair.
func (p *player) detectRepeat() {
	fingerprint := p.Fingerprint()
	first, repeated := p.visited[fingerprint]
	switch {
	case !repeated:
		p.visited[fingerprint] = len(p.path)
	case first == len(p.path):
	case len(p.Ready()) == 0 && p.LastUnsettled() <= first:
		settled, _ := slices.BinarySearch(p.quiet, p.LastUnsettled())
		p.status = converged
		p.checkConverged(p.quiet[settled])
		p.checkLasso(first)
	default:
		p.status = endless
		p.checkLasso(first)
	}
}

// finish lets the queues take turns until the run converges, repeats a state or is over.
func (p *player) finish() { p.finishWhile(func() bool { return true }) }

func (p *player) finishWhile(goOn func() bool) {
	for p.status == running && goOn() {
		p.takeTurns()
		if p.status == running && len(p.Ready()) > 0 {
			p.detectRepeat()
		}
	}
}

// takeTurns serves each ready end once, or else lets time pass.
func (p *player) takeTurns() {
	if len(p.Ready()) == 0 {
		p.Do(system.Action{Kind: system.Round})
		return
	}
	p.sweep = append(p.sweep[:0], p.Ready()...)
	slices.Sort(p.sweep)
	for _, end := range p.sweep {
		p.options = p.At(end, p.options[:0])
		if len(p.options) > 0 && p.status == running {
			p.Do(p.options[0])
		}
	}
}

// Outcome returns what the player has found so far, over all its runs.
func (p *player) Outcome() *Outcome {
	o := NewOutcome(len(p.checks))
	for i, c := range p.checks {
		c.Arose, c.System = c.monitor.Arose, p.origin
		o.Findings[i] = c.Finding
	}
	if p.fault != nil {
		o.Fault, o.FaultSystem, o.FaultPath = p.fault, p.origin, slices.Clone(p.path)
	}
	return o
}
