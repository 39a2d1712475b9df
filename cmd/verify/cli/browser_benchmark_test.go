package cli_test

import (
	"bytes"
	"errors"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
	"github.com/loopfree/loopfree/reports"
)

// longResult passes off 2,000 random steps on 200 bridges as a counterexample, since a search finds only shorter ones.
func longResult(b *testing.B, protocol string) *checker.Result {
	check := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	machine, err := algorithms.All().Configure(protocol, nil)
	check(err)
	wired, err := topology.Load("ba:200,3", nil, 1)
	check(err)
	sys, err := system.New(b.Context(), network.Setup{Machine: machine, Topology: wired, Scenario: network.Scenario{Queue: 2, LinkFailures: 12}})
	check(err)
	runner, state, random := sys.NewRunner(), sys.Start(), rand.New(rand.NewPCG(1, 0))
	actions := make([]network.Action, 2000)
	for i := range actions {
		enabled := runner.Enabled(state, nil)
		actions[i] = enabled[random.IntN(len(enabled))]
		check(runner.Do(state, actions[i]))
	}
	run, err := sys.Record(actions)
	check(err)
	run.Trace.Property = "loop-free"
	violation := &invariants.Violation{Summary: "the run is over", Frame: &invariants.Traffic(run.Last().Snapshot)[0], Path: []invariants.Hop{{Bridge: 100}}}
	found := checker.PropertyResult{Property: invariants.LoopFree(), Verdict: checker.Violated, Counterexample: &checker.Counterexample{Run: run, Violation: violation}}
	return &checker.Result{Job: checker.Job{Machine: machine, Topology: wired}, Verdict: checker.Violated, Properties: []checker.PropertyResult{found}, States: big.NewInt(0)}
}

// BenchmarkLongReport times a report of 200 bridges and 2,000 steps, each time until the browser has drawn it.
// The steps are taken with nothing folded away and a bridge selected, which is the slowest way.
func BenchmarkLongReport(b *testing.B) {
	const drawn = `new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(true))))`
	browser := startChromium(b)
	for _, protocol := range []string{"rstp", "tre+"} {
		var page bytes.Buffer
		result, path := longResult(b, protocol), filepath.Join(b.TempDir(), "long.html")
		start := time.Now()
		if err := errors.Join(reports.HTML(&page, result), os.WriteFile(path, page.Bytes(), 0o600)); err != nil {
			b.Fatal(err)
		}
		written, tab := time.Since(start), newTab(browser, b, false)
		b.Run(protocol+"/open", func(b *testing.B) {
			tab.t = b
			for b.Loop() {
				tab.open(path, "")
				evaluate[bool](tab, drawn)
			}
			b.ReportMetric(float64(page.Len())/1e6, "MB")
			b.ReportMetric(written.Seconds(), "s-to-write")
		})
		b.Run(protocol+"/step", func(b *testing.B) {
			tab.t = b
			tab.open(path, "#?steps=all&step=1000&bridge=0")
			for b.Loop() {
				evaluate[bool](tab, `document.querySelector(".next").click();`+drawn)
			}
		})
	}
}
