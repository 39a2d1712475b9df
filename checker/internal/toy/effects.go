package toy

import (
	"fmt"
	"math/rand/v2"
	"time"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// Effects say what a protocol does besides sending.
type Effects struct {
	Chooses, Keeps bool
	// Lengths, if there are any, are those that its named timers are set to.
	Lengths []time.Duration
}

var timerNames, eventNames = []string{"one", "other"}, []string{"push", "pull"}

func (e Effects) info() model.Info {
	info := model.Info{Name: protocolName, Events: eventNames}
	if e.Chooses {
		info.Choices = []string{"way"}
	}
	if e.Lengths != nil {
		info.Timers = timerNames
	}
	return info
}

// choose returns a number that a step's table depends on. One step in three has two, and a few have three.
func (e Effects) choose(b model.Bridge, rng *rand.Rand) (way int) {
	for e.Chooses && way < 2 && rng.IntN(3) == 0 {
		if model.Choose(b, "way", false, true) {
			way++
		} else {
			break
		}
	}
	return way
}

// act uses the timers and the stable storage, in a step that leads to a state.
func (e Effects) act(b model.Bridge, rng *rand.Rand, next int) {
	if e.Keeps && rng.IntN(2) == 0 {
		b.Keep(next)
	}
	if e.Lengths == nil {
		return
	}
	switch name, about := timerNames[rng.IntN(len(timerNames))], rng.IntN(4)/3; rng.IntN(5) {
	case 0, 1:
		b.SetTimer(name, e.Lengths[rng.IntN(len(e.Lengths))], about)
	case 2:
		b.CancelTimer(name, about)
	}
}

// drawEffects gives a protocol some effects, and a scenario what brings those out or cuts its runs.
func drawEffects(t *rapid.T, p *Protocol, s *system.Scenario) {
	lengths := rapid.SampledFrom([]time.Duration{time.Second, 0, 2 * time.Second, 9 * time.Second})
	changes := []func(){
		func() { p.Chooses = true }, func() { p.SetsOne = true },
		func() { p.Lengths = rapid.SliceOfN(lengths, 1, 2).Draw(t, "lengths") },
		func() { p.Lengths, s.EagerTimers = []time.Duration{time.Second}, true },
		func() { p.Keeps, s.FailBridges, s.Repairs = true, []string{"1"}, 1 },
		func() { s.Events++ }, func() { s.NamedEvents = eventNames[1:] }, func() { s.EachTurn = true },
		func() { s.MaxRounds = rapid.IntRange(1, 2).Draw(t, "rounds") },
		func() { s.MaxDepth = rapid.IntRange(1, 6).Draw(t, "depth") },
		func() { s.Constraints = []string{fmt.Sprint("state<=", p.States-2)} },
	}
	for _, i := range rapid.SliceOfN(rapid.IntRange(0, len(changes)-1), 1, 3).Draw(t, "effects") {
		changes[i]()
	}
}
