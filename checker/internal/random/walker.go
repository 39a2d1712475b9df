package random

import (
	"math"
	"math/rand/v2"

	"github.com/loopfree/loopfree/internal/system"
)

// walker chooses runs for a player.
type walker struct {
	*player
	mix      mix
	rng      *rand.Rand
	schedule schedule
	injector injector
}

// mix says how runs are chosen.
type mix struct {
	// strategies are used in turn.
	strategies []strategy
	// swarm leaves some kinds of disturbance out of each run.
	swarm bool
}

// newWalker returns a walker with the mix that BenchmarkStrategies supports.
func newWalker(p *player) *walker {
	return &walker{player: p, mix: mix{strategies: []strategy{priorities, speeds, straggler}, swarm: true}}
}

// reseed makes what follows independent of all that the walker has done.
func (w *walker) reseed(seed, stream uint64) {
	w.rng = rand.New(rand.NewPCG(seed, stream))
	w.schedule.rng, w.injector.rng = w.rng, w.rng
}

// run makes the nth run, to its end.
func (w *walker) run(n int) { w.runFrom(nil, n, func() bool { return true }) }

// runFrom plays a prefix and goes on at random, to the end or for as long as goOn allows.
func (w *walker) runFrom(prefix []system.Action, n int, goOn func() bool) {
	const mostIdleRounds, earlyEvery = 3, 16
	sys := w.System()
	horizon := 16 + 4*len(sys.Ends)
	w.Restart()
	w.schedule.begin(w.mix.strategies[n%len(w.mix.strategies)], horizon)
	w.injector.begin(sys, w.mix.swarm, horizon)
	for _, a := range prefix {
		w.Do(a)
		if a.Kind.Disturbs() && w.injector.quota[a.Kind] > 0 {
			w.injector.spend(a)
			w.injector.pause()
		}
	}
	// An unfair schedule can put off the end for ever, so in time the queues take turns. Some runs
	// do that early, since a livelock may need bridges to stay in step.
	fairAfter := 1000 + 16*horizon
	if n%earlyEvery == earlyEvery-1 {
		fairAfter = logUniform(w.rng, horizon)
	}
	for idleRounds := 0; !w.over() && goOn(); {
		if a, ok := w.injector.next(w.Walk, w.status != running || w.schedule.onlyHeld(w.Walk)); ok {
			w.Do(a)
			w.holdStraggler()
			continue
		}
		switch {
		case w.status != running:
			idleRounds++
			if idleRounds > mostIdleRounds || !w.injector.awaitsMessages() {
				return
			}
			w.status = running
		case len(w.path)-w.lastDisturbance > fairAfter:
			w.finishWhile(goOn)
		default:
			w.Do(w.schedule.next(w.Walk))
		}
	}
}

// holdStraggler follows a disturbance. With a straggler, the next waits until only that is left, so
// that its message is as stale as can be.
func (w *walker) holdStraggler() {
	if w.schedule.strategy != straggler {
		return
	}
	w.injector.wait = math.MaxInt
	if w.schedule.held < 0 {
		w.schedule.held = w.injector.nearEnd(w.System())
	}
}
