package local

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker/internal/naive"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/checker/internal/toy"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

const (
	triangleTail = "0-1,1-2,1-3,2-3"
	abilene      = "0-1,0-2,1-10,2-9,3-4,3-6,4-5,4-6,5-8,6-7,7-8,7-10,8-9,9-10"
)

func ask(t toy.TB, protocol, links string, scenario system.Scenario, names ...string) search.Question {
	t.Helper()
	return toy.Ask(t, toy.Configure(t, algorithms.All(), protocol), links, scenario, names...)
}

// smallCase is a drawn system, all about it, and a way to prove it.
type smallCase struct {
	sys       *system.System
	truth     naive.Result
	useTuples bool
	effort    uint64
}

// eachSmallCase draws several cases a run, since most mistakes in the rules show in few of them.
func eachSmallCase(t *testing.T, properties invariants.Catalogue, test func(*rapid.T, smallCase)) {
	rapid.Check(t, func(t *rapid.T) {
		for range 5 {
			setup := toy.DrawSetup(t)
			if rapid.Bool().Draw(t, "one more failure") {
				setup.Scenario.LinkFailures++
			}
			c := smallCase{sys: toy.Build(t, setup), effort: 30_000}
			c.useTuples = rapid.Bool().Draw(t, "tuples") || setup.Scenario.Unordered || setup.Scenario.Reorders > 0
			var err error
			c.truth, err = naive.Search(c.sys, properties, 1500)
			if err == nil {
				test(t, c)
			}
		}
	})
}

func (c smallCase) engine(properties invariants.Catalogue) *engine {
	return newEngine(context.Background(), search.Question{System: c.sys, Properties: properties, MaxStates: c.effort}, c.sys)
}

// has reports whether a state is a solution, by trying every position that has its values.
func (e *engine) has(p *product, d domains, s system.State) bool {
	if e.pieces.Failed(p.base) != e.pieces.Failed(s) {
		return false
	}
	d = slices.Clone(d)
	for bridge := range d {
		d[bridge] = d[bridge].where(func(i int) bool { return p.values[bridge][i] == s[e.sys.BridgeSlot(bridge)] })
	}
	return e.narrowAll(p, d) && e.solve(p, d) != nil
}

// requireAllInSets fails unless the sets have every reachable state. It reports whether they could be closed.
func (c smallCase) requireAllInSets(t toy.TB) (closed bool) {
	e := c.engine(invariants.Catalogue{{Name: "anything", Lens: system.EachBridge, Check: func(*system.Snapshot) *invariants.Violation { return nil }}})
	var stages []*stage
	e.examined = func(s *stage, _ *startSet) { stages = append(stages, s) }
	e.attempt(proof{useTuples: c.useTuples})
	if !e.Answer.Findings[0].Exhausted {
		return false
	}
	e.MaxStates = 0
	missing := slices.Clone(c.truth.Reached)
	missingQuiet := slices.DeleteFunc(slices.Clone(missing), func(s system.State) bool { return !e.runner.Quiet(s) })
	for _, s := range stages {
		p, d := s.states()
		missing = slices.DeleteFunc(missing, func(state system.State) bool { return e.has(p, d, state) })
		p, d = s.quiet()
		missingQuiet = slices.DeleteFunc(missingQuiet, func(state system.State) bool { return e.has(p, d, state) })
	}
	if len(missing)+len(missingQuiet) > 0 {
		t.Fatalf("the sets lack the states %v, and the quiet states %v", missing, missingQuiet)
	}
	return true
}

func TestSetsHoldEveryReachableState(t *testing.T) {
	closed := 0
	eachSmallCase(t, nil, func(t *rapid.T, c smallCase) {
		if c.requireAllInSets(t) {
			closed++
		}
	})
	if closed < 100 {
		t.Errorf("only %d systems were closed", closed)
	}
}

// recorder sends three numbered messages, and remembers the first few things that happen to it. A random
// protocol can reach most of its states in many ways, but here each order of events has its own.
type recorder struct{}

type history struct {
	sent   int
	events string
}

type numbered int

func (numbered) Snapshot() (model.Stream, bool) { return model.Stream{}, true }

func (recorder) Traits() model.Traits                  { return model.Traits{} }
func (recorder) View(model.Bridge, history) model.View { return model.View{} }

func (p recorder) Start(b model.Bridge, out *model.Outbox[numbered]) history {
	return p.send(b, history{}, out)
}

func (p recorder) Step(b model.Bridge, d history, e model.Event[numbered], out *model.Outbox[numbered]) history {
	if len(d.events) < 8 {
		d.events += fmt.Sprintf("%d%d", e.Kind, e.Message)
	}
	return p.send(b, d, out)
}

func (recorder) send(b model.Bridge, d history, out *model.Outbox[numbered]) history {
	if d.sent < 3 {
		d.sent++
		out.Send(b.Ports[0].Port, numbered(d.sent))
	}
	return d
}

