package checker_test

import (
	"testing"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

func BenchmarkExplicit(b *testing.B) {
	for _, c := range []struct {
		protocol, network string
		scenario          network.Scenario
	}{
		{"elect", "ring:6", network.Scenario{Cold: true}},
		{"elect", "ring:7", network.Scenario{Cold: true}},
		{"rstp", "ring:4", network.Scenario{Cold: true, Queue: 2}},
	} {
		b.Run(c.protocol+"-"+c.network, func(b *testing.B) {
			machine, _ := algorithms.All().Configure(c.protocol, nil)
			t, _ := topology.Parse(c.network)
			job := checker.Job{
				Machine: machine, Topology: t, Scenario: c.scenario, Properties: invariants.Catalogue{invariants.LoopFree()},
				Options: checker.Options{Engine: "explicit", NoReduction: true},
			}
			var states int64
			for b.Loop() {
				result, err := checker.Check(b.Context(), job)
				if err != nil || result.Verdict != checker.Holds {
					b.Fatal(result, err)
				}
				states += result.States.Int64()
			}
			b.ReportMetric(float64(states)/b.Elapsed().Seconds(), "states/s")
		})
	}
}

// BenchmarkTinyCheck shows what every check of a sweep costs at the least.
func BenchmarkTinyCheck(b *testing.B) {
	machine, _ := algorithms.All().Configure("elect", nil)
	t, _ := topology.Parse("0-1")
	job := checker.Job{Machine: machine, Topology: t, Options: checker.Options{Workers: 1}}
	b.ReportAllocs()
	for b.Loop() {
		if result, err := checker.Check(b.Context(), job); err != nil || result.Verdict != checker.Holds {
			b.Fatal(result, err)
		}
	}
}
