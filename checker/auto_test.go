package checker_test

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

const abileneLinks = "0-1,0-2,1-10,2-9,3-4,3-6,4-5,4-6,5-8,6-7,7-8,7-10,8-9,9-10"

// exactEngines lists those that can refute, and that count states.
var exactEngines = []string{"auto", "explicit", "symbolic"}

func TestAutoNamesTheEngineThatDecided(t *testing.T) {
	for _, c := range []struct{ links, engine, states string }{
		{"ring:3", "explicit", "527"}, {"ring:10", "symbolic", "220740300903"},
	} {
		job := jobFor(t, algorithms.All(), "elect", c.links, network.Scenario{Cold: true})
		job.NoReduction = true
		if r := mustCheck(t, job); r.Verdict != checker.Holds || r.Engine != c.engine || r.States.String() != c.states {
			t.Errorf("%s: %s by %s, with %v states", c.links, r.Verdict, r.Engine, r.States)
		}
	}
}

func TestOnlyAShortestTraceIsCalledSo(t *testing.T) {
	job := jobFor(t, algorithms.All(), "rstp", "0-1,1-2,1-3,2-3", network.Scenario{FailLinks: []string{"0,1"}, Queue: 2}, "loop-free")
	job.NoReduction = true
	found := map[string]*checker.Counterexample{}
	for _, job.Engine = range exactEngines {
		c := mustCheck(t, job).FirstCounterexample()
		if found[job.Engine] = c; c == nil || c.Shortest != (job.Engine != "symbolic") {
			t.Fatalf("%s: %+v", job.Engine, c)
		}
	}
	if want := found["explicit"].Actions; !slices.Equal(found["auto"].Actions, want) || len(found["symbolic"].Actions) < len(want) {
		t.Errorf("explicit has %d steps, auto %d and symbolic %d", len(want), len(found["auto"].Actions), len(found["symbolic"].Actions))
	}
}

// tally has each bridge count the messages that it gets, and answer them up to a limit. With many
// pairs there are too many interleavings for a breadth-first search to reach the limit.
func tally(limit int, atLimit func()) scripted {
	return scripted{
		step: func(b model.Bridge, s []int, e model.Event[[]int], out *model.Outbox[[]int]) []int {
			switch {
			case s[0] == limit:
				return s
			case e.Kind == model.Hello && s[0] == 0:
				out.Send(b.Ports[0].Port, nil)
			case e.Kind == model.Receive:
				out.Send(e.Port, nil)
				if s = []int{s[0] + 1}; s[0] == limit {
					atLimit()
				}
			}
			return s
		},
		view: func(s []int) model.View { return model.View{Routes: []model.Route{{Hops: s[0] / limit * 100}}} },
	}
}

const eightPairs = "0-1,2-3,4-5,6-7,8-9,10-11,12-13,14-15"

func TestDeepTraceIsTheSameForAnyWorkers(t *testing.T) {
	protocol := tally(20, func() {})
	job := protocol.job(t, eightPairs, network.Scenario{Cold: true, Hellos: 8}, "no-count-to-infinity")
	job.NoReduction, job.Workers = true, 1
	alone := mustCheck(t, job)
	job.Workers = 3
	together := mustCheck(t, job)
	a, b := alone.FirstCounterexample(), together.FirstCounterexample()
	if a == nil || b == nil || a.Shortest || alone.Engine == "explicit" {
		t.Fatalf("%s found %+v", alone.Engine, a)
	}
	if !reflect.DeepEqual(a.Trace.Steps, b.Trace.Steps) || alone.States.Cmp(together.States) != 0 || alone.Engine != together.Engine {
		t.Errorf("one worker: %v, %v states\nthree: %v, %v states", a.Actions, alone.States, b.Actions, together.States)
	}
	if r := saveAndReplay(t, a.Run, model.Catalogue{protocol.definition()}); r.Verdict != checker.Violated {
		t.Errorf("the trace replays as %s", r.Verdict)
	}
}

func TestDeepFaultComesWithItsTrace(t *testing.T) {
	job := tally(20, func() { panic("too many") }).job(t, eightPairs, network.Scenario{Cold: true, Hellos: 8}, "loop-free")
	r := mustCheck(t, job)
	if r.Verdict != checker.Unknown || r.Fault == nil || !strings.Contains(r.Fault.Err.Error(), "too many") || len(r.Fault.Run.Actions) < 40 {
		t.Fatalf("%s, with the fault %+v", r.Verdict, r.Fault)
	}
}

func TestEnginesAgreeSliceBySlice(t *testing.T) {
	for _, protocol := range []string{"updown", "hurp", "amstp"} {
		job := jobFor(t, algorithms.All(), protocol, "ring:4", network.DefaultScenario())
		job.NoRaces = true
		var want []checker.Verdict
		for _, job.Engine = range checker.Engines() {
			var got []checker.Verdict
			for _, p := range mustCheck(t, job).Properties {
				got = append(got, p.Verdict)
			}
			if want == nil {
				want = got
			}
			if !slices.Equal(got, want) || slices.Contains(got, checker.Unknown) {
				t.Errorf("%s: %s says %v, and auto %v", protocol, job.Engine, got, want)
			}
		}
	}
}

func TestEveryEngineKeepsToItsLimits(t *testing.T) {
	job := jobFor(t, algorithms.All(), "elect", "complete:7", network.Scenario{Cold: true}, "loop-free")
	for _, job.Engine = range checker.Engines() {
		for want, options := range map[error]checker.Options{
			checker.ErrTimeout: {Engine: job.Engine, Timeout: 100 * time.Millisecond},
			checker.ErrMemory:  {Engine: job.Engine, Timeout: time.Minute, Memory: 1 << 20},
		} {
			limited := job
			limited.Options = options
			if r := mustCheck(t, limited); r.Verdict != checker.Unknown || !errors.Is(r.Stopped, want) || r.Engine != job.Engine {
				t.Errorf("%s: %s by %s, stopped by %v", job.Engine, r.Verdict, r.Engine, r.Stopped)
			}
		}
	}
}

func BenchmarkEngines(b *testing.B) {
	cold, oneLink := network.Scenario{Cold: true}, network.DefaultScenario()
	for _, c := range []struct {
		name, protocol, links string
		scenario              network.Scenario
		engines               []string
	}{
		{"elect-ring7", "elect", "ring:7", cold, exactEngines},
		{"elect-complete4", "elect", "complete:4", cold, exactEngines},
		{"elect-ring16", "elect", "ring:16", cold, []string{"auto", "symbolic"}},
		{"rstp-ring8", "rstp", "ring:8", network.Scenario{Cold: true, Queue: 2}, []string{"auto", "symbolic"}},
		{"rstp-abilene", "rstp", abileneLinks, oneLink, []string{"auto", "symbolic"}},
	} {
		for _, engine := range c.engines {
			b.Run(c.name+"/"+engine, func(b *testing.B) {
				machine, _ := algorithms.All().Configure(c.protocol, nil)
				t, _ := topology.Parse(c.links)
				job := checker.Job{
					Machine: machine, Topology: t, Scenario: c.scenario, Properties: invariants.Catalogue{invariants.LoopFree()},
					Options: checker.Options{Engine: engine},
				}
				for b.Loop() {
					if r, err := checker.Check(b.Context(), job); err != nil || r.Verdict != checker.Holds {
						b.Fatal(r, err)
					}
				}
			})
		}
	}
}
