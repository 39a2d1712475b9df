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
	"time"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/internal/effect"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// This file holds the network's rules a second time, as plainly as they can be put: no interning,
// no memo, no undo. Both versions must reach the same states of a protocol that reacts to everything.

type noisy struct {
	seed int
	// effects has it choose, set timers and keep its state too.
	effects bool
}

type note int

func (n note) Snapshot() (model.Stream, bool) { return model.Stream{}, n > 0 }

func (p noisy) roll(values ...any) int {
	h := fnv.New32a()
	fmt.Fprint(h, p.seed, values)
	return int(h.Sum32() >> 8)
}

func (noisy) Traits() model.Traits { return model.Traits{Reconfigures: true} }

func (p noisy) Start(b model.Bridge, out *model.Outbox[note]) int {
	kept, _ := b.Kept.(int)
	return p.Step(b, kept, model.Event[note]{Kind: model.Hello, Name: "start"}, out)
}

func (p noisy) Step(b model.Bridge, s int, e model.Event[note], out *model.Outbox[note]) int {
	if r := p.roll(b.ID, s, e, "effects"); p.effects {
		switch name := []string{"a", "b"}[r/8%2]; {
		case r%8 < 2 && e.Name != "start":
			s = model.Choose(b, "way", s, 1-s)
		case r%8 < 4:
			b.SetTimer(name, time.Duration(r/16%4)*time.Second)
		case r%8 == 4:
			b.CancelTimer(name)
		case r%8 == 5:
			b.Keep(s)
		}
	}
	for _, port := range b.Ports {
		if r := p.roll(b.ID, s, e, port); r%3 == 0 {
			out.Send(port.Port, note(r/3%3))
		}
	}
	return p.roll(b.Candidate(), b.Ports, s, e) % 2
}

func (noisy) View(_ model.Bridge, s int) model.View { return model.View{Limit: fmt.Sprint(s)} }

const dead, unmanaged = -1, -2

// A message that an unmanaged bridge has passed on counts, in these, the end at which that got it.
const relayed = 10

type world struct {
	States  []int
	Queues  [][]note
	Cut     []bool
	Notices [][]model.EventKind
	Left    map[string]int
	Turn    int
	Timers  []map[string]time.Duration
	Kept    []any
	// Pause is how much time has passed since the last round.
	Pause time.Duration
	// Damage holds the mishaps that have struck bridge 0, at port 1 if they have a port.
	Damage map[string]bool
}

type twin struct {
	*system.Wiring
	protocol noisy
	scenario system.Scenario
	// way is the option that a choice takes.
	way int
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
			if waiting%relayed > 0 && waiting/relayed == sent.Message/relayed {
				snapshots = append(snapshots, i)
			}
		}
		if limit := tw.scenario.Queue; sent.Message%relayed > 0 && limit > 0 && len(snapshots) >= limit {
			newest := snapshots[len(snapshots)-1]
			w.Queues[to] = slices.Delete(w.Queues[to], newest, newest+1)
		}
		w.Queues[to] = append(w.Queues[to], sent.Message)
	}
}

// call runs one step with its effects. It reports whether that chose, or sent anything.
func (tw twin) call(w *world, bridge int, step func(model.Bridge, *model.Outbox[note]) int) bool {
	var out model.Outbox[note]
	self := tw.Bridges[bridge]
	self.Effects = &effect.Log{Picks: []int{tw.way}, Kept: w.Kept[bridge]}
	if bridge == 0 && w.Damage["priority"] {
		self.Priority = new(uint16(7))
	}
	w.States[bridge] = step(self, &out)
	out.Sent = slices.DeleteFunc(out.Sent, func(e model.Envelope[note]) bool {
		return bridge == 0 && e.Port == 1 && (w.Damage["one-way"] || w.Damage["drop"])
	})
	tw.send(w, bridge, out)
	for _, timer := range self.Effects.Timers {
		w.Timers[bridge][timer.Name] = timer.Length
		if timer.Cancelled {
			delete(w.Timers[bridge], timer.Name)
		}
	}
	if tw.scenario.Repairs > 0 && tw.scenario.BridgeFailures > 0 {
		w.Kept[bridge] = self.Effects.Kept
	}
	return len(out.Sent)+len(self.Effects.Choices) > 0
}

