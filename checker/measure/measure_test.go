package measure_test

import (
	"context"
	"errors"
	"maps"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker/measure"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

func newJob(t testing.TB, net, protocols string) measure.Job {
	t.Helper()
	parsed, err := topology.Parse(net)
	list, listErr := measure.ParseProtocols(protocols)
	if err := errors.Join(err, listErr); err != nil {
		t.Fatal(err)
	}
	return measure.Job{Topology: parsed, Catalogue: algorithms.All(), Protocols: list}
}

func run(t testing.TB, job measure.Job) []measure.Result {
	t.Helper()
	report, err := measure.Run(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	return report.Results
}

func near(a, b float64) bool { return math.Abs(a-b) < 1e-9 }

func TestFiguresThatCanBeCounted(t *testing.T) {
	for _, c := range []struct {
		network, protocol             string
		pathLength, throughput, turns float64 // -1 where ties decide
	}{
		{"hypercube:4", "updown", 32.0 / 15, -1, 0.25},
		{"hypercube:4", "rstp", 49.0 / 15, -1, 148.0 / 192}, // 0.771
		// Each link of the ring carries 6 flows. The tree is a line, whose middle links carry 12.
		{"ring:5", "shortest", 1.5, 1, 0},
		{"ring:5", "amstp", 1.5, 1, 0},
		{"ring:5", "rstp", 2, 0.5, 0.4},
		// One turn is prohibited, so the two flows that would make it take a hop more.
		{"ring:5", "updown", 1.6, 0.75, 0.2},
		{"ring:5", "tp", 1.6, 0.75, 0.2},
		// Either way, that turn leads onto the branch of 3 of the 5 destinations.
		{"ring:5", "hurp", 1.5, 1, (0.4 + 0.4) / 10},
		{"0-1,1-2,3-4", "hurp", 10.0 / 8, 1, 0},
		// AMSTP avoids the dear link, and shortest paths count hops.
		{"0-1,1-2,2-0=5", "amstp", 8.0 / 6, 0.5, 0},
	} {
		r := run(t, newJob(t, c.network, c.protocol))[0]
		if !near(r.PathLength.Mean, c.pathLength) || !near(r.ProhibitedTurns.Mean, c.turns) || r.Lost != nil ||
			c.throughput >= 0 && !near(r.Throughput.Mean, c.throughput) {
			t.Errorf("%+v: got %+v", c, r)
		}
	}
}

func TestLoadsByDirectionAndTiesByID(t *testing.T) {
	for _, c := range []struct {
		byDirection, tiesByID bool
		bottleneck            float64
	}{
		// The tree's middle link carries 4 flows each way. By port, the four flows across the square
		// all go round one way, so each link has 3 that way and 1 back.
		{false, false, 8.0 / 4},
		{true, false, 4.0 / 3},
		// By id, they all use the link 0-1, which has 3 each way.
		{false, true, 8.0 / 6},
		{true, true, 4.0 / 3},
	} {
		job := newJob(t, "ring:4", "rstp")
		for i := range job.Topology.Links {
			job.Topology.Links[i].A.Port, job.Topology.Links[i].B.Port = 1, 2
		}
		job.ByDirection, job.TiesByID = c.byDirection, c.tiesByID
		if r := run(t, job)[0]; !near(r.Bottleneck.Mean, c.bottleneck) || !near(r.Throughput.Mean, 1/c.bottleneck) {
			t.Errorf("%+v: got %+v", c, r)
		}
	}
}

func TestEveryRootIsTheMeanOfSingleRoots(t *testing.T) {
	job := newJob(t, "0-1,1-2,2-3,3-0,1-3,3-4,4-0,5-6,6-7,7-5", "hurp")
	var sum float64
	for _, bridge := range job.Topology.Bridges {
		single := job
		single.Roots = measure.ElectedRoot
		single.Topology, _ = job.Topology.WithRoot(bridge.Name)
		sum += run(t, single)[0].ProhibitedTurns.Mean
	}
	if all := run(t, job)[0].ProhibitedTurns; !near(all.Mean, sum/8) || all.Min == all.Max {
		t.Errorf("got %+v, want a range around %v", all, sum/8)
	}
}

func TestWellConnectedRootsHaveAtLeastTheMeanDegree(t *testing.T) {
	job := newJob(t, "0-1,1-2,1-3,2-3", "rstp")
	job.Roots = measure.WellConnectedRoots
	if n := run(t, job)[0].PathLength.Count; n != 3 {
		t.Errorf("%d roots, want 3", n)
	}
}

func TestWorkersMakeNoDifferenceAndTheSeedDoes(t *testing.T) {
	job := newJob(t, "waxman:30,4", "shortest")
	job.Protocols, job.MaxRoots, job.Flows, job.Workers = measure.DefaultProtocols(), 9, 4, 1
	alone := run(t, job)
	job.Workers = 5
	if !reflect.DeepEqual(alone, run(t, job)) {
		t.Error("the figures depend on the workers")
	}
	job.Seed++
	if reflect.DeepEqual(alone, run(t, job)) {
		t.Error("the figures do not depend on the seed")
	}
}

func TestLimitsAreRaisedUnlessSet(t *testing.T) {
	job := newJob(t, "ring:44", "updown,amstp")
	job.Roots = measure.ElectedRoot
	computed := run(t, job)
	if want := map[string]int{"levels": 22, "max-age": 22, "infinity": 43}; !maps.Equal(computed[0].Raised, want) {
		t.Errorf("raised %v, want %v", computed[0].Raised, want)
	}
	job.Simulate = true
	for i, r := range run(t, job) {
		r.Simulated = false
		if !reflect.DeepEqual(r, computed[i]) {
			t.Errorf("converged to %+v, but computed %+v", r, computed[i])
		}
	}
	job = newJob(t, "line:5", "updown:infinity=4")
	job.Roots = measure.ElectedRoot
	r := run(t, job)[0]
	if !r.Simulated || r.Limit != "infinity=4" || r.Undelivered.Mean != 2 || *r.Lost != (measure.Flow{From: "4", To: "0", Root: "0"}) {
		t.Errorf("the two ends should not reach each other: %+v", r)
	}
}

func TestPortsThatFitNoAddressAreReported(t *testing.T) {
	for net, want := range map[string]bool{"leafspine:63x1": false, "leafspine:64x1": true} {
		job := newJob(t, net, "hurp,rstp")
		job.Roots = measure.ElectedRoot
		if r := run(t, job); r[0].WideAddresses != want || r[1].WideAddresses {
			t.Errorf("%s: %+v", net, r)
		}
	}
}

// firstPort is a user's protocol that sends every frame out of port 1, or panics.
type firstPort struct {
	Self   model.BridgeID
	Panics bool
}

func (p firstPort) Start(model.Bridge, *model.Outbox[int]) int                       { return 0 }
func (p firstPort) Step(model.Bridge, int, model.Event[int], *model.Outbox[int]) int { return 0 }

func (p firstPort) View(b model.Bridge, _ int) model.View {
	return model.View{Plane: firstPort{b.ID, p.Panics}}
}

func (p firstPort) Forward(f model.Frame, _ model.Port) model.Decision {
	if p.Panics {
		panic("no table")
	}
	if f.Bridge == p.Self {
		return model.Decision{Deliver: true}
	}
	return model.Decision{Port: 1}
}

func TestAUsersProtocol(t *testing.T) {
	job, protocol := newJob(t, "line:3", "first-port"), firstPort{}
	job.Catalogue = model.Catalogue{model.Define(model.Info{Name: "first-port"}, func(model.Settings) model.Protocol[int, int] { return protocol })}
	// Frames for bridge 2 loop between 0 and 1.
	if r := run(t, job)[0]; !r.Simulated || r.Undelivered.Mean != 2 || r.Lost.To != "2" || !near(r.PathLength.Mean, 5.0/4) {
		t.Errorf("got %+v", r)
	}
	protocol.Panics = true
	_, err := measure.Run(t.Context(), job)
	if _, faulty := errors.AsType[*network.Fault](err); !faulty {
		t.Errorf("got %v, want a fault", err)
	}
}

func TestAStoppedRunReportsTheRootsThatItFinished(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	job := newJob(t, "ring:8", "hurp")
	job.Workers, job.Progress = 1, func(done float64) {
		if done >= 0.25 {
			stop()
		}
	}
	if report, err := measure.Run(ctx, job); !errors.Is(err, context.Canceled) || report.Roots != 2 || report.Planned != 8 {
		t.Errorf("got %+v and %v", report, err)
	}
}

func TestBadProtocolsAreNamed(t *testing.T) {
	for protocols, want := range map[string]string{"tbpt": "tbtp", "tp:k=1": "no options", "hurp:k=0": "option k", "tre:k=1": `"k"`} {
		if _, err := measure.Run(t.Context(), newJob(t, "ring:3", protocols)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", protocols, err)
		}
	}
}

func TestAnEdgeProtocolIsMeasuredOnItsCoreAlone(t *testing.T) {
	job := newJob(t, "ring:4", "hurba,hurp")
	if r := run(t, job); !near(r[0].ProhibitedTurns.Mean, r[1].ProhibitedTurns.Mean) || r[0].Throughput != r[1].Throughput {
		t.Errorf("hurba's core should be hurp: %+v", r)
	}
	job.Topology.Bridges[2].Kind = edge.Legacy
	if _, err := measure.Run(t.Context(), job); err == nil || !strings.Contains(err.Error(), "legacy") {
		t.Errorf("got %v", err)
	}
}

func TestAFormulaFollowsTheDeclarationAndNotTheName(t *testing.T) {
	job := newJob(t, "line:3", "rstp")
	job.Catalogue = model.Catalogue{model.Define(model.Info{Name: "rstp"}, func(model.Settings) model.Protocol[int, int] { return firstPort{} })}
	if r := run(t, job)[0]; !r.Simulated || r.Lost == nil {
		t.Errorf("a protocol was taken for its namesake: %+v", r)
	}
	job.Catalogue[0] = job.Catalogue[0].WithFormula("spanning-tree")
	if r := run(t, job)[0]; r.Simulated || r.Lost != nil {
		t.Errorf("its formula was not used: %+v", r)
	}
	for formula, want := range map[string]string{"spanning": "unknown formula", "up-down": "lacks its option metric"} {
		job.Catalogue[0] = job.Catalogue[0].WithFormula(formula)
		if _, err := measure.Run(t.Context(), job); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", formula, err)
		}
	}
}