func TestSetsHoldEveryOrderOfEvents(t *testing.T) {
	definition := model.Define(model.Info{Name: "recorder"}, func(model.Settings) model.Protocol[history, numbered] { return recorder{} })
	machine := toy.Configure(t, model.Catalogue{definition.Deterministic()}, "recorder")
	for _, scenario := range []system.Scenario{
		{}, {Losses: 1}, {Duplicates: 1}, {Hellos: 1}, {EagerTimers: true}, {Unordered: true}, {Reorders: 1},
		{LinkFailures: 1}, {LinkFailures: 1, Repairs: 1}, {BridgeFailures: 1, Repairs: 1},
	} {
		scenario.Cold = true
		for scenario.Queue = range 3 {
			sys := toy.Ask(t, machine, "0-1", scenario).System
			truth, err := naive.Search(sys, nil, 50_000)
			if err != nil {
				t.Fatal(err)
			}
			for _, useTuples := range []bool{false, true} {
				covered := useTuples && scenario.Duplicates == 0 || !useTuples && !scenario.Unordered && scenario.Reorders == 0
				if covered && !(smallCase{sys: sys, truth: truth, useTuples: useTuples}).requireAllInSets(t) {
					t.Errorf("%+v: the sets were not closed", scenario)
				}
			}
		}
	}
}

func TestProvesNothingThatTheNaiveSearchRefutes(t *testing.T) {
	properties := toy.Properties()
	convergedViews := properties[len(properties)-1]
	convergedViews.Name, convergedViews.Scope = "converged-"+convergedViews.Name, invariants.ConvergedStates
	properties = append(properties, convergedViews)
	proved, refuted := map[string]int{}, map[string]int{}
	eachSmallCase(t, properties, func(t *rapid.T, c smallCase) {
		// What is proved with one property may rest on another, so some runs leave some out.
		from := rapid.IntRange(0, 1).Draw(t, "alone") * rapid.IntRange(0, len(properties)-1).Draw(t, "property")
		e := c.engine(properties[from:])
		e.attempt(proof{useTuples: c.useTuples})
		for i, f := range e.Answer.Findings {
			property, violated := properties[from+i], c.truth.Shortest[from+i] >= 0
			switch {
			case f.Witness != nil:
				t.Fatalf("%s has a witness", property.Name)
			case c.truth.Overflowed && property.Scope == invariants.FairRuns: // A full queue hides whether a state has converged.
			case violated && f.Exhausted:
				t.Fatalf("%s is proved, and is violated in %d steps", property.Name, c.truth.Shortest[from+i])
			case violated:
				refuted[property.Name]++
			case f.Exhausted:
				proved[property.Name]++
			}
		}
	})
	for _, name := range properties.Names() {
		if refused := name == "no-echo" || name == "odd-leads-to-even"; (proved[name] == 0) != refused || refuted[name] == 0 {
			t.Errorf("%s was proved %d times and refuted %d times", name, proved[name], refuted[name])
		}
	}
}

func TestProvesNoSavedCounterexample(t *testing.T) {
	paths, _ := filepath.Glob("../../../corpus/counterexamples/*.json")
	if len(paths) == 0 {
		t.Fatal("there are no saved counterexamples")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			data, errRead := os.ReadFile(path)
			trace, errParse := system.ParseTrace(path, data)
			if err := errors.Join(errRead, errParse); err != nil {
				t.Fatal(err)
			}
			properties, err := invariants.All().Select(trace.Property)
			if err != nil {
				t.Fatal(err)
			}
			run, err := trace.Replay(t.Context(), algorithms.All(), properties.Observers())
			if err != nil {
				t.Fatal(err)
			}
			var failed system.Failure
			for _, a := range run.Actions {
				switch a.Kind {
				case system.FailLink:
					failed.Links = append(failed.Links, int(a.At))
				case system.FailBridge:
					failed.Bridges = append(failed.Bridges, int(a.At))
				}
			}
			sys, err := run.System.Confined(failed)
			if err != nil {
				t.Fatal(err)
			}
			if f := Search(t.Context(), search.Question{System: sys, Properties: properties, MaxStates: 300_000}).Findings[0]; f.Exhausted {
				t.Errorf("%s is proved", trace.Property)
			}
		})
	}
}