// react reports whether the bridge did anything that ends a run of idle turns.
func (tw twin) react(w *world, bridge int, e model.Event[note]) bool {
	before := w.States[bridge]
	if e.Kind == model.Receive && bridge == 0 && e.Port == 1 && w.Damage["drop"] {
		return false
	}
	acted := tw.call(w, bridge, func(b model.Bridge, out *model.Outbox[note]) int {
		if before != unmanaged {
			e.Message %= relayed
			return tw.protocol.Step(b, before, e, out)
		}
		for _, p := range b.Ports {
			if e.Kind == model.Receive && e.Message < relayed && w.Damage["pass"] && p.Port != e.Port {
				out.Send(p.Port, e.Message+note(relayed*(1+tw.EndAt(bridge, e.Port))))
			}
		}
		return unmanaged
	})
	return acted || w.States[bridge] != before || w.nextTimer() == 0
}

func (w *world) nextTimer() time.Duration {
	next := time.Hour
	for _, timers := range w.Timers {
		next = slices.Min(append(slices.Collect(maps.Values(timers)), next))
	}
	return next
}

// wait passes the time to the next timer or round, and reports whether a timer came first.
func (w *world) wait() bool {
	toTimer, toRound := w.nextTimer(), 2*time.Second-w.Pause
	for _, timers := range w.Timers {
		for name := range timers {
			timers[name] -= min(toTimer, toRound)
		}
	}
	w.Pause += toTimer
	if toRound < toTimer {
		w.Pause = 0
	}
	return toTimer <= toRound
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
	tw.call(w, bridge, func(b model.Bridge, out *model.Outbox[note]) int {
		b.Kept = w.Kept[bridge]
		if bridge == 0 && (w.Damage["pass"] || w.Damage["swallow"]) {
			return unmanaged
		}
		return tw.protocol.Start(b, out)
	})
}

