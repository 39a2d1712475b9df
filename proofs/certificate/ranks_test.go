package certificate

import (
	"bytes"
	"compress/flate"
	"errors"
	"fmt"
	"io"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// spoilt is a data plane with one wrong decision.
type spoilt struct {
	model.DataPlane
	frame    model.Frame
	decision model.Decision
}

func (p spoilt) Forward(f model.Frame, in model.Port) model.Decision {
	if f == p.frame {
		return p.decision
	}
	return p.DataPlane.Forward(f, in)
}

func drawConverged(t *rapid.T) (system.Setup, *system.Snapshot) {
	protocol := rapid.SampledFrom([]string{"elect", "rstp", "cstp", "updown", "hurp", "tre+", "amstp"}).Draw(t, "protocol")
	links := rapid.SampledFrom([]string{"ring:5", "mesh:2x3", "0-1,1-2,2-0,3-4", "0-1,0-1,1-1,1-2"}).Draw(t, "links")
	setup := setUp(protocol, links, system.Scenario{Queue: 2, DropUTurns: rapid.Bool().Draw(t, "drop")})
	bridge := rapid.IntRange(0, len(setup.Topology.Bridges)-1)
	switch rapid.IntRange(0, 3).Draw(t, "oddity") {
	case 1:
		setup.Topology.Bridges[bridge.Draw(t, "transit")].Transit = true
	case 2:
		setup.Scenario.FailBridges = []string{fmt.Sprint(bridge.Draw(t, "failed"))}
	}
	s := must(system.Converge(t.Context(), setup))
	if at := bridge.Draw(t, "spoilt"); s.Views[at] != nil && rapid.Bool().Draw(t, "spoil") {
		s.Views[at].Plane = spoilt{s.Views[at].Plane, rapid.SampledFrom(invariants.Traffic(s)).Draw(t, "frame"), model.Decision{
			Deliver: rapid.Bool().Draw(t, "deliver"), Port: model.Port(rapid.IntRange(0, len(s.Bridges[at].Ports)).Draw(t, "port")),
		}}
	}
	return setup, s
}

func TestRanksAgreeWithTheProperties(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		setup, s := drawConverged(t)
		var holding []string
		for _, p := range []invariants.Property{
			invariants.ConvergedLoopFree(), invariants.Connectivity(), invariants.DeadlockFree(), invariants.DeadlockFreeWithBroadcasts(),
		} {
			if p.Check(s) == nil {
				holding = append(holding, p.Name)
			}
		}
		c, err := OfConverged(t.Context(), setup, s)
		switch {
		case !slices.Contains(holding, "converged-loop-free") || !slices.Contains(holding, "connectivity"):
			if !errors.Is(err, ErrUnprovable) {
				t.Fatalf("only %v hold, but the error is %v", holding, err)
			}
		case err != nil:
			t.Fatal(err)
		case !slices.Equal(c.Properties, holding):
			t.Fatalf("it covers %v, and %v hold", c.Properties, holding)
		}
	})
}

func ranked(t testing.TB, protocol, links string) *Certificate {
	setup := setUp(protocol, links, system.Scenario{Queue: 2})
	return must(OfConverged(t.Context(), setup, must(system.Converge(t.Context(), setup))))
}

func editRanks(edit func([]byte) []byte) func(*Certificate) {
	return func(c *Certificate) {
		var packed bytes.Buffer
		w := must(flate.NewWriter(&packed, flate.BestSpeed))
		must(w.Write(edit(must(io.ReadAll(flate.NewReader(bytes.NewReader(c.Ranks)))))))
		must(0, w.Close())
		c.Ranks = packed.Bytes()
	}
}

func TestChangedRanksAreRejected(t *testing.T) {
	if r := recheck(t, ranked(t, "updown", "ring:5")); r.Rejection != "" || !slices.Contains(r.Covered, "deadlock-free") {
		t.Fatalf("rejection %q, covered %v", r.Rejection, r.Covered)
	}
	for name, test := range map[string]struct {
		change func(*Certificate)
		reason string
	}{
		"a rank removed":   {editRanks(func(r []byte) []byte { return bytes.Replace(r, []byte{1}, []byte{0}, 1) }), "does not fall"},
		"a rank lowered":   {editRanks(func(r []byte) []byte { return bytes.Replace(r, []byte{2}, []byte{1}, 1) }), "does not fall"},
		"cut short":        {editRanks(func(r []byte) []byte { return r[:len(r)-1] }), "too few"},
		"one more":         {editRanks(func(r []byte) []byte { return append(r, 0) }), "too many"},
		"a flat order":     {func(c *Certificate) { clear(c.Order) }, "order of links"},
		"no order":         {func(c *Certificate) { c.Order = nil }, "its order"},
		"another protocol": {func(c *Certificate) { c.Protocol, c.Options = "cstp", nil }, "does not fall"},
		"another option":   {func(c *Certificate) { c.Options["levels"] = "1" }, ""},
		"more failures":    {func(c *Certificate) { c.Scenario.LinkFailures = 3 }, "those of a search"},
		"races":            {func(c *Certificate) { c.Scenario.AnyHellos = true }, "those of a search"},
		"a cold start":     {func(c *Certificate) { c.Scenario.Cold = true }, "those of a search"},
		"slices":           {func(c *Certificate) { c.Sliced = true }, "those of a search"},
		"another network":  {func(c *Certificate) { c.Topology = must(topology.Parse("0-2,2-4,4-1,1-3,3-0")) }, "does not fall"},
	} {
		t.Run(name, func(t *testing.T) {
			c := ranked(t, "updown", "ring:5")
			test.change(c)
			wantRejected(t, c, test.reason)
		})
	}
}

func TestRanksCoverOnlyWhatTheyShow(t *testing.T) {
	c := ranked(t, "amstp", "ring:5") // Shortest paths round a ring can deadlock.
	c.Properties = append(c.Properties, "loop-free")
	r := recheck(t, c)
	if !slices.Equal(r.Covered, []string{"converged-loop-free", "connectivity"}) || !slices.Equal(r.Uncovered, []string{"loop-free"}) {
		t.Errorf("covered %v, uncovered %v", r.Covered, r.Uncovered)
	}
}

func TestRanksOfANetworkWithoutHostsAreFlagged(t *testing.T) {
	c := ranked(t, "updown", "ring:3")
	if r := recheck(t, c); len(r.Vacuous) > 0 {
		t.Errorf("with hosts, %v are vacuous", r.Vacuous)
	}
	for i := range c.Topology.Bridges {
		c.Topology.Bridges[i].Transit = true
	}
	editRanks(func([]byte) []byte { return nil })(c)
	if r := recheck(t, c); r.Rejection != "" || len(r.Vacuous) != len(r.Covered) {
		t.Errorf("rejection %q, covered %v, vacuous %v", r.Rejection, r.Covered, r.Vacuous)
	}
}

func TestRanksStateAnUnusualQueue(t *testing.T) {
	c := ranked(t, "updown", "ring:3")
	c.Scenario.Queue = 1
	if r := recheck(t, c); !slices.Contains(r.Bounds, "queue 1") {
		t.Errorf("rejection %q, bounds %v", r.Rejection, r.Bounds)
	}
}

func TestRanksRefuseEncapsulation(t *testing.T) {
	setup := setUp("hurba", "ring:3", system.Scenario{Queue: 2})
	if _, err := OfConverged(t.Context(), setup, must(system.Converge(t.Context(), setup))); !errors.Is(err, ErrUnprovable) {
		t.Errorf("got %v, want no certificate", err)
	}
}
