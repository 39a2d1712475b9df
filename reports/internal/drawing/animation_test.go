package drawing

import (
	"encoding/json"
	"encoding/xml"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// walk takes up to a number of random steps.
func walk(t testing.TB, protocol, source string, scenario network.Scenario, steps int, seed uint64) *network.Run {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	machine, err := algorithms.All().Configure(protocol, nil)
	must(err)
	wired, err := topology.Load(source, nil, 1)
	must(err)
	sys, err := system.New(t.Context(), network.Setup{Machine: machine, Topology: wired, Scenario: scenario})
	must(err)
	runner, state, random := sys.NewRunner(), sys.Start(), rand.New(rand.NewPCG(seed, 0))
	var actions []network.Action
	for enabled := runner.Enabled(state, nil); len(actions) < steps && len(enabled) > 0; enabled = runner.Enabled(state, nil) {
		actions = append(actions, enabled[random.IntN(len(enabled))])
		must(runner.Do(state, actions[len(actions)-1]))
	}
	run, err := sys.Record(actions)
	must(err)
	return run
}

func eventfulRuns(t *testing.T, visit func(*network.Run)) {
	for _, definition := range algorithms.All() {
		for seed := range uint64(4) {
			scenario := network.Scenario{Cold: seed == 0, Queue: 2, LinkFailures: 2, BridgeFailures: int(seed % 2), Repairs: 1, Losses: 1, Duplicates: 1}
			visit(walk(t, definition.Name, "0-1,0-2,1-3,2-4,3-4,3-4,2-2", scenario, 30, seed))
		}
	}
}

// play plays an animation's tracks as the page's script does.
func play(animation *Animation, choice Choice, moment int) (shown []int) {
	for _, track := range animation.tracksOf(choice) {
		on := map[int]bool{}
		for i, cues := range animation.Tracks[:track+1] {
			for _, cue := range cues {
				if cue[0] == 0 || i == track && cue[0] <= moment {
					for _, number := range cue[1:] {
						on[number] = !on[number]
					}
				}
			}
		}
		maps.DeleteFunc(on, func(_ int, isOn bool) bool { return !isOn })
		shown = slices.AppendSeq(shown, maps.Keys(on))
	}
	slices.Sort(shown)
	return shown
}

// elements splits SVG into its outermost elements, all made visible.
func elements(t *testing.T, svg string) (all []string) {
	svg = strings.ReplaceAll(svg, ` display="none"`, "")
	decoder := xml.NewDecoder(strings.NewReader(svg))
	for start := 0; start < len(svg); start = int(decoder.InputOffset()) {
		if err := decoder.Decode(new(struct{})); err != nil {
			t.Fatal(err)
		}
		all = append(all, svg[start:decoder.InputOffset()])
	}
	return all
}

func TestAnimationShowsWhatDrawingEachMomentAfreshWould(t *testing.T) {
	eventfulRuns(t, func(run *network.Run) {
		s := NewScene(run, nil)
		animation := s.Animate()
		drawn := elements(t, animation.Marks)
		for i, f := range s.flows() {
			for moment, m := range run.Moments {
				marks := slices.Concat(s.eventMarks(moment), s.treeMarks(s.treeFor(&f.frame), moment))
				if f.sent[moment] {
					marks = append(marks, s.flowMarks(f.frame, moment)...)
					marks = append(marks, puzzleMarks(m.Snapshot, f.frame, s.treeFor(&f.frame), arrowEnds(marks))...)
				}
				slices.SortFunc(marks, compareMarks)
				marks = slices.Compact(marks)
				shown := play(animation, animation.Choices[i+1], moment)
				// Drawing is slow, so it is only compared now and then.
				if len(shown) != len(marks) || moment%5 == 0 && !slices.EqualFunc(shown, marks, func(n int, m mark) bool { return drawn[n] == s.draw(m) }) {
					t.Fatalf("%s, %s: the animation differs at moment %d", run.Trace.Protocol, animation.Choices[i+1].Label, moment)
				}
			}
		}
	})
}

func TestALoopIsDrawnExactlyWhenLoopFreeIsViolated(t *testing.T) {
	loops := 0
	eventfulRuns(t, func(run *network.Run) {
		s := NewScene(run, nil)
		for moment, m := range run.Moments {
			drawn := slices.ContainsFunc(invariants.Traffic(m.Snapshot), func(f model.Frame) bool {
				return uses(s.flowMarks(f, moment), loopArrow)
			})
			if violated := invariants.LoopFree().Check(m.Snapshot) != nil; drawn != violated {
				t.Fatalf("%s at moment %d: drawn is %t, violated is %t", run.Trace.Protocol, moment, drawn, violated)
			}
			if drawn {
				loops++
			}
		}
	})
	if loops == 0 {
		t.Error("no run had a loop")
	}
}

func TestEachDestinationIsShownWithItsOwnInstance(t *testing.T) {
	s := NewScene(walk(t, "amstp", "ring:5", network.DefaultScenario(), 0, 0), nil)
	for bridge, b := range s.Bridges {
		marks := s.treeMarks(s.treeFor(&model.Frame{Bridge: b.ID}), 0)
		roots := slices.DeleteFunc(slices.Clone(marks), func(m mark) bool { return m.kind != rootBridge })
		farSide := mark{kind: crossLink, at: (bridge + 2) % 5}
		if !slices.Equal(roots, []mark{{kind: rootBridge, at: bridge}}) || !slices.Contains(marks, farSide) {
			t.Errorf("for frames to %d the marks are %v", bridge, marks)
		}
	}
}

func TestABroadcastThatFallsShortIsDrawnFromItsSourceAlone(t *testing.T) {
	run := walk(t, "rstp", "line:3", network.DefaultScenario(), 0, 0)
	frame := model.Frame{Broadcast: true, Bridge: run.System.Bridges[0].ID}
	everywhere, alone := NewScene(run, nil).flowMarks(frame, 0), NewScene(run, &invariants.Violation{Frame: &frame}).flowMarks(frame, 0)
	if len(everywhere) != 4 || len(alone) != 2 {
		t.Errorf("the arrows from every bridge are %v, and from the first %v", everywhere, alone)
	}
}

func TestAnimationOf200BridgesAnd300StepsIsSmall(t *testing.T) {
	run := walk(t, "cstp", "ba:200,3", network.Scenario{Queue: 2, LinkFailures: 3}, 300, 1)
	animation := NewScene(run, nil).Animate()
	chart := Sequence(Run{Run: run, Steps: make([]Step, len(run.Moments))}, false)
	tracks, err := json.Marshal(animation.Tracks)
	if size := len(animation.Marks) + len(tracks) + len(chart.Body); err != nil || size > 1_000_000 || len(run.Actions) < 300 {
		t.Errorf("%d steps take %d bytes (%v)", len(run.Actions), size, err)
	}
}

func BenchmarkAnimation(b *testing.B) {
	run := walk(b, "tre+", "ba:200,3", network.Scenario{Queue: 2, LinkFailures: 3}, 500, 1)
	for b.Loop() {
		NewScene(run, nil).Animate()
	}
}
