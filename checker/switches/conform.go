package switches

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/internal/device"
	"github.com/loopfree/loopfree/internal/stamp"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// Conformance says how far a model agrees with recorded runs.
type Conformance struct {
	Machine *model.Machine `json:"-"`
	Runs    int            `json:"runs"`
	// Agreeing counts the runs that have no departure.
	Agreeing int `json:"agreeing"`
	// Steps counts those in which a bridge takes an event. After SameStates of them every bridge has the model's
	// root, cost, roles and states. In SameBPDUs of them the bridge sends what the model does.
	Steps      int `json:"steps"`
	SameStates int `json:"same_states"`
	SameBPDUs  int `json:"same_bpdus"`
	// Departures holds the first of each run that has one.
	Departures []Departure `json:"departures"`
}

// Departure is where a model parts from a recorded run.
type Departure struct {
	// Name is that of the run, which is on that Line of the file.
	Name string `json:"name"`
	Line int    `json:"line"`
	// Step counts from 1, and is 0 for the start.
	Step   int    `json:"step"`
	Reason string `json:"reason"`
}

// Conform gives a model the events of recorded runs, and compares its states and BPDUs with theirs. The model is
// rstp, or another protocol whose messages are [rstp.BPDU]. It hears the recorded frames, not its own, and is
// never corrected. The file's name is for errors.
func Conform(ctx context.Context, m *model.Machine, filename string, data []byte) (*Conformance, error) {
	text, err := stamp.Text(filename, data)
	if err != nil {
		return nil, err
	}
	c, number := &Conformance{Machine: m, Departures: []Departure{}}, 0
	for line := range bytes.Lines(text) {
		number++
		if len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		if err := c.add(ctx, number, line); errors.Is(err, errNotRSTP) {
			return nil, fmt.Errorf("%s %w", m.Info.Name, err)
		} else if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", filename, number, err)
		}
	}
	if c.Runs == 0 {
		return nil, fmt.Errorf("%s: there is no run in it", filename)
	}
	return c, nil
}

var errNotRSTP = errors.New("does not send RSTP's BPDUs, which are all that a recording holds")

func (c *Conformance) add(ctx context.Context, number int, line []byte) error {
	r, err := parseRecording(line)
	if err != nil {
		return err
	}
	run, err := r.read()
	if err != nil {
		return err
	}
	if own := int(c.Machine.Settings.Number("max-age")); r.MaxAge != 0 && own != 0 && r.MaxAge != own {
		return fmt.Errorf("the run has a max age of %d, and the model has %d; give --set max-age=%[1]d", r.MaxAge, own)
	}
	stepper, err := system.NewStepper(ctx, system.Setup{Machine: c.Machine, Topology: run.topology, Sampling: true})
	if err != nil {
		return err
	}
	t := &twin{recordedRun: run, Conformance: c, model: stepper, working: run.working(), differs: map[int]bool{}, seconds: map[int]int{}}
	departure, err := t.compare(ctx)
	if err != nil {
		return err
	}
	c.Runs++
	if departure.Reason == "" {
		c.Agreeing++
		return nil
	}
	departure.Name, departure.Line = cmp.Or(r.Name, fmt.Sprint("line ", number)), number
	c.Departures = append(c.Departures, departure)
	return nil
}

// twin is a model that goes through a recorded run.
type twin struct {
	*recordedRun
	*Conformance
	model   *system.Stepper
	working []bool
	// differs holds the bridges whose states are not as recorded, and seconds counts each bridge's.
	differs map[int]bool
	seconds map[int]int
}

// compare returns the first departure, which has no reason if there is none.
func (t *twin) compare(ctx context.Context) (first Departure, _ error) {
	note := func(step int, reason string) {
		if first.Reason == "" {
			first = Departure{Step: step, Reason: reason}
		}
	}
	for bridge, tree := range t.start {
		// It changes nothing in a converged bridge, and shows what the model's messages are.
		if _, err := t.step(bridge, model.Event[any]{Kind: model.Hello}); err != nil {
			return first, err
		}
		note(0, t.compareStates(bridge, tree))
	}
	for i, step := range t.steps {
		if step.isOfCable() {
			t.working[step.link] = step.Event == linkIsRepaired
		} else {
			sent, err := t.take(step)
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return first, err
			}
			states, bpdus := t.compareStates(step.bridge, step.then), t.compareBPDUs(step, sent)
			t.count(bpdus == "")
			if reason := cmp.Or(states, bpdus); reason != "" {
				note(i+1, t.describe(step)+", "+reason)
			}
		}
		if step.Loop != nil && *step.Loop != step.loops {
			note(i+1, fmt.Sprintf(`"loop" is %t, which the recorded states contradict`, *step.Loop))
		}
	}
	return first, nil
}

func (t *twin) count(sameBPDUs bool) {
	t.Steps++
	if len(t.differs) == 0 {
		t.SameStates++
	}
	if sameBPDUs {
		t.SameBPDUs++
	}
}

// take gives the model a step's event.
func (t *twin) take(step recordedStep) (bursts, error) {
	e := model.Event[any]{Kind: model.Tick, Port: step.Port}
	switch step.Event {
	case device.Receive:
		e.Kind, e.Message = model.Receive, step.received
	case device.LinkDown:
		e.Kind = model.LinkDown
	case device.LinkUp:
		e.Kind = model.LinkUp
	case device.Second:
		return t.passSecond(step)
	}
	return t.step(step.bridge, e)
}

