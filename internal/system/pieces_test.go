package system_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// assemble does a bridge's step from its pieces. It reports whether all queues kept to their cap.
func assemble(t *rapid.T, sys *system.System, p *system.Pieces, s system.State, a system.Action) (fits bool) {
	in := system.Input{Bridge: int(a.At), End: -1, Event: model.Tick}
	if a.Kind == system.Overtake || a.Kind == system.ExtraHello {
		s[sys.ControlSlot()], in.Event = p.Paid(s, a), model.Hello
	}
	if a.Kind != system.ExtraHello && a.Kind != system.ExtraTick {
		in, s[a.At] = p.Take(s[a.At], a)
	}
	next, sent, err := p.React(s[sys.BridgeSlot(in.Bridge)], in)
	if err != nil {
		t.Fatal(err)
	}
	s[sys.BridgeSlot(in.Bridge)] = next
	for _, message := range sent {
		s[message.End], fits = p.Push(s[message.End], message.Message)
		if !fits {
			return false
		}
	}
	return true
}

func TestPiecesMakeUpDo(t *testing.T) {
	machine, _ := algorithms.All().Configure("rstp", nil)
	links, _ := topology.Parse("0-1,0-1,1-2,2-2")
	rapid.Check(t, func(t *rapid.T) {
		sys, err := system.New(context.Background(), system.Setup{Machine: machine, Topology: links, Scenario: system.Scenario{
			Cold: true, LinkFailures: 2, BridgeFailures: 1, Repairs: 2, Reorders: 2, Losses: 1, Duplicates: 1, Hellos: 3, EagerTimers: true,
			Queue: rapid.IntRange(0, 2).Draw(t, "queue"), QueueCap: 3, Unordered: rapid.Bool().Draw(t, "unordered"),
		}})
		if err != nil {
			t.Fatal(err)
		}
		runner, p, s := sys.NewRunner(), sys.NewPieces(), sys.Start()
		for range 30 {
			var offered []system.Action
			for end := range sys.Ends {
				offered = append(offered, p.Offers(end, s[end])...)
			}
			if offered == nil != runner.Quiet(s) || offered != nil && !slices.Equal(offered, runner.Progress(s, nil)) {
				t.Fatalf("the queues offer %v", offered)
			}
			a, want := rapid.SampledFrom(runner.Enabled(s, nil)).Draw(t, "action"), slices.Clone(s)
			fits := !errors.Is(runner.Do(want, a), system.ErrQueueCap)
			switch got := slices.Clone(s); a.Kind {
			case system.Round:
			case system.Deliver, system.Notice, system.Overtake, system.ExtraHello, system.ExtraTick:
				if assemble(t, sys, p, got, a) != fits || fits && !slices.Equal(got, want) {
					t.Fatalf("%v gives %v, and its pieces %v", a, want, got)
				}
			default:
				for slot := range sys.ControlSlot() {
					if want[slot] != s[slot] && !slices.Contains(p.Touches(a), slot) {
						t.Fatalf("%v changes slot %d", a, slot)
					}
				}
			}
			if breaks := a.Kind >= system.FailLink && a.Kind <= system.RepairBridge; breaks != (p.Failed(want) != p.Failed(s)) {
				t.Fatalf("after %v the failures are %q", a, p.Failed(want))
			}
			if fits {
				s = want
			}
		}
	})
}
