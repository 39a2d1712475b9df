package system_test

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// This file holds the network's rules a second time, as plainly as they can be put: no interning,
// no memo, no undo. Both versions must reach the same states of a protocol that reacts to everything.

type noisy struct{ seed int }

type note int

func (n note) Snapshot() (model.Stream, bool) { return model.Stream{}, n > 0 }

func (p noisy) roll(values ...any) int {
	h := fnv.New32a()
	fmt.Fprint(h, p.seed, values)
	return int(h.Sum32() >> 8)
}

func (p noisy) Start(b model.Bridge, out *model.Outbox[note]) int {
	return p.Step(b, 0, model.Event[note]{Kind: model.Hello}, out)
}

func (p noisy) Step(b model.Bridge, s int, e model.Event[note], out *model.Outbox[note]) int {
	for _, port := range b.Ports {
		if r := p.roll(b.ID, s, e, port); r%3 == 0 {
			out.Send(port.Port, note(r/3%3))
		}
	}
	return p.roll(b.ID, s, e) % 2
}

func (noisy) View(_ model.Bridge, s int) model.View { return model.View{Limit: fmt.Sprint(s)} }

const dead = -1

type world struct {
	States  []int
	Queues  [][]note
	Cut     []bool
	Notices [][]model.EventKind
	Left    map[string]int
	Turn    int
}

type twin struct {
	*system.Wiring
	protocol noisy
	scenario system.Scenario
}

func (tw twin) works(w *world, end int) bool {
	return !w.Cut[tw.Ends[end].Link] && w.States[tw.Ends[end].Bridge] != dead && w.States[tw.Across(end)] != dead
}

func (tw twin) send(w *world, bridge int, out model.Outbox[note]) {
	for _, sent := range out.Sent {
		to := tw.Ends[tw.EndAt(bridge, sent.Port)].Peer
		if !tw.works(w, to) {
			continue
		}
		var snapshots []int
		for i, waiting := range w.Queues[to] {
			if waiting > 0 {
				snapshots = append(snapshots, i)
			}
		}
		if limit := tw.scenario.Queue; sent.Message > 0 && limit > 0 && len(snapshots) >= limit {
			newest := snapshots[len(snapshots)-1]
			w.Queues[to] = slices.Delete(w.Queues[to], newest, newest+1)
		}
		w.Queues[to] = append(w.Queues[to], sent.Message)
	}
}

// react reports whether the bridge changed or sent anything.
func (tw twin) react(w *world, bridge int, e model.Event[note]) bool {
	var out model.Outbox[note]
	before := w.States[bridge]
	w.States[bridge] = tw.protocol.Step(tw.Bridges[bridge], before, e, &out)
	tw.send(w, bridge, out)
	return len(out.Sent) > 0 || w.States[bridge] != before
}

// rewire makes a physical change, and gives each end whose link went down or up a notice.
func (tw twin) rewire(w *world, change func()) {
	before := model.Clone(w)
	change()
	for end, e := range tw.Ends {
		worked, works := tw.works(before, end), tw.works(w, end)
		if before.States[e.Bridge] == dead {
			worked = true // A bridge that starts takes its links to be up.
		}
		if worked && !works {
			w.Queues[end], w.Notices[end] = nil, append(w.Notices[end], model.LinkDown)
		} else if works && !worked {
			w.Notices[end] = append(w.Notices[end], model.LinkUp)
		}
		if w.States[e.Bridge] == dead {
			w.Notices[end] = nil
		}
	}
}

func (tw twin) powerOn(w *world, bridge int) {
	var out model.Outbox[note]
	w.States[bridge] = tw.protocol.Start(tw.Bridges[bridge], &out)
	tw.send(w, bridge, out)
}

func (tw twin) successors(from *world) (next []*world) {
	try := func(enabled bool, budget string, change func(w *world)) {
		if !enabled || budget != "" && from.Left[budget] == 0 {
			return
		}
		w := model.Clone(from)
		if budget != "" {
			w.Left[budget]--
		}
		change(w)
		if !slices.ContainsFunc(w.Queues, func(q []note) bool { return len(q) > tw.scenario.QueueCap }) {
			next = append(next, w)
		}
	}
	quiet := true
	for end, e := range tw.Ends {
		notices := from.Notices[end]
		quiet = quiet && len(notices)+len(from.Queues[end]) == 0
		try(len(notices) > 0, "", func(w *world) {
			w.Notices[end] = w.Notices[end][1:]
			tw.react(w, e.Bridge, model.Event[note]{Kind: notices[0], Port: e.Port})
		})
		listening := len(notices) == 0 || notices[0] == model.LinkDown
		for i, message := range from.Queues[end] {
			lose := func(w *world) { w.Queues[end] = slices.Delete(w.Queues[end], i, i+1) }
			deliver := func(w *world) { lose(w); tw.react(w, e.Bridge, model.Event[note]{Port: e.Port, Message: message}) }
			try(listening && (i == 0 || tw.scenario.Unordered), "", deliver)
			try(listening && i > 0, "reorders", deliver)
			try(true, "losses", lose)
			try(true, "duplicates", func(w *world) { w.Queues[end] = slices.Insert(w.Queues[end], i, message) })
		}
		try(tw.works(from, end), "links", func(w *world) { tw.rewire(w, func() { w.Cut[e.Link] = true }) })
		try(from.Cut[e.Link], "repairs", func(w *world) { tw.rewire(w, func() { w.Cut[e.Link] = false }) })
	}
	for b, state := range from.States {
		try(state != dead, "bridges", func(w *world) { tw.rewire(w, func() { w.States[b] = dead }) })
		try(state == dead, "repairs", func(w *world) { tw.rewire(w, func() { w.States[b] = 0 }); tw.powerOn(w, b) })
		try(state != dead, "hellos", func(w *world) { tw.react(w, b, model.Event[note]{Kind: model.Hello}) })
		try(state != dead && tw.scenario.EagerTimers, "", func(w *world) { tw.react(w, b, model.Event[note]{Kind: model.Tick}) })
	}
	try(quiet, "", func(w *world) {
		for n := len(w.States); ; {
			b, kind := w.Turn%n, []model.EventKind{model.Hello, model.Tick}[w.Turn/n]
			w.Turn = (w.Turn + 1) % (2 * n)
			if w.States[b] != dead && tw.react(w, b, model.Event[note]{Kind: kind}) || w.Turn == 0 {
				return
			}
		}
	})
	return next
}

