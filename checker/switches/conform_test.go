package switches

import (
	"bytes"
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/model"
)

func conform(t *testing.T, like string, runs []byte) *Conformance {
	t.Helper()
	c, err := Conform(t.Context(), machine(model.Settings{"like": like}), "runs", runs)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// The files are of version 1, and must be read in every release. They were recorded from Open vSwitch 3.1.0 and from
// the state machines of mstpd, and have timers, repairs, parallel links and a self-loop.
func TestEachImplementationsRunsAgreeOnlyWithItsOwnModel(t *testing.T) {
	for _, by := range []string{"ovs", "mstpd"} {
		for _, like := range []string{"ovs", "mstpd", "none"} {
			c := conform(t, like, must(os.ReadFile("testdata/"+by+"-v1.jsonl")))
			if all := c.Agreeing == c.Runs && c.SameStates == c.Steps && c.SameBPDUs == c.Steps; all != (like == by) || c.Steps < 100 {
				t.Errorf("the runs of %s against like=%s: %+v", by, like, c)
			}
		}
	}
}

func TestTheSixtyRunsOfMstpd(t *testing.T) {
	runs, err := os.ReadFile("../../../shared/rstp/mstpd-runs.jsonl")
	if err != nil {
		t.Skip("the recorded runs are not beside the checkout:", err)
	}
	if c := conform(t, "mstpd", runs); c.Runs != 60 || c.Agreeing != 60 {
		t.Errorf("%+v", c)
	}
	if c := conform(t, "none", runs); c.Agreeing == 0 || c.Agreeing == 60 {
		t.Errorf("the default agrees with %d", c.Agreeing)
	}
}

func firstRun() []byte {
	line, _, _ := bytes.Cut(must(os.ReadFile("testdata/ovs-v1.jsonl")), []byte("\n"))
	return line
}

func TestEveryEditIsFoundAtItsStep(t *testing.T) {
	steps := must(parseRecording(firstRun())).Steps
	for name, edit := range map[string]func(e *event) bool{
		"a state": func(e *event) bool {
			e.Then.Ports[1] = "backup learning"
			return true
		},
		"a cost": func(e *event) bool {
			*e.Then.Cost++
			return true
		},
		"the loop": func(e *event) bool {
			e.Loop = new(true)
			return true
		},
		"the hello time": func(e *event) bool {
			for i, sent := range e.Sent {
				e.Sent[i].Frame = sent.Frame[:48] + "\x09" + sent.Frame[49:]
			}
			return len(e.Sent) > 0
		},
		"a burst for a hello": func(e *event) bool {
			e.Sent = slices.Repeat(e.Sent, 4)
			return e.Event == "second" && len(e.Sent) > 0 && e.Sent[len(e.Sent)-1].Port > 1
		},
		"a BPDU left out": func(e *event) bool {
			sends := e.Event == "receive" && len(e.Sent) > 0 && e.Sent[0].Port == e.Port
			e.Sent = e.Sent[min(1, len(e.Sent)):]
			return sends
		},
	} {
		edits := 0
		for i := 0; i < len(steps) && edits < 5; i++ {
			r := must(parseRecording(firstRun()))
			if r.Steps[i].isOfCable() || !edit(&r.Steps[i]) {
				continue
			}
			edits++
			if c := conform(t, "ovs", must(json.Marshal(r))); c.Agreeing != 0 || c.Departures[0].Step != i+1 {
				t.Errorf("%s at step %d: %+v", name, i+1, c)
			}
		}
		if edits == 0 {
			t.Errorf("%s: no step has that", name)
		}
	}
	atStart := bytes.Replace(firstRun(), []byte("root forwarding"), []byte("root learning"), 1)
	if c := conform(t, "ovs", atStart); c.Agreeing != 0 || c.Departures[0].Step != 0 {
		t.Errorf("%+v", c)
	}
}

func TestABridgeThatSendsNoHellosDeparts(t *testing.T) {
	r := must(parseRecording(firstRun()))
	for i, e := range r.Steps {
		if e.Event == "second" {
			r.Steps[i].Sent = nil
		}
	}
	if c := conform(t, "ovs", must(json.Marshal(r))); c.Agreeing != 0 || !strings.Contains(c.Departures[0].Reason, "no hello") {
		t.Errorf("%+v", c)
	}
}

func TestABadRecordingNamesItsLineAndCause(t *testing.T) {
	for _, c := range [][3]string{
		{`"version":1`, `"version":2,"new":0`, "has version 2"},
		{`"steps"`, `"stops"`, `unknown field "stops"`},
		{`"max_age":20`, `"max_age":6`, "--set max-age=6"},
		{`"b":"1"`, `"b":"9"`, `"9"`},
		{`"start":{"0"`, `"start":{"zero"`, `start: the state of bridge "0" is missing`},
		{`"event":"receive"`, `"event":"receiv"`, `did you mean "receive"`},
		{`"frame":"0180`, `"frame":"0280`, "BPDUs go to"},
		{`"frame":"0180`, `"frame":"180`, "hexadecimal"},
		{`"then":{"root":"`, `"then":{"root":"x`, "the root of bridge"},
		{`"event":"link-down","bridge":"`, `"event":"link-down","bridge":"x`, "unknown bridge"},
		{`"event":"fail-link"`, `"event":"repair-link"`, "neither fail_link nor a step has failed its link"},
		{`"event":"link-down"`, `"event":"link-down","frame":"00"`, "a link-down has no frame"},
		{`"root_path_cost":0,`, ``, "root_path_cost is missing"},
		{`{"version"`, `[{"version"`, "JSON object"},
	} {
		broken := strings.Replace(string(firstRun()), c[0], c[1], 1)
		_, err := Conform(t.Context(), machine(nil), "runs", []byte("\r\n"+broken))
		if err == nil || !strings.HasPrefix(err.Error(), "runs:2: ") || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: got %v", c[1], err)
		}
	}
}

func FuzzConform(f *testing.F) {
	f.Add([]byte(`{"links":[{"a":"0","b":"0"}],"start":{"0":{"root":"0","ports":{"1":"designated forwarding","2":"backup discarding"}}},` +
		`"steps":[{"event":"fail-link","bridge":"0","port":1},{"event":"second","bridge":"0","then":{"root":"0","ports":{"1":"root learning","2":"root learning"}}}]}`))
	f.Add(firstRun())
	like := machine(model.Settings{"like": "ovs"})
	f.Fuzz(func(t *testing.T, data []byte) {
		c, err := Conform(t.Context(), like, "runs", data)
		if err != nil && !strings.HasPrefix(err.Error(), "runs:") || err == nil && c.Agreeing+len(c.Departures) != c.Runs {
			t.Errorf("%+v, %v", c, err)
		}
	})
}