func TestProvesNoSeededFault(t *testing.T) {
	const nonceRace = "0-1,0-2,0-3,1-4,2-3,2-4,3-4"
	oneLink, twoCross := system.DefaultScenario(), system.Scenario{LinkFailures: 2, FailOnly: "cross", Queue: 2}
	for _, c := range []struct {
		sound, faulty, links, property string
		scenario                       system.Scenario
	}{
		{"", "rstp sync=off", "ring:6", "loop-free", system.Scenario{LinkFailures: 1, Repairs: 1, Queue: 2}},
		{"rstp max-age=2", "rstp dispute=off max-age=2", "ring:5", "loop-free", oneLink},
		{"", "rstp dispute=off", "ring:3", "loop-free", system.Scenario{Losses: 5, Queue: 2}},
		{"", "rstp agreement=loose", triangleTail, "loop-free", system.Scenario{FailLinks: []string{"0,1"}, Queue: 2}},
		{"tre+", "tre+ nonce=off", nonceRace, "nonce-withdrawal", twoCross},
		{"tre+", "tre+ nonce=keep-cached", nonceRace, "nonce-withdrawal", twoCross},
		{"", "tre+ nonce=reused", nonceRace, "nonce-withdrawal", system.Scenario{FailLinks: []string{"2,4", "2,4"}, Repairs: 1, Queue: 2}},
		{"updown", "updown infinity=4", "line:5", "connectivity", oneLink},
	} {
		if c.sound != "" {
			if f := Search(t.Context(), ask(t, c.sound, c.links, c.scenario, c.property)).Findings[0]; !f.Exhausted || !f.Arose {
				t.Errorf("%s of %s: %+v", c.property, c.sound, f)
			}
		}
		q := ask(t, c.faulty, c.links, c.scenario, c.property)
		q.MaxStates = 300_000
		if Search(t.Context(), q).Findings[0].Exhausted {
			t.Errorf("%s of %s is proved", c.property, c.faulty)
		}
	}
}

func TestProvesUnderEachKindOfDisturbance(t *testing.T) {
	for name, change := range map[string]func(*system.Scenario){
		"a link":      func(*system.Scenario) {},
		"any hellos":  func(s *system.Scenario) { s.AnyHellos = true },
		"two links":   func(s *system.Scenario) { s.LinkFailures = 2 },
		"a bridge":    func(s *system.Scenario) { s.LinkFailures, s.BridgeFailures = 0, 1 },
		"a restart":   func(s *system.Scenario) { s.LinkFailures, s.BridgeFailures, s.Repairs = 0, 1, 1 },
		"a repair":    func(s *system.Scenario) { s.Repairs = 1 },
		"a loss":      func(s *system.Scenario) { s.Losses = 1 },
		"a duplicate": func(s *system.Scenario) { s.Duplicates = 1 },
		"disorder":    func(s *system.Scenario) { s.Unordered = true },
		"power-on":    func(s *system.Scenario) { s.Cold, s.LinkFailures = true, 0 },
	} {
		scenario := system.DefaultScenario()
		change(&scenario)
		q := ask(t, "rstp", "line:3", scenario, "loop-free", "converged-loop-free", "no-count-to-infinity")
		for i, f := range Search(t.Context(), q).Findings {
			if !f.Exhausted || !f.Arose {
				t.Errorf("%s, %s: %+v", name, q.Properties[i].Name, f)
			}
		}
	}
}

func TestTuplesRuleOutWhatCursorsCannot(t *testing.T) {
	q := ask(t, "rstp", abilene, system.Scenario{FailLinks: []string{"7,10"}, Queue: 2})
	e := newEngine(t.Context(), q, q.System)
	e.attempt(proof{})
	if !e.Answer.Findings[0].Suspected {
		t.Errorf("cursors leave no candidate, so this network no longer tests the tuples")
	}
	for i, f := range Search(t.Context(), q).Findings {
		if !f.Exhausted {
			t.Errorf("%s: %+v", q.Properties[i].Name, f)
		}
	}
}

func TestSaysWhyItProvesNothing(t *testing.T) {
	for want, q := range map[string]search.Question{
		"cannot rule out a state in which frames for": ask(t, "tre+", "ring:5", system.Scenario{LinkFailures: 1, FailOnly: "cross", Queue: 2}, "loop-free"),
		"both doubled and out of order":               ask(t, "rstp", "line:2", system.Scenario{Unordered: true, Duplicates: 1, Queue: 1}, "loop-free"),
	} {
		if f := Search(t.Context(), q).Findings[0]; f.Exhausted || f.Witness != nil || !strings.Contains(f.Unproved, want) {
			t.Errorf("got %+v, want %q", f, want)
		}
	}
}

func TestAPassIsVacuousOnlyIfNothingArises(t *testing.T) {
	for links, arises := range map[string]bool{"line:3": false, "ring:3": true} {
		q := ask(t, "tre+", links, system.Scenario{LinkFailures: 1, FailOnly: "cross", Queue: 2}, "nonce-withdrawal")
		if f := Search(t.Context(), q).Findings[0]; !f.Exhausted || f.Arose != arises || f.MayArise != arises {
			t.Errorf("%s: %+v", links, f)
		}
	}
}

func BenchmarkAbilene(b *testing.B) {
	for _, anyHellos := range []bool{false, true} {
		b.Run(fmt.Sprint("any-hellos=", anyHellos), func(b *testing.B) {
			q := ask(b, "cstp", abilene, system.Scenario{LinkFailures: 1, Queue: 2, AnyHellos: anyHellos}, "connectivity", "converges")
			for b.Loop() {
				if f := Search(b.Context(), q).Findings[0]; !f.Exhausted {
					b.Fatal(f)
				}
			}
		})
	}
}