func (tw twin) overflows(w *world) bool {
	return slices.ContainsFunc(w.Queues, func(q []note) bool { return len(q) > tw.scenario.QueueCap })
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
		if !tw.overflows(w) {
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
		payer := map[bool]string{true: "plug", false: "repairs"}[e.Link == 0 && from.Left["plug"] > 0]
		try(from.Cut[e.Link], payer, func(w *world) { tw.rewire(w, func() { w.Cut[e.Link] = false }) })
	}
	up := from.States[0] != dead
	try(up, "one-way", func(w *world) { w.Damage["one-way"] = true })
	try(up, "drop", func(w *world) { w.Damage["drop"] = true })
	try(up, "priority", func(w *world) {
		w.Damage["priority"] = true
		tw.react(w, 0, model.Event[note]{Kind: model.Reconfigure})
	})
	for _, manner := range []string{"swallow", "pass"} {
		try(up, "no-stp", func(w *world) { w.Damage[manner], w.States[0] = true, unmanaged; clear(w.Timers[0]) })
	}
	for b, state := range from.States {
		try(state != dead, "bridges", func(w *world) {
			tw.rewire(w, func() { w.States[b] = dead })
			clear(w.Timers[b])
			if b == 0 && tw.scenario.Repairs == 0 {
				clear(w.Damage)
			}
		})
		try(state == dead, "repairs", func(w *world) { tw.rewire(w, func() { w.States[b] = 0 }); tw.powerOn(w, b) })
		try(state != dead, "hellos", func(w *world) { tw.react(w, b, model.Event[note]{Kind: model.Hello}) })
		try(state != dead && tw.scenario.EagerTimers, "", func(w *world) { tw.react(w, b, model.Event[note]{Kind: model.Tick}) })
		try(state != dead, "events", func(w *world) { tw.react(w, b, model.Event[note]{Kind: model.Command, Name: "go"}) })
		for name, left := range from.Timers[b] {
			quiet = quiet && left > 0
			try(left == 0 || tw.scenario.EagerTimers, "", func(w *world) {
				delete(w.Timers[b], name)
				tw.react(w, b, model.Event[note]{Kind: model.Timeout, Name: name})
			})
		}
	}
	try(quiet, "", func(w *world) {
		if w.Turn == 0 && w.wait() {
			return
		}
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
			"reorders": s.Reorders, "losses": s.Losses, "duplicates": s.Duplicates, "hellos": s.Hellos, "events": s.Events,
			"one-way": len(s.OneWay), "drop": len(s.DropBPDUs), "priority": len(s.ChangePriority), "no-stp": len(s.NoSTP), "plug": len(s.PlugIn),
		},
		Damage: map[string]bool{},
	}
	for range start.States {
		start.Timers, start.Kept = append(start.Timers, map[string]time.Duration{}), append(start.Kept, nil)
	}
	start.Cut[0] = s.PlugIn != nil
	for b := range start.States {
		tw.powerOn(start, b)
	}
	for _, end := range tw.Ends {
		if start.Cut[end.Link] {
			tw.react(start, end.Bridge, model.Event[note]{Kind: model.LinkDown, Port: end.Port})
		}
	}
	if tw.overflows(start) {
		return nil
	}
	census, seen := map[string]int{}, map[string]bool{fmt.Sprint(start): true}
	for queue := []*world{start}; len(queue) > 0; queue = queue[1:] {
		if len(seen) > most {
			return nil
		}
		census[strings.Trim(fmt.Sprint(queue[0].States), "[]")]++
		next := tw.successors(queue[0])
		if other := tw; tw.protocol.effects {
			other.way = 1
			next = append(next, other.successors(queue[0])...)
		}
		for _, w := range next {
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
			} else if view.Damage != nil && view.Damage.Unmanaged {
				view = &model.View{Limit: fmt.Sprint(unmanaged)}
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
		protocol := noisy{rapid.IntRange(0, 1000).Draw(t, "seed"), rapid.Bool().Draw(t, "effects")}
		links, _ := topology.Parse(rapid.SampledFrom([]string{"0-1", "0-1,1-2", "0-1,0-1", "0-0,0-1", "0-0"}).Draw(t, "links"))
		s := system.Scenario{Cold: true, FullRounds: true, Queue: rapid.IntRange(0, 2).Draw(t, "queue"), QueueCap: 2}
		changes := []func(){
			func() { s.LinkFailures++; s.Repairs++ }, func() { s.BridgeFailures++; s.Repairs++ }, func() { s.LinkFailures++ },
			func() { s.BridgeFailures++ }, func() { s.Losses++ }, func() { s.Duplicates++ }, func() { s.Hellos++ }, func() { s.Events++ },
			func() { s.EagerTimers = true }, func() { s.Unordered, s.Reorders = true, 0 }, func() { s.Unordered, s.Reorders = false, 1 },
			func() { s.OneWay = []string{"0:1"} }, func() { s.DropBPDUs = []string{"0:1"} }, func() { s.NoSTP = []string{"0"} },
			func() { s.ChangePriority = []string{"0=7"} }, func() { s.PlugIn = []string{"0:1"} },
		}
		for _, i := range rapid.SliceOfN(rapid.IntRange(0, len(changes)-1), 1, 2).Draw(t, "changes") {
			changes[i]()
		}
		want := twin{system.NewWiring(links), protocol, s, 0}.explore(600)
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
	info := model.Info{Name: "test", Timers: []string{"a", "b"}, Choices: []string{"way"}, Events: []string{"go"}}
	machine, _ := model.Define(info, func(model.Settings) model.Protocol[S, M] { return protocol }).Deterministic().Configure(nil)
	return machine
}
