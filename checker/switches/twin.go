package switches

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/internal/device"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// twin is a model that goes through a recorded run.
type twin struct {
	*recordedRun
	*Conformance
	model   *system.Stepper
	working []bool
	// differs holds the bridges whose states are not as recorded, and seconds counts each bridge's.
	differs map[int]bool
	seconds map[int]int
	// silent counts, by end, the seconds in which a designated port has sent nothing.
	silent map[int]int
}

// compare returns the first departure, which has no reason if there is none.
func (t *twin) compare(ctx context.Context) (first Departure, _ error) {
	note := func(step int, reason string) {
		if first.Reason == "" {
			first = Departure{Step: step, Reason: reason}
		}
	}
	if err := t.alignHellos(); err != nil {
		return first, err
	}
	for bridge, tree := range t.start {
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
			states, bpdus := t.compareStates(step.bridge, step.then), cmp.Or(t.compareBPDUs(step, sent), t.compareTimes(step), t.findSilence(step))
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

// alignHellos makes what the model has heard as old as it is in the recording. A port that sends in its bridge's
// first second has last done so a second before the start, and any other just before it.
func (t *twin) alignHellos() error {
	isDue := func(end system.End) bool {
		first := slices.IndexFunc(t.steps, func(s recordedStep) bool { return s.Event == device.Second && s.bridge == end.Bridge })
		return first >= 0 && t.steps[first].sent[end.Port] != nil
	}
	err := t.deliverHellos(func(system.End) bool { return true })
	for bridge := range t.Bridges {
		if err == nil && t.hasBursts(bridge) {
			_, err = t.tick(bridge)
		}
	}
	if err != nil {
		return err
	}
	return t.deliverHellos(func(end system.End) bool { return !isDue(end) })
}

// deliverHellos changes only timers, since the model has converged.
func (t *twin) deliverHellos(from func(system.End) bool) error {
	for bridge := range t.Bridges {
		hellos, err := t.step(bridge, model.Event[any]{Kind: model.Hello})
		for end, limit := t.EndsOf(bridge); end < limit && err == nil; end++ {
			at, to := t.Ends[end], t.Ends[t.Ends[end].Peer]
			if hello := hellos[at.Port]; hello != nil && from(at) {
				_, err = t.step(to.Bridge, model.Event[any]{Kind: model.Receive, Port: to.Port, Message: hello[0]})
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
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
			sent[port] = append(sent[port], after[port]...)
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

func (t *twin) compareStates(bridge int, recorded model.Tree) string {
	differences := t.differences(bridge, recorded, t.model.Views[bridge].Tree)
	delete(t.differs, bridge)
	if differences != "" {
		t.differs[bridge] = true
	}
	return differences
}

// compareBPDUs looks at each working link. Where the model cannot have the same burst, only the last BPDU counts,
// since that outdates the others.
func (t *twin) compareBPDUs(step recordedStep, modelled bursts) string {
	for end, limit := t.EndsOf(step.bridge); end < limit; end++ {
		port := t.Ends[end].Port
		was, is := step.sent[port], modelled[port]
		if !t.hasBursts(step.bridge) || step.Event == device.Second && len(was) <= len(is)+1 { // A hello may come first.
			was, is = lastOf(was), lastOf(is)
		}
		if t.working[t.Ends[end].Link] && !slices.Equal(was, is) {
			return fmt.Sprintf("it sends %s on port %d, and the model sends %s", t.spell(was), port, t.spell(is))
		}
	}
	return ""
}

// compareTimes looks at the fields of a frame that never vary in the model.
func (t *twin) compareTimes(step recordedStep) string {
	const portPriority, times, end = 42, 46, 52
	sender := model.Sender{Settings: t.model.Machine(step.bridge).Settings}
	want := rstp.BPDU{}.Frames(sender)[0]
	for _, sent := range step.Sent {
		if f := sent.Frame; f[portPriority]>>4 != want[portPriority]>>4 || string(f[times:end]) != string(want[times:end]) {
			return fmt.Sprintf("it sends port priority %d, max age %d, hello time %d and forward delay %d on port %d, and the model has %d, %d, %d and %d",
				f[portPriority]&0xf0, f[times], f[times+2], f[times+4], sent.Port, want[portPriority], want[times], want[times+2], want[times+4])
		}
	}
	return ""
}

// findSilence reports a designated port whose hello is overdue.
func (t *twin) findSilence(step recordedStep) (silence string) {
	for _, p := range step.then.Ports {
		switch end := t.EndAt(step.bridge, p.Port); {
		case p.Role != model.Designated || step.sent[p.Port] != nil || !t.working[t.Ends[end].Link]:
			t.silent[end] = 0
		case step.Event == device.Second && t.silent[end] >= helloTime:
			silence = fmt.Sprintf("its designated port %d has sent no hello for more than %d s", p.Port, helloTime)
		case step.Event == device.Second:
			t.silent[end]++
		}
	}
	return silence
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
