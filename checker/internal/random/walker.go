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
	saboteur saboteur
}

// mix says how runs are chosen.
type mix struct {
	// strategies are used in turn.
	strategies []strategy
	// swarm leaves some kinds of fault out of each run.
	swarm bool
}

// newWalker returns a walker with the mix that BenchmarkStrategies supports.
func newWalker(p *player) *walker {
	return &walker{player: p, mix: mix{strategies: []strategy{priorities, speeds, straggler}, swarm: true}}
}

// reseed makes what follows independent of all that the walker has done.
func (w *walker) reseed(seed, stream uint64) {
	w.rng = rand.New(rand.NewPCG(seed, stream))
	w.schedule.rng, w.saboteur.rng = w.rng, w.rng
}

// run makes the nth run, to its end.
func (w *walker) run(n int) { w.wander(nil, n, func() bool { return true }) }

// wander plays an opening and goes on at random, to the end or for as long as goOn allows.
func (w *walker) wander(opening []system.Action, n int, goOn func() bool) {
	const mostIdleRounds, impatientEvery = 3, 16
	sys := w.System()
	horizon := 16 + 4*len(sys.Ends)
	w.Restart()
	w.schedule.begin(w.mix.strategies[n%len(w.mix.strategies)], horizon)
	w.saboteur.begin(sys, w.mix.swarm, horizon)
	for _, a := range opening {
		w.Do(a)
		if a.Kind.Disturbs() && w.saboteur.quota[a.Kind] > 0 {
			w.saboteur.spend(a)
			w.saboteur.pause()
		}
	}
	// An unfair schedule can put off the end for ever, so in time the queues take turns. Some runs
	// do that early, since a livelock may need bridges to stay in step.
	patience := 1000 + 16*horizon
	if n%impatientEvery == impatientEvery-1 {
		patience = anyScale(w.rng, horizon)
	}
	for idleRounds := 0; !w.over() && goOn(); {
		if a, ok := w.saboteur.strike(w.Walk, w.status != running || w.schedule.onlyHeld(w.Walk)); ok {
			w.Do(a)
			w.holdBack()
			continue
		}
		switch {
		case w.status != running:
			if idleRounds++; idleRounds > mostIdleRounds || !w.saboteur.awaitsMessages() {
				return
			}
			w.status = running
		case len(w.path)-w.disturbed > patience:
			w.finishWhile(goOn)
		default:
			w.Do(w.schedule.next(w.Walk))
		}
	}
}

// holdBack follows a disturbance. With a straggler, the next waits until only that is left, so
// that its message is as stale as can be.
func (w *walker) holdBack() {
	if w.schedule.strategy != straggler {
		return
	}
	if w.saboteur.wait = math.MaxInt; w.schedule.held < 0 {
		w.schedule.held = w.saboteur.nearEnd(w.System())
	}
}
