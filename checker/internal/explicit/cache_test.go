package explicit

import (
	"fmt"
	"maps"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/algorithms/elect"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/checker/internal/toy"
	"github.com/loopfree/loopfree/internal/plain"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

// ripple counts the messages that a failure sets off. Its views do not tell which link it was.
type ripple struct{}

func (ripple) Start(model.Bridge, *model.Outbox[int]) int { return 0 }

func (ripple) Step(b model.Bridge, heard int, e model.Event[int], out *model.Outbox[int]) int {
	if e.Kind != model.LinkDown && e.Kind != model.Receive || heard == 3 {
		return heard
	}
	for _, p := range b.Ports {
		out.Send(p.Port, 0)
	}
	return heard + 1
}

func (ripple) View(_ model.Bridge, heard int) model.View {
	return model.View{Limit: fmt.Sprint(heard / 2), Tree: model.Tree{Cost: uint32(heard)}}
}

func TestTheCacheHidesNoSnapshotFromAProperty(t *testing.T) {
	defer func(from int) { cacheFrom = from }(cacheFrom)
	definition := model.Define(model.Info{Name: "ripple"}, func(model.Settings) model.Protocol[int, int] { return ripple{} })
	q := toy.Ask(t, toy.Configure(t, model.Catalogue{definition}, "ripple"), "0-1,1-2,2-0,0-1", system.DefaultScenario())
	q.Workers = 1
	for _, lens := range []system.Lens{system.PlanesOnly, system.WholeViews} {
		var shown []map[string]bool
		for _, cacheFrom = range []int{1, math.MaxInt} {
			snapshots := map[string]bool{}
			q.Properties = invariants.Catalogue{{Lens: lens, Check: func(s *system.Snapshot) *invariants.Violation {
				snapshots[plain.Key(s.Views)+plain.Key(s.Working)] = true
				return nil
			}}}
			Search(t.Context(), q)
			shown = append(shown, snapshots)
		}
		if !maps.Equal(shown[0], shown[1]) || len(shown[1]) < 20 {
			t.Errorf("lens %d: %d snapshots with the cache, and %d without", lens, len(shown[0]), len(shown[1]))
		}
	}
}

func TestAHalfLooksDifferentWithEachLinkDown(t *testing.T) {
	q := toy.Ask(t, toy.Protocol{States: 1, Messages: 1}.Machine(), "0-1,0-1", system.DefaultScenario())
	e := newEngine(t.Context(), q)
	defer e.release()
	w, looks := e.worker(0), map[uint32]bool{}
	w.cache = e.newCache()
	looks[w.look(q.System, 0)] = true
	for link := range int32(2) {
		if err := w.runner.Do(w.state, system.Action{Kind: system.FailLink, At: link}); err != nil {
			t.Fatal(err)
		}
		looks[w.look(q.System, 0)] = true
		w.runner.Undo(w.state)
	}
	if len(looks) != 3 {
		t.Errorf("%d looks", len(looks))
	}
}

func TestPairTableForgetsButNeverErrs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		table, want := pairTable{entries: make([]pairEntry, 2)}, map[[2]uint32]uint32{}
		number := rapid.Uint32Range(0, 40)
		for value := range uint32(60) {
			first, second := number.Draw(t, "first"), number.Draw(t, "second")
			stored, was := want[[2]uint32{first, second}]
			if got, ok := table.get(first, second); ok && (!was || got != stored) {
				t.Fatalf("%d and %d give %d", first, second, got)
			}
			table.put(first, second, value)
			want[[2]uint32{first, second}] = value
			if got, ok := table.get(first, second); !ok || got != value {
				t.Fatal("the latest pair is lost")
			}
		}
	})
}

func TestOneOfManySearchesWaitsWithoutItsCache(t *testing.T) {
	q := toy.Ask(t, toy.Configure(t, model.Catalogue{elect.Definition()}, "elect"), "ring:4", system.Scenario{Cold: true})
	q.Workers, q.OneOfMany = 1, true
	want, waits := Search(t.Context(), q).States, 0
	var e *engine
	q.MaxStates, q.More = 100, func(search.Answer) uint64 {
		waits++
		if e.workers[0].cache != nil {
			t.Error("it waits with its cache")
		}
		return 2 * e.MaxStates
	}
	e = newEngine(t.Context(), q)
	defer e.release()
	e.Try(e.decide)
	if int64(e.states.length) != want.Int64() || waits < 3 {
		t.Errorf("%d states after %d waits, and %v without", e.states.length, waits, want)
	}
}