// explore returns how many states show each combination of views, or nil if there are too many.
func (tw twin) explore(most int) map[string]int {
	s, ends := tw.scenario, len(tw.Ends)
	start := &world{
		States: make([]int, len(tw.Bridges)), Queues: make([][]note, ends), Cut: make([]bool, ends/2), Notices: make([][]model.EventKind, ends),
		Left: map[string]int{
			"links": s.LinkFailures, "bridges": s.BridgeFailures, "repairs": s.Repairs,
			"reorders": s.Reorders, "losses": s.Losses, "duplicates": s.Duplicates, "hellos": s.Hellos,
		},
	}
	for b := range start.States {
		tw.powerOn(start, b)
	}
	census, seen := map[string]int{}, map[string]bool{fmt.Sprint(start): true}
	for queue := []*world{start}; len(queue) > 0; queue = queue[1:] {
		if len(seen) > most {
			return nil
		}
		census[strings.Trim(fmt.Sprint(queue[0].States), "[]")]++
		for _, w := range tw.successors(queue[0]) {
			if key := fmt.Sprint(w); !seen[key] {
				seen[key], queue = true, append(queue, w)
			}
		}
	}
	return census
}

func exploreSystem(t *rapid.T, sys *system.System) map[string]int {
	runner := sys.NewRunner()
	census, seen := map[string]int{}, map[string]bool{sys.Start().Key(): true}
	for queue := []system.State{sys.Start()}; len(queue) > 0; queue = queue[1:] {
		s, before := queue[0], queue[0].Key()
		var states []string
		for _, view := range runner.Snapshot(s, system.WholeViews).Views {
			if view == nil {
				view = &model.View{Limit: fmt.Sprint(dead)}
			}
			states = append(states, view.Limit)
		}
		census[strings.Join(states, " ")]++
		for _, a := range runner.Enabled(s, nil) {
			if err := runner.Do(s, a); err == nil && !seen[s.Key()] {
				seen[s.Key()], queue = true, append(queue, slices.Clone(s))
			} else if err != nil && !errors.Is(err, system.ErrQueueCap) {
				t.Fatal(err)
			}
			if runner.Undo(s); s.Key() != before {
				t.Fatalf("undoing %+v left another state", a)
			}
		}
	}
	return census
}

func TestRulesAgreeWithTheirPlainTwin(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		protocol := noisy{rapid.IntRange(0, 1000).Draw(t, "seed")}
		links, _ := topology.Parse(rapid.SampledFrom([]string{"0-1", "0-1,1-2", "0-1,0-1", "0-0,0-1", "0-0"}).Draw(t, "links"))
		s := system.Scenario{Cold: true, FullRounds: true, Queue: rapid.IntRange(0, 2).Draw(t, "queue"), QueueCap: 2}
		changes := []func(){
			func() { s.LinkFailures++; s.Repairs++ }, func() { s.BridgeFailures++; s.Repairs++ }, func() { s.LinkFailures++ },
			func() { s.BridgeFailures++ }, func() { s.Losses++ }, func() { s.Duplicates++ }, func() { s.Hellos++ },
			func() { s.EagerTimers = true }, func() { s.Unordered, s.Reorders = true, 0 }, func() { s.Unordered, s.Reorders = false, 1 },
		}
		for _, i := range rapid.SliceOfN(rapid.IntRange(0, len(changes)-1), 1, 2).Draw(t, "changes") {
			changes[i]()
		}
		want := twin{system.NewWiring(links), protocol, s}.explore(600)
		if want == nil {
			t.Skip("too large")
		}
		sys, err := system.New(context.Background(), system.Setup{Machine: machineOf[int, note](protocol), Topology: links, Scenario: s})
		if err != nil {
			t.Fatal(err)
		}
		if got := exploreSystem(t, sys); !maps.Equal(got, want) {
			t.Fatalf("%+v: got %v, want %v", s, got, want)
		}
	})
}

func machineOf[S, M any](protocol model.Protocol[S, M]) *model.Machine {
	machine, _ := model.Define(model.Info{Name: "test"}, func(model.Settings) model.Protocol[S, M] { return protocol }).Configure(nil)
	return machine
}
