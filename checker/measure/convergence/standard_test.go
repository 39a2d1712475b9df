package convergence

import (
	"math"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// The cases in this file are worked out from clause 17 of IEEE 802.1D-2004, with these times.
const (
	ms         = time.Millisecond
	delay      = 3 * ms
	processing = 1 * ms
	detect     = 20 * ms
	hello      = 2 * time.Second

	// noticed is when the ends of a failed link have acted, and hop the time from one bridge's act to the next's.
	noticed = detect + processing
	hop     = delay + processing

	triangle = "0-1,0-2,1-2"
)

var standard = Timing{LinkDelay: delay, Processing: processing, Detection: detect, Hello: hello, HoldCount: 6, Phases: 1}

// prepare returns a run in which bridge i's timers next fire 500 + 20i ms after the failure of a link.
func prepare(t *testing.T, d model.Definition, network, link string, timing Timing) (*run, system.Failure) {
	t.Helper()
	machine, err := d.Configure(nil)
	must(t, err)
	wired, err := topology.Parse(network)
	must(t, err)
	failed, err := wired.FindLink(link)
	must(t, err)
	start, err := system.NewStepper(t.Context(), system.Setup{Machine: machine, Topology: wired, Sampling: true})
	must(t, err)
	var phases []time.Duration
	for bridge := range wired.Bridges {
		phases = append(phases, phase(bridge))
	}
	return newRun(start, timing, phases), system.Failure{Links: []int{failed}}
}

func phase(bridge int) time.Duration { return 500*ms + time.Duration(bridge)*20*ms }

func builtIn(name string) model.Definition {
	all := algorithms.All()
	return all[slices.IndexFunc(all, func(d model.Definition) bool { return d.Name == name })]
}

func fail(t *testing.T, d model.Definition, network, link string, timing Timing) Outcome {
	t.Helper()
	r, failure := prepare(t, d, network, link, timing)
	o, err := r.through(t.Context(), failure)
	must(t, err)
	return o
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func expect(t *testing.T, o Outcome, want map[Figure]float64) {
	t.Helper()
	for f, x := range want {
		if got := o.Figures[f]; got != x && !(math.IsNaN(got) && math.IsNaN(x)) {
			t.Errorf("%s is %v, want %v", f, got, x)
		}
	}
}

// Bridge 2's alternate port becomes its root port and forwards at once, since the old one is disabled
// (17.29.2). It tells 1 of the topology change, and 1 tells 0. Then each link has one designated port's hello.
func TestAnAlternatePortTakesOverAsSoonAsTheFailureIsNoticed(t *testing.T) {
	expect(t, fail(t, builtIn("rstp"), triangle, "0,2", standard), map[Figure]float64{
		Converge: noticed.Seconds(), CutOff: noticed.Seconds(), Loop: 0, Triggered: 2, Periodic: 2, Routes: 1, Neighbours: 0, Instances: 0,
	})
}

func TestTheLossOfABlockedLinkCutsNobodyOff(t *testing.T) {
	expect(t, fail(t, builtIn("rstp"), triangle, "1,2", standard), map[Figure]float64{Converge: noticed.Seconds(), CutOff: 0, Triggered: 0})
}

// In a ring of 2k+1, bridge 1's claim to be root takes k hops to the alternate port. Proposals take k hops
// back, each bridge blocking its old root port, and the last agreement takes one more: 2k+1 hops.
func TestTheHandshakeTakesOneHopForEachBridgeOfARing(t *testing.T) {
	for _, n := range []int{3, 5, 9, 15} {
		want := (noticed + time.Duration(n)*hop).Seconds()
		expect(t, fail(t, builtIn("rstp"), "ring:"+strconv.Itoa(n), "0,1", standard), map[Figure]float64{Converge: want, CutOff: want, Loop: 0})
	}
}

// Bridge 1 spends its one credit on its claim to be root, so its agreement waits for its next second.
func TestTheHoldCountDelaysAnAgreementToTheNextSecond(t *testing.T) {
	timing := standard
	timing.HoldCount = 1
	for _, name := range []string{"rstp", "amstp"} {
		expect(t, fail(t, builtIn(name), triangle, "0,1", timing), map[Figure]float64{CutOff: (phase(1) + hop).Seconds()})
	}
	// NRSTP's trees each have a count, and their BPDUs then queue at the receiver.
	if got := fail(t, builtIn("nrstp"), triangle, "0,1", timing).Figures[CutOff]; got < (phase(1) + hop).Seconds() {
		t.Errorf("nrstp is cut off for only %v s", got)
	}
}

// The root's last hello reaches 2 just after phase(0) - hello. Of 2's ticks, the first comes 40 ms
// after that hello, and the fourth, three hello times later, ages the information out (17.21.23).
func TestInformationAgesOutAfterThreeHelloTimesIfNobodyNotices(t *testing.T) {
	timing := standard
	timing.Detection = time.Minute
	aged := phase(2) - hello + 3*hello + processing
	expect(t, fail(t, builtIn("rstp"), triangle, "0,2", timing), map[Figure]float64{
		CutOff: aged.Seconds(), Converge: (time.Minute + processing).Seconds(), Loop: 0,
	})
}

// The root is cut off from the triangle 1, 2, 3. Bridge 3 still holds its information at age 3, which then goes
// round by 1 and 2, a hop older at each, until bridge 2 holds it at the max age of 20.
func TestTheHoldCountSlowsTheCountToMaxAge(t *testing.T) {
	// One hop takes the news to 3, and 17 more the age from 3 to 20. At each, another event may be in hand.
	const hops = 1 + 20 - 3
	if got, least := timeToMaxAge(t, 0), noticed+hops*hop; got < least || got > least+hops*processing {
		t.Errorf("without a hold count it takes %v, want a little over %v", got, least)
	}
	// Bridge 1 has spent its one credit on its claim to be root. So each lap waits for its next second, and
	// bridge 2 gets the ages 5, 8, 11, 14, 17 and 20 a second apart.
	if got, want := timeToMaxAge(t, 1), phase(1)+5*time.Second+hop; got != want {
		t.Errorf("with a hold count of 1 it takes %v, want %v", got, want)
	}
}

func timeToMaxAge(t *testing.T, holdCount int) time.Duration {
	timing := standard
	timing.HoldCount = holdCount
	r, failure := prepare(t, builtIn("rstp"), "0-1,1-2,1-3,2-3", "0,1", timing)
	must(t, r.advance(t.Context(), 0))
	must(t, r.fail(failure))
	atMaxAge := func(route model.Route) bool { return route.Hops == route.MaxHops }
	for r.agenda.now < time.Minute && !slices.ContainsFunc(r.Views[2].Routes, atMaxAge) {
		must(t, r.advance(t.Context(), r.agenda.now+ms))
	}
	return r.meter.lastChange
}
