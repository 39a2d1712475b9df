package random

import (
	"os"
	"slices"
	"testing"

	"github.com/loopfree/loopfree/internal/system"
)

// zoo is where the Internet Topology Zoo's files are, if they are there.
const zoo = "../../../../shared/topologies/gml/"

// BenchmarkWalk measures one core, with the default properties checked and the memo cold at first.
// A violated property is dropped, as in a campaign, except for loop-free, the first.
func BenchmarkWalk(b *testing.B) {
	for _, c := range []struct{ name, links string }{{"abilene", abilene}, {"cogentco", zoo + "Cogentco.gml"}} {
		b.Run("rstp-"+c.name, func(b *testing.B) {
			if _, err := os.Stat(c.links); err != nil && c.links != abilene {
				b.Skip(err)
			}
			q := ask(b, "rstp", c.links, system.DefaultScenario())
			campaign := Campaign{System: Only(q.System), Properties: q.Properties, Workers: 1, Memory: DefaultMemory, BatchRuns: 256}
			w, batch, steps := &worker{collector: newCollector(campaign, func() {})}, 0, uint64(0)
			for ; b.Loop(); batch++ {
				outcome := w.batch(b.Context(), batch)
				steps += outcome.Steps
				w.enter(batch, outcome)
				w.violated[0].Store(false)
			}
			b.ReportMetric(float64(steps)/b.Elapsed().Seconds(), "steps/s")
			b.ReportMetric(float64(steps)/float64(batch*campaign.BatchRuns), "steps/run")
		})
	}
}

// BenchmarkStrategies counts the steps that each way of walking needs to find each known violation:
// the mean over as many seeds as -benchtime says (20x). The counts do not depend on the machine.
func BenchmarkStrategies(b *testing.B) {
	const nonceRace = "0-1,0-2,0-3,1-4,2-3,2-4,3-4"
	shipped := newWalker(nil).mix
	mixes := []struct {
		name string
		mix
		restarts bool
	}{
		{name: "uniform", mix: mix{strategies: []strategy{uniform}}}, {name: "speeds", mix: mix{strategies: []strategy{speeds}}},
		{name: "priorities", mix: mix{strategies: []strategy{priorities}}}, {name: "straggler", mix: mix{strategies: []strategy{straggler}}},
		{name: "mixed", mix: mix{strategies: shipped.strategies}},
		{name: "shipped", mix: shipped}, {name: "restarts", mix: shipped, restarts: true},
	}
	for _, c := range []struct {
		name, protocol, links, property string
		system.Scenario
	}{
		{"rstp-tail", "rstp", triangleTail, "loop-free", system.Scenario{LinkFailures: 1}},
		{"rstp-complete", "rstp", "complete:4", "loop-free", system.Scenario{BridgeFailures: 1}},
		{"rstp-abilene", "rstp", abilene, "loop-free", system.Scenario{BridgeFailures: 1}},
		{"sync-off", "rstp sync=off", "ring:6", "loop-free", system.Scenario{LinkFailures: 1, Repairs: 1}},
		{"dispute-off", "rstp dispute=off", "ring:3", "loop-free", system.Scenario{Losses: 5}},
		{"dispute-off-noisy", "rstp dispute=off", "ring:3", "loop-free", system.Scenario{Losses: 5, LinkFailures: 1, Hellos: 2}},
		{"nonce-off", "tre+ nonce=off", nonceRace, "no-mutual-bounce", system.Scenario{LinkFailures: 2, FailOnly: "cross"}},
		{"nonce-reused", "tre+ nonce=reused", nonceRace, "nonce-withdrawal", system.Scenario{LinkFailures: 2, Repairs: 1, FailOnly: "cross"}},
		{"turn-check-off", "hurp turn-check=off", "ring:5", "loop-free", system.Scenario{LinkFailures: 1, FailOnly: "cross"}},
	} {
		b.Run(c.name, func(b *testing.B) {
			c.Queue = 2
			q := ask(b, c.protocol, c.links, c.Scenario, c.property)
			w := newWalker(must(newPlayer(b.Context(), q.System, q.Properties, 5*DefaultMemory))(b))
			steps := make([]uint64, len(mixes))
			for seed := uint64(0); b.Loop(); seed++ {
				for i, mix := range mixes {
					w.mix = mix.mix
					steps[i] += stepsToFind(w, seed, mix.restarts)
				}
			}
			for i, mix := range mixes {
				b.ReportMetric(float64(steps[i]/uint64(b.N)), mix.name)
			}
		})
	}
}

// stepsToFind can also begin every third run where an earlier one first gave a bridge a new data plane.
func stepsToFind(w *walker, seed uint64, restarts bool) uint64 {
	const giveUp = 100_000
	w.checks[0].reset(true)
	w.reseed(seed, 0)
	before, met := w.steps, map[uint32]bool{}
	var prefixes [][]system.Action
	for run := 0; w.checks[0].Witness == nil && w.steps-before < giveUp; run++ {
		var prefix []system.Action
		if len(prefixes) > 0 && w.rng.IntN(3) == 0 {
			prefix = prefixes[w.rng.IntN(len(prefixes))]
		}
		w.runFrom(prefix, run, func() bool {
			shifts, _ := w.Changed()
			for _, shift := range shifts {
				if id := w.State()[w.System().BridgeSlot(shift.Bridge)]; restarts && shift.Plane && !met[id] {
					met[id], prefixes = true, append(prefixes, slices.Clone(w.path))
				}
			}
			return w.checks[0].Witness == nil
		})
	}
	return w.steps - before
}
