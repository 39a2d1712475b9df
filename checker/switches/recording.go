package switches

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/internal/device"
	"github.com/loopfree/loopfree/internal/stamp"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

const recordingVersion = 1

// recording is one line of a file of runs.
type recording struct {
	// Version is 1 if it is left out.
	Version json.RawMessage `json:"version,omitempty"`
	Name    string          `json:"name"`
	// By is what the implementation calls itself.
	By     string `json:"by,omitempty"`
	MaxAge int    `json:"max_age,omitempty"`
	// Bridges and Links are as in the native format of topologies.
	Bridges json.RawMessage `json:"bridges,omitempty"`
	Links   json.RawMessage `json:"links"`
	// FailLink fails before the first step.
	FailLink string                    `json:"fail_link,omitempty"`
	Start    map[string]*device.Status `json:"start"`
	Steps    []event                   `json:"steps"`
}

// event is something that happens at one bridge, and what comes of it.
type event struct {
	// Event is a kind of [device.Request], or one of the two below, which have neither Sent nor Then.
	Event  string         `json:"event"`
	Bridge string         `json:"bridge"`
	Port   model.Port     `json:"port,omitempty"`
	Frame  device.Frame   `json:"frame,omitempty"`
	Sent   []device.Sent  `json:"sent,omitzero"`
	Then   *device.Status `json:"then,omitempty"`
	Loop   *bool          `json:"loop,omitempty"`
}

// These happen to a cable. The bridges notice later.
const linkFails, linkIsRepaired = "fail-link", "repair-link"

// noteFailure adds to the events what a failure or a repair has done to the cables.
func (b *bridges) noteFailure(a system.Action) {
	note := func(what string, end int) {
		b.events = append(b.events, event{Event: what, Bridge: b.cabling.Name(b.Ends[end].Bridge), Port: b.Ends[end].Port})
	}
	switch at := int(a.At); a.Kind {
	case system.FailLink:
		note(linkFails, b.LinkEnds(at)[0])
	case system.RepairLink:
		note(linkIsRepaired, b.LinkEnds(at)[0])
	case system.FailBridge:
		for end, limit := b.EndsOf(at); end < limit; end++ {
			note(linkFails, end)
		}
	}
}

// record writes the run so far, if runs are recorded.
func (s *session) record(name string) error {
	to := s.live.options.Record
	if to == nil {
		return nil
	}
	var r recording
	native, err := json.Marshal(s.sys.Topology)
	if err := cmp.Or(err, json.Unmarshal(native, &r)); err != nil {
		return err
	}
	r.Version, r.Name, r.By, r.MaxAge = fmt.Append(nil, recordingVersion), name, s.live.Name(), s.live.maxAge
	r.Start, r.Steps = map[string]*device.Status{}, append([]event{}, s.live.events...)
	for bridge, view := range s.Run().Moments[0].Views {
		r.Start[s.sys.Name(bridge)] = s.live.status(view.Tree)
	}
	if len(r.Steps) > 0 && r.Steps[0].Event == linkFails {
		r.FailLink, r.Steps = fmt.Sprintf("%s:%d", r.Steps[0].Bridge, r.Steps[0].Port), r.Steps[1:]
	}
	run, err := r.read()
	if err != nil {
		return err
	}
	for i, step := range run.steps {
		r.Steps[i].Loop = new(step.loops)
	}
	return json.NewEncoder(to).Encode(r)
}

// recordedRun is a recording that has been checked.
type recordedRun struct {
	cabling
	topology *topology.Topology
	start    []model.Tree
	// failed is the link that fails before the first step, or -1.
	failed int
	steps  []recordedStep
}

type recordedStep struct {
	event
	bridge int
	// link is that of the event's port, or -1.
	link     int
	received rstp.BPDU
	sent     bursts
	then     model.Tree
	// loops says whether the recorded states make a loop after the step.
	loops bool
}

// bursts holds, by port, the BPDUs of one step.
type bursts map[model.Port][]rstp.BPDU

func parseRecording(line []byte) (recording, error) {
	var r recording
	if err := json.Unmarshal(line, new(json.RawMessage)); err != nil {
		return r, fmt.Errorf("each line is to be one whole run, as a JSON object: %w", err)
	}
	if !bytes.HasPrefix(bytes.TrimSpace(line), []byte("{")) {
		return r, errors.New("each line is to be one whole run, as a JSON object")
	}
	// Another version may have other fields, and is refused for what it is.
	for _, field := range stamp.Fields(line) {
		if field.Name != "version" {
			continue
		}
		if err := stamp.Check("recording", string(field.Value), recordingVersion); err != nil {
			return r, err
		}
	}
	return r, stamp.DecodeLine(line, &r)
}

