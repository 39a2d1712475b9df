package system_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
	"github.com/loopfree/loopfree/reports"
)

// replayAndReport does all that "verify replay" can do with a trace. It returns nil if that is refused.
func replayAndReport(t *testing.T, trace *system.Trace) *checker.Replayed {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
	defer cancel()
	r, err := checker.Replay(ctx, trace, algorithms.All(), invariants.All())
	if err != nil || ctx.Err() != nil {
		return nil
	}
	// That is how a panic comes back, and no built-in protocol or property has cause for one.
	if r.Fault != nil {
		t.Fatal(r.Fault.Err)
	}
	err = errors.Join(reports.ReplayText(io.Discard, r), reports.ReplayJSON(io.Discard, r))
	if c := r.FirstCounterexample(); c != nil {
		err = errors.Join(err, reports.ReplayHTML(io.Discard, r), reports.ITF(io.Discard, c), reports.Mermaid(io.Discard, c))
	}
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func FuzzTrace(f *testing.F) {
	paths, _ := filepath.Glob("../../corpus/counterexamples/*.json")
	for _, path := range paths {
		var compact bytes.Buffer
		if err := json.Compact(&compact, must(os.ReadFile(path))); err != nil {
			f.Fatal(err)
		}
		f.Add(compact.Bytes())
	}
	f.Add(savedTrace(f))
	f.Fuzz(func(t *testing.T, data []byte) {
		if trace, err := system.ParseTrace("file", data); err == nil {
			replayAndReport(t, trace)
		}
	})
}

// choices reads a fuzzer's bytes as decisions. When they run out, each is 0.
type choices []byte

func (c *choices) below(n int) int {
	if len(*c) == 0 {
		return 0
	}
	first := int((*c)[0])
	*c = (*c)[1:]
	return first % n
}

func choose[T any](c *choices, from []T) T { return from[c.below(len(from))] }

func (c *choices) system(ctx context.Context, property invariants.Property) (*system.System, error) {
	protocol := choose(c, algorithms.All())
	settings := model.Settings{}
	if len(protocol.Options) > 0 {
		if option := choose(c, protocol.Options); len(option.Choices) > 0 {
			settings[option.Name] = choose(c, option.Choices)
		}
	}
	links := choose(c, []string{"ring:3", "line:1", "0-1,0-1,1-1", "0-1,2-3", "triangle-tail", "island-pair", "roaming-host", "two-registrars"})
	wiring, err := topology.Parse(links)
	if named, ok := corpus.FindTopology(links); ok {
		wiring, err = named.Build()
	}
	if err != nil {
		panic(err)
	}
	flag := func() bool { return c.below(2) == 1 }
	sys, err := system.New(ctx, system.Setup{
		Machine: must(protocol.Configure(settings)), Topology: wiring, Observers: invariants.Catalogue{property}.Observers(),
		Scenario: system.Scenario{
			LinkFailures: c.below(3), BridgeFailures: c.below(3), Repairs: c.below(3), Queue: c.below(3), QueueCap: c.below(8),
			Reorders: c.below(2), Losses: c.below(2), Duplicates: c.below(2), Hellos: c.below(2),
			Cold: flag(), Unordered: flag(), EagerTimers: flag(), FullRounds: flag(), DropUTurns: flag(),
		},
	})
	if err == nil && sys.Machine.Traits.Sliced && flag() {
		return sys.Sliced(ctx, choose(c, sys.Slices()))
	}
	return sys, err
}

// FuzzReplay makes whole traces of runs that can happen, which changed bytes seldom are. Each must
// replay to its end, whatever it claims to violate, and be refused or depart once it is spoilt.
func FuzzReplay(f *testing.F) {
	for protocol := range byte(len(algorithms.All())) {
		f.Add([]byte{protocol, protocol, 0, 0, protocol, 1, 1, 1, 2, 0, 1, 1, 1, 1}, []byte{1, 0, 7, 0, 0, 3, 0, 0, 250, 0, 0, 0}, []byte{protocol, 1, 2, 3})
	}
	f.Fuzz(func(t *testing.T, setup, steps, edits []byte) {
		const mostSteps = 100
		property := choose((*choices)(&setup), invariants.All())
		sys, err := (*choices)(&setup).system(t.Context(), property)
		if _, faulty := errors.AsType[*system.Fault](err); faulty {
			t.Fatal(err)
		} else if err != nil {
			return
		}
		var actions []system.Action
		runner, state := sys.NewRunner(), sys.Start()
		for len(steps) > 0 && len(actions) < mostSteps && err == nil {
			actions = append(actions, choose((*choices)(&steps), runner.Enabled(state, nil)))
			err = runner.Do(state, actions[len(actions)-1])
		}
		run, _ := sys.Record(actions) // Replay meets the error again.
		edit := (*choices)(&edits)
		run.Trace.Property, run.Trace.RepeatFrom = property.Name, edit.below(len(actions)+1)
		trace := must(system.ParseTrace("file", must(run.Trace.Encode())))
		if r := replayAndReport(t, trace); r != nil && (r.Departure != nil || !slices.Equal(r.Run.Actions, actions)) {
			t.Fatalf("%d of %d steps replay: %v", len(r.Run.Actions), len(actions), r.Departure)
		}
		spoil(trace, edit)
		replayAndReport(t, trace)
	})
}

func spoil(trace *system.Trace, c *choices) {
	for len(*c) > 0 && len(trace.Steps) > 0 {
		step, other := &trace.Steps[c.below(len(trace.Steps))], &trace.Steps[c.below(len(trace.Steps))]
		switch c.below(7) {
		case 0:
			*step, *other = *other, *step
		case 1:
			step.Action = system.ActionKind(c.below(int(system.ExtraTick) + 1)).String()
		case 2:
			step.Position, step.Port = c.below(4), model.Port(c.below(4))
		case 3:
			trace.Property = choose(c, append(invariants.All().Names(), ""))
		case 4:
			trace.Slice = &system.SliceName{Bridge: step.Peer, Root: other.Bridge, Address: new(slices.Repeat([]int{c.below(3)}, c.below(9)))}
		case 5:
			trace.Protocol, trace.Options = choose(c, algorithms.All()).Name, nil
		case 6:
			trace.Scenario.FailOnly, trace.Scenario.FailBridges = choose(c, []string{"", "cross", "tree"}), []string{step.Bridge}
		}
	}
}