// passSecond compares what a hello says, but not when it is due: the model sends one, before its timers fire or
// after, wherever the real bridge's last BPDU is that.
func (t *twin) passSecond(step recordedStep) (bursts, error) {
	before, errBefore := t.step(step.bridge, model.Event[any]{Kind: model.Hello})
	sent, errTick := t.tick(step.bridge)
	after, errAfter := t.step(step.bridge, model.Event[any]{Kind: model.Hello})
	for port, burst := range step.sent {
		last, early := lastOf(burst), before[port]
		if early != nil { // It may leave once tcWhile has run out, or while a disputed port learns for a moment.
			early[0].TopologyChange = early[0].TopologyChange && last[0].TopologyChange
			early[0].State = max(early[0].State, min(last[0].State, model.Learning))
		}
		switch {
		case sent[port] == nil && slices.Equal(last, early):
			sent[port] = early
		case sent[port] == nil || slices.Equal(last, after[port]):
			sent[port] = after[port]
		}
	}
	return sent, cmp.Or(errBefore, errTick, errAfter)
}

// tick lets a second pass. A model whose timers count rounds ticks at every other one.
func (t *twin) tick(bridge int) (bursts, error) {
	t.seconds[bridge]++
	switch {
	case t.hasBursts(bridge):
		return t.step(bridge, model.Event[any]{Kind: model.Tick, Name: rstp.OneSecond})
	case t.seconds[bridge]%helloTime == 0:
		return t.step(bridge, model.Event[any]{Kind: model.Tick})
	}
	return bursts{}, nil
}

func lastOf(burst []rstp.BPDU) []rstp.BPDU { return burst[max(0, len(burst)-1):] }

func (t *twin) hasBursts(bridge int) bool {
	return sendsBursts(t.model.Machine(bridge).Settings)
}

func (t *twin) step(bridge int, e model.Event[any]) (bursts, error) {
	outgoing, _, err := t.model.Step(bridge, e)
	sent := bursts{}
	for _, out := range outgoing {
		bpdu, isRSTP := out.Body.(rstp.BPDU)
		if !isRSTP {
			return nil, errNotRSTP
		}
		if bpdu.Role == model.Backup { // The wire has one code for both.
			bpdu.Role = model.Alternate
		}
		port := t.Ends[out.End].Port
		sent[port] = append(sent[port], bpdu)
	}
	return sent, err
}

func (t *twin) describe(step recordedStep) string {
	switch step.Event {
	case device.Receive:
		return fmt.Sprintf("when %s receives %s on port %d", step.Bridge, step.received.Describe(t.NameOf), step.Port)
	case device.Second:
		return "when a second passes at " + step.Bridge
	}
	return fmt.Sprintf("when %s's port %d goes %s", step.Bridge, step.Port, strings.TrimPrefix(step.Event, "link-"))
}

// compareStates says how a bridge differs from the model's, or returns "".
func (t *twin) compareStates(bridge int, recorded model.Tree) string {
	was, is := t.status(recorded), t.status(t.model.Views[bridge].Tree)
	var differences []string
	add := func(what, recorded, modelled string) {
		if recorded != modelled {
			differences = append(differences, fmt.Sprintf("%s's %s is %s, and in the model %s", t.Name(bridge), what, recorded, modelled))
		}
	}
	add("root", fmt.Sprintf("%s at cost %d", was.Root, was.Cost), fmt.Sprintf("%s at cost %d", is.Root, is.Cost))
	for _, p := range recorded.Ports {
		add(fmt.Sprint("port ", p.Port), was.Ports[p.Port], is.Ports[p.Port])
	}
	delete(t.differs, bridge)
	if differences != nil {
		t.differs[bridge] = true
	}
	return strings.Join(differences, "; ")
}

// compareBPDUs looks at each working link. Where the model cannot have the same burst, only the last BPDU counts,
// since that outdates the others.
func (t *twin) compareBPDUs(step recordedStep, modelled bursts) string {
	for end, limit := t.EndsOf(step.bridge); end < limit; end++ {
		port := t.Ends[end].Port
		was, is := step.sent[port], modelled[port]
		if !t.hasBursts(step.bridge) || step.Event == device.Second {
			was, is = lastOf(was), lastOf(is)
		}
		if t.working[t.Ends[end].Link] && !slices.Equal(was, is) {
			return fmt.Sprintf("it sends %s on port %d, and the model sends %s", t.spell(was), port, t.spell(is))
		}
	}
	return ""
}

// spell gives every field of each BPDU, since two may differ in one that a trace leaves out.
func (t *twin) spell(burst []rstp.BPDU) string {
	var all []string
	for _, m := range burst {
		words := []string{fmt.Sprintf("root %s, cost %d, age %d, from %s:%d, %s %s", t.NameOf(m.Root), m.Cost, m.Age, t.NameOf(m.Bridge), m.Port, m.Role, m.State)}
		for i, set := range []bool{m.Proposal, m.Agreement, m.TopologyChange} {
			if set {
				words = append(words, []string{"proposal", "agreement", "topology change"}[i])
			}
		}
		all = append(all, "("+strings.Join(words, ", ")+")")
	}
	return cmp.Or(strings.Join(all, " then "), "nothing")
}
