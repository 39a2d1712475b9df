package system_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// script is a protocol whose state is a list of words, and whose steps are one function. Power-on is a LinkUp on no port.
type script func(b model.Bridge, s []string, e model.Event[int], out *model.Outbox[int]) []string

func (p script) Start(b model.Bridge, out *model.Outbox[int]) []string {
	return p(b, nil, model.Event[int]{Kind: model.LinkUp}, out)
}

func (p script) Step(b model.Bridge, s []string, e model.Event[int], out *model.Outbox[int]) []string {
	return p(b, slices.Clip(s), e, out)
}

func (script) View(_ model.Bridge, s []string) model.View {
	return model.View{Limit: strings.Join(s, " ")}
}

func starts(e model.Event[int]) bool { return e.Kind == model.LinkUp && e.Port == model.NoPort }

var scriptInfo = model.Info{Name: "script", Timers: []string{"a", "b", "refreshed"}, Choices: []string{"way"}, Events: []string{"go"}}

func (p script) system(scenario system.Scenario) (*system.System, error) {
	machine, _ := model.Define(scriptInfo, func(model.Settings) model.Protocol[[]string, int] { return p }).Deterministic().Configure(nil)
	network, _ := topology.Parse("0-1")
	return system.New(context.Background(), system.Setup{Machine: machine, Topology: network, Scenario: scenario})
}

// undisturbed takes the first enabled step until a state repeats.
func undisturbed(sys *system.System) (*system.Run, error) {
	var actions []system.Action
	runner, s := sys.NewRunner(), sys.Start()
	for seen := map[string]bool{}; !seen[s.Key()]; {
		seen[s.Key()] = true
		actions = append(actions, runner.Progress(s, nil)[0])
		if err := runner.Do(s, actions[len(actions)-1]); err != nil {
			return nil, err
		}
	}
	return sys.Record(actions)
}

// alarms has each bridge set two timers, and note their expiry. Each hello sets a third afresh at its receiver.
func alarms(lengths [2][2]time.Duration) script {
	return func(b model.Bridge, s []string, e model.Event[int], out *model.Outbox[int]) []string {
		switch {
		case starts(e):
			b.SetTimer("a", lengths[b.ID%2][0])
			b.SetTimer("b", lengths[b.ID%2][1], b.ID)
		case e.Kind == model.Hello:
			out.Send(b.Ports[0].Port, 0)
		case e.Kind == model.Receive:
			b.SetTimer("refreshed", 7*time.Second)
		case e.Kind == model.Timeout:
			return append(s, e.Name)
		}
		return s
	}
}

func TestTimersExpireInOrderAndAfterTheirRounds(t *testing.T) {
	const hello = 2 * time.Second
	rapid.Check(t, func(t *rapid.T) {
		halfSeconds := rapid.SliceOfNDistinct(rapid.IntRange(0, 80), 4, 4, rapid.ID).Draw(t, "half seconds")
		var lengths [2][2]time.Duration
		var want []string
		for _, n := range slices.Sorted(slices.Values(halfSeconds)) {
			i, length := slices.Index(halfSeconds, n), time.Duration(n)*time.Second/2
			lengths[i/2][i%2] = length
			want = append(want, fmt.Sprintf("%d: %s after %d", i/2, []string{"a", fmt.Sprint("b for ", i/2)}[i%2], (length-1)/hello))
		}
		for _, full := range []bool{false, true} {
			run := must(undisturbed(must(alarms(lengths).system(system.Scenario{Cold: true, FullRounds: full}))))
			var got []string
			var rounds time.Duration
			for i, step := range run.Trace.Steps {
				switch waited, _ := time.ParseDuration(step.Waited); {
				case step.Action == "timeout":
					got = append(got, fmt.Sprintf("%s: %s after %d", step.Bridge, step.Name, rounds))
				case waited > 0 && run.Actions[i+1].Kind != system.Timeout:
					rounds += waited / hello
				case waited == 0 && step.Action == "round" && step.Bridge == "":
					rounds++
				}
			}
			if !slices.Equal(got, want) {
				t.Fatalf("with full rounds %v: got %q, want %q", full, got, want)
			}
		}
	})
}

func TestALongWaitTakesFewSteps(t *testing.T) {
	protocol := alarms([2][2]time.Duration{{5 * time.Minute, time.Hour}, {time.Second, time.Second}})
	run := must(undisturbed(must(protocol.system(system.Scenario{Cold: true}))))
	converged := must(protocol.system(system.Scenario{}))
	last, first := run.Last().Views, converged.NewRunner().Snapshot(converged.Start(), system.WholeViews).Views
	if len(run.Actions) > 20 || last[0].Limit != "a b" || first[0].Limit != "a b" {
		t.Errorf("%d steps lead to %q, and a converged start has %q", len(run.Actions), last[0].Limit, first[0].Limit)
	}
}

// A wait is not skipped while a round can end in several ways, since the rarer one might need a later round.
func TestRoundsThatChooseAreNotSkipped(t *testing.T) {
	dithers := script(func(b model.Bridge, s []string, e model.Event[int], _ *model.Outbox[int]) []string {
		if starts(e) {
			b.SetTimer("a", time.Minute)
		}
		if e.Kind == model.Tick && s == nil && model.Choose(b, "way", false, true) {
			return []string{"gone"}
		}
		return s
	})
	run := must(undisturbed(must(dithers.system(system.Scenario{Cold: true}))))
	if len(run.Actions) < 60 {
		t.Errorf("only %d steps", len(run.Actions))
	}
}

func TestAMisusedEffectIsAFault(t *testing.T) {
	for want, misuse := range map[string]func(model.Bridge){
		`the timer "c", which its Info.Timers does not list`: func(b model.Bridge) { b.CancelTimer("c") },
		`set the timer "a" to -1s`:                           func(b model.Bridge) { b.SetTimer("a", -time.Second) },
		`set the timer "a" to 1µs`:                           func(b model.Bridge) { b.SetTimer("a", time.Microsecond) },
		"can be about one value":                             func(b model.Bridge) { b.SetTimer("a", 0, 1, 2) },
		`"tie", which its Info.Choices does not list`:        func(b model.Bridge) { model.Choose(b, "tie", 1, 2) },
		"has no options (timers_test.go":                     func(b model.Bridge) { model.Choose[int](b, "way") },
		"more than 256 ways":                                 func(b model.Bridge) { model.Choose(b, "way", make([]int, 257)...) },
		"only with the Effects of the Bridge":                func(b model.Bridge) { model.Bridge{ID: b.ID}.Keep(1) },
	} {
		sys := must(script(func(b model.Bridge, s []string, e model.Event[int], _ *model.Outbox[int]) []string {
			if e.Kind == model.Command {
				misuse(b)
			}
			return s
		}).system(system.Scenario{Events: 1}))
		_, err := sys.Record([]system.Action{{Kind: system.Command}})
		if _, faulty := errors.AsType[*system.Fault](err); !faulty || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a fault with %s", err, want)
		}
	}
	_, err := script(func(b model.Bridge, _ []string, _ model.Event[int], _ *model.Outbox[int]) []string {
		return []string{model.Choose(b, "way", "left", "right")}
	}).system(system.Scenario{Cold: true})
	if err == nil || !strings.Contains(err.Error(), "in Start") {
		t.Errorf("a choice in Start gives %v", err)
	}
}
