package fuzzing

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/checker/internal/toy"
	"github.com/loopfree/loopfree/internal/system"
)

// runsOf returns runs on one core that go on until a property is violated.
func runsOf(tb testing.TB, protocol, links string, scenario system.Scenario, property string) Runs {
	tb.Helper()
	scenario.Queue, scenario.AnyHellos = 2, true
	q := toy.Ask(tb, toy.Configure(tb, algorithms.All(), protocol), links, scenario, property)
	return Runs{Setup: q.System.Setup, Properties: q.Properties, Accepted: []bool{false}, Workers: 1, Memory: 8 << 30, Seed: 1}
}

// BenchmarkTimeToFind measures how long fuzz takes to meet a seeded fault, converging at the start included
// and shrinking left out. Each of -benchtime's rounds (5x) has another seed, and gives up after ten seconds.
func BenchmarkTimeToFind(b *testing.B) {
	flap, cross := system.Scenario{LinkFailures: 1, Repairs: 1}, system.Scenario{LinkFailures: 2, FailOnly: "cross"}
	for _, c := range []struct {
		protocol, property string
		system.Scenario
		degree string
		sliced bool
	}{
		{"rstp sync=off", "loop-free", flap, "2", false},
		{"tre+ nonce=off", "nonce-withdrawal", cross, "3", false}, // With two links a bridge, the property holds.
		{"updown turn-check=off", "loop-free", system.DefaultScenario(), "2", true},
		{"hurp turn-check=off", "loop-free", system.DefaultScenario(), "2", true},
		{"amstp sync=off", "loop-free", flap, "2", true},
	} {
		for _, links := range []string{"waxman:12,", "waxman:40,", "waxman:200,"} {
			links += c.degree
			for _, way := range []string{"shipped", "whole"} {
				if way == "whole" && !c.sliced {
					continue
				}
				b.Run(strings.Join([]string{c.protocol, links, way}, "/"), func(b *testing.B) {
					plan, missed := runsOf(b, c.protocol, links, c.Scenario, c.property), 0
					for plan.Whole = way == "whole"; b.Loop(); plan.Seed++ {
						ctx, cancel := context.WithTimeout(b.Context(), 10*time.Second)
						runs := plan
						missed += 1 - runs.Make(ctx, new(search.Meter), nil).Violations()
						cancel()
					}
					b.ReportMetric(float64(missed), "missed")
				})
			}
		}
	}
}
