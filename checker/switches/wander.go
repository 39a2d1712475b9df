package switches

import (
	"math/rand/v2"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
)

// wanderer chooses the steps of one random run.
type wanderer struct {
	*session
	rng *rand.Rand
	// speeds is by end, so that some runs have a link that lags.
	speeds []int
	// gap is the usual number of steps between disturbances.
	gap int
	// earlySeconds is how many more may come, where the scenario has no limit.
	earlySeconds int
	// idleSeconds is how many more may pass once converged, to put hellos in flight for the budgets that need one.
	idleSeconds int
}

// patientEvery says that one run in so many goes on until every timer has run out. All would take twice as long.
const patientEvery = 4

// wander takes random steps, until the bridges have converged and nothing is left to disturb them. Runs count from 0.
func (s *session) wander(seed uint64, run int) error {
	rng := rand.New(rand.NewPCG(seed, uint64(run)))
	w := &wanderer{session: s, rng: rng, gap: 1 << rng.IntN(7), earlySeconds: max(s.sys.Scenario.Hellos, 1<<rng.IntN(7)), idleSeconds: 60}
	spread := 1 + rng.IntN(6)
	for range s.sys.Ends {
		w.speeds = append(w.speeds, 1<<rng.IntN(spread))
	}
	for !s.allFound() {
		progress, disturbances := w.options()
		converged, err := s.converged(progress)
		switch {
		case err != nil:
			return err
		case len(disturbances) > 0 && (converged || rng.IntN(w.gap) == 0):
			err = w.disturb(anyKind(rng, disturbances))
		case !converged || run%patientEvery == 0 && !s.live.outlastedTimers():
			err = s.take(w.pick(progress))
		case w.idleSeconds > 0 && w.needsHellos():
			w.idleSeconds--
			err = s.take(progress[0])
		default:
			return nil
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *wanderer) options() (progress, disturbances []system.Action) {
	progress, disturbances = w.session.options()
	return progress, slices.DeleteFunc(disturbances, func(a system.Action) bool { return a.Kind == system.EarlySecond && w.earlySeconds == 0 })
}

func (w *wanderer) disturb(a system.Action) error {
	if a.Kind == system.EarlySecond {
		w.earlySeconds--
	}
	return w.take(a)
}

func (w *wanderer) pick(progress []system.Action) system.Action {
	if progress[0].Kind == system.Second {
		return progress[0]
	}
	inFlight := w.Run().Last().InFlight
	// A long queue speeds up, so that it stays within its cap.
	return weighted(w.rng, progress, func(a system.Action) int { return w.speeds[a.At] << min(len(inFlight[a.At])/4, 12) })
}

// needsHellos reports whether a budget is left that can be spent only while something is in flight. One early
// second does not count, since a converged network is the same after it.
func (w *wanderer) needsHellos() bool {
	s, spent := w.sys.Scenario, map[system.ActionKind]int{}
	for _, a := range w.Run().Actions {
		spent[a.Kind]++
	}
	return spent[system.Lose] < s.Losses || spent[system.Duplicate] < s.Duplicates ||
		spent[system.EarlySecond]+1 < s.Hellos || s.EagerTimers && w.earlySeconds > 0
}

func weighted(rng *rand.Rand, actions []system.Action, weight func(system.Action) int) (chosen system.Action) {
	total := 0
	for _, a := range actions {
		total += weight(a)
		if rng.IntN(total) < weight(a) {
			chosen = a
		}
	}
	return chosen
}

// anyKind gives each kind of action the same chance, however many there are of it.
func anyKind(rng *rand.Rand, actions []system.Action) system.Action {
	counts := map[system.ActionKind]int{}
	for _, a := range actions {
		counts[a.Kind]++
	}
	return weighted(rng, actions, func(a system.Action) int { return len(actions) * 16 / counts[a.Kind] })
}