func (r recording) read() (*recordedRun, error) {
	switch {
	case r.Links == nil || r.Start == nil || r.Steps == nil:
		return nil, errors.New(`a run needs "links", "start" and "steps"`)
	case r.MaxAge < 0:
		return nil, errors.New("max_age cannot be negative")
	}
	native, _ := json.Marshal(struct { // They are JSON already.
		Bridges json.RawMessage `json:"bridges,omitempty"`
		Links   json.RawMessage `json:"links"`
	}{r.Bridges, r.Links})
	run := &recordedRun{topology: new(topology.Topology), failed: -1}
	err := json.Unmarshal(native, run.topology)
	if err == nil && r.FailLink != "" {
		run.failed, err = run.topology.FindLink(r.FailLink)
	}
	if err != nil {
		return nil, err
	}
	run.cabling = newCabling(run.topology)
	if len(r.Start) > len(run.Bridges) {
		return nil, fmt.Errorf("start has %d bridges, and the network has %d", len(r.Start), len(run.Bridges))
	}
	for bridge := range run.Bridges {
		tree, err := run.readStatus(bridge, r.Start[run.Name(bridge)])
		if err != nil {
			return nil, fmt.Errorf("start: %w", err)
		}
		run.start = append(run.start, tree)
	}
	hasFailed := map[int]bool{run.failed: true}
	for i, e := range r.Steps {
		step, err := run.readStep(e)
		hasFailed[step.link] = hasFailed[step.link] || e.Event == linkFails
		if err == nil && e.Event == device.LinkDown && !hasFailed[step.link] {
			err = fmt.Errorf("port %d of bridge %q goes down, but neither fail_link nor a step has failed its link", e.Port, e.Bridge)
		}
		if err != nil {
			return nil, fmt.Errorf("step %d: %w", i+1, err)
		}
		run.steps = append(run.steps, step)
	}
	run.findLoops()
	return run, nil
}

func (run *recordedRun) readStatus(bridge int, status *device.Status) (model.Tree, error) {
	if status == nil {
		return model.Tree{}, fmt.Errorf("the state of bridge %q is missing", run.Name(bridge))
	}
	root, err := run.topology.Find(status.Root)
	if err != nil {
		return model.Tree{}, fmt.Errorf("the root of bridge %q: %w", run.Name(bridge), err)
	}
	tree, err := run.tree(bridge, run.Bridges[root].ID, *status)
	if err != nil {
		return tree, fmt.Errorf("bridge %q: %w", run.Name(bridge), err)
	}
	return tree, nil
}

var eventNames = []string{device.Receive, device.LinkDown, device.LinkUp, device.Second, linkFails, linkIsRepaired}

func (run *recordedRun) readStep(e event) (step recordedStep, err error) {
	step = recordedStep{event: e, link: -1, sent: bursts{}}
	if !slices.Contains(eventNames, e.Event) {
		return step, model.UnknownName("event", e.Event, eventNames)
	}
	step.bridge, err = run.topology.Find(e.Bridge)
	if err != nil {
		return step, err
	}
	if end := run.EndAt(step.bridge, e.Port); end >= 0 {
		step.link = run.Ends[end].Link
	} else if e.Event != device.Second {
		return step, fmt.Errorf("bridge %q has no port %d", e.Bridge, e.Port)
	}
	switch {
	case e.Event != device.Receive && e.Frame != "":
		return step, fmt.Errorf("a %s has no frame", e.Event)
	case step.isOfCable() && (e.Sent != nil || e.Then != nil):
		return step, fmt.Errorf(`a %s has neither "sent" nor "then"`, e.Event)
	case step.isOfCable():
		return step, nil
	}
	if e.Event == device.Receive {
		f, err := run.decode(e.Frame)
		if err != nil {
			return step, err
		}
		step.received = f.BPDU
	}
	for _, sent := range e.Sent {
		f, err := run.parse(step.bridge, sent)
		if err != nil {
			return step, fmt.Errorf("bridge %q: %w", e.Bridge, err)
		}
		step.sent[sent.Port] = append(step.sent[sent.Port], f.BPDU)
	}
	step.then, err = run.readStatus(step.bridge, e.Then)
	return step, err
}

func (e event) isOfCable() bool { return e.Event == linkFails || e.Event == linkIsRepaired }

// working returns, by link, which carry frames before the first step.
func (run *recordedRun) working() []bool {
	working := make([]bool, len(run.topology.Links))
	for link := range working {
		working[link] = link != run.failed
	}
	return working
}

func (run *recordedRun) findLoops() {
	standard, loopFree := rstp.New(nil), invariants.LoopFree()
	s := &system.Snapshot{Wiring: run.Wiring, Working: run.working(), Traits: standard.Traits()}
	for _, tree := range run.start {
		s.Views = append(s.Views, new(standard.ViewOf(tree, 0)))
	}
	s.Start = slices.Clone(s.Views)
	for i, step := range run.steps {
		if step.isOfCable() {
			s.Working[step.link] = step.Event == linkIsRepaired
		} else {
			s.Views[step.bridge] = new(standard.ViewOf(step.then, 0))
		}
		run.steps[i].loops = loopFree.Check(s) != nil
	}
}
