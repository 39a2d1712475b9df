package switches

import (
	"strings"
	"testing"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/device"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

var onOVS = Options{On: "ovs", ReplyTimeout: patience}

func TestOpenVSwitchLoopsWhenItsRootIsCutOff(t *testing.T) {
	t.Parallel()
	fuzzed := fuzz(t, fuzzJob(triangleWithTail, rootsLinkFails, 50, "loop-free"), onOVS)
	c := fuzzed.FirstCounterexample()
	if c == nil || len(c.Actions) > 20 {
		t.Fatalf("%+v", fuzzed.Properties)
	}
	expectSameAgain(t, c, onOVS)

	job := fuzzed.Job
	b := must(open(t.Context(), job, onOVS))
	defer b.device.Close()
	// Broadcast returns how often one that bridge 1 hears on port 2 comes back there, up to 5.
	broadcast := func(s *session) (laps int) {
		frame := device.Frame("\xff\xff\xff\xff\xff\xff\x02\x00\x00\x00\xaa\xaa\x88\xb5" + strings.Repeat("\x00", 46))
		first := s.sys.EndAt(1, 2)
		for arrivals := []int{first}; len(arrivals) > 0 && laps < 5; arrivals = arrivals[1:] {
			at := s.sys.Ends[arrivals[0]]
			reply := must(b.device.Do(t.Context(), device.Request{Op: device.Receive, Bridge: s.sys.Name(at.Bridge), Port: at.Port, Frame: frame}))
			for _, sent := range reply.Bridges[s.sys.Name(at.Bridge)].Sent {
				from := s.sys.Ends[s.sys.EndAt(at.Bridge, sent.Port)]
				if sent.Frame == frame && s.Run().Last().Working[from.Link] {
					arrivals = append(arrivals, from.Peer)
				}
				if sent.Frame == frame && from.Peer == first {
					laps++
				}
			}
		}
		return laps
	}
	for steps, want := range map[int]int{len(c.Actions) - 1: 0, len(c.Actions): 5} {
		s := must(b.begin(t.Context(), job.Topology, nil))
		if err := s.play(c.Actions[:steps]); err != nil {
			t.Fatal(err)
		}
		if laps := broadcast(s); laps != want {
			t.Errorf("after %d steps a real broadcast makes %d laps, want %d", steps, laps, want)
		}
	}
}

func TestARingOfOpenVSwitchesDoesNotLoop(t *testing.T) {
	t.Parallel()
	fuzzed := fuzz(t, fuzzJob("ring:4", network.Scenario{LinkFailures: 1}, 3), onOVS)
	if fuzzed.Verdict != checker.NotFound || fuzzed.Coverage.Converged != 3 {
		t.Errorf("%+v after %+v", fuzzed.Properties, fuzzed.Coverage)
	}
}

func TestOpenVSwitchPartsFromTheModelsLoopAndHasItsOwn(t *testing.T) {
	t.Parallel()
	r := replay(t, modelTrace(t, triangleWithTail, rootsLinkFails, nil), 20, onOVS)
	if r.Verdict != checker.Violated || r.Departure == nil {
		t.Errorf("%s: %v", r.Verdict, r.Departure)
	}
}

func TestALoopOfItsModelHappensOnOpenVSwitchStepForStep(t *testing.T) {
	t.Parallel()
	trace := modelTrace(t, "0-1,0-2,1-2,1-3,1-4,2-3,3-4", rootsLinkFails, model.Settings{"like": "ovs"})
	if r := replay(t, trace, 0, onOVS); r.Verdict != checker.Violated || r.Departure != nil || len(r.Run.Actions) != 5 {
		t.Errorf("%s after %d steps: %v", r.Verdict, len(r.Run.Actions), r.Departure)
	}
}
