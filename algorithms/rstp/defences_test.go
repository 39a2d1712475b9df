package rstp_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

// defended returns bridge 5, whose port 2 has some defences. Port 1 hears root 1 at cost 1 in every round.
func defended(settings model.Settings, defences model.Defences) *bridge {
	ports := []model.Interface{{Port: 1, Cost: 1}, {Port: 2, Cost: 1, Defences: defences}}
	m := started(settings, model.Bridge{ID: 5, Ports: ports})
	m.hearRoot()
	return m
}

func (m *bridge) hearRoot() {
	bpdu := offer(2, 1)
	bpdu.Classic = m.BPDU(m.self, 0).Classic
	m.hear(1, bpdu)
}

func offer(sender model.BridgeID, cost uint32) rstp.BPDU {
	return rstp.BPDU{Vector: rstp.Vector{Root: 1, Bridge: sender, Port: 1, Cost: cost}, Role: model.Designated}
}

// play lets things happen to port 2 of a bridge from defended. A number stands for so many rounds of silence there.
func (m *bridge) play(script string) {
	tooOld := offer(3, 1)
	tooOld.Age = 20
	heard := map[string]rstp.BPDU{"best": offer(3, 0), "second": offer(3, 1), "worse": offer(9, 9), "too-old": tooOld}
	for word := range strings.FieldsSeq(script) {
		if bpdu, known := heard[word]; known {
			bpdu.Classic = m.BPDU(m.self, 0).Classic
			m.hear(2, bpdu)
			continue
		}
		var rounds int
		if _, err := fmt.Sscan(word, &rounds); err != nil {
			m.notice(map[string]model.EventKind{"down": model.LinkDown, "up": model.LinkUp}[word], 2)
		}
		for range rounds {
			m.hearRoot()
			m.notice(model.Hello, model.NoPort)
			m.notice(model.Tick, model.NoPort)
		}
	}
}

// status is that of port 2.
func (m *bridge) status() string {
	p := m.protocol.View(m.self, m.State).Tree.Ports[1]
	return strings.TrimSpace(fmt.Sprint(p.Role, " ", p.State, " ", p.Acting))
}

// trial is a script for play, and the status that it leads to with some defences and without.
type trial struct{ defences, script, with, without string }

func (c trial) run(t *testing.T, settings model.Settings) {
	t.Helper()
	defences, err := model.ParseDefences(c.defences)
	if err != nil {
		t.Fatal(err)
	}
	with, without := defended(settings, defences), defended(settings, 0)
	with.play(c.script)
	without.play(c.script)
	if got := (trial{c.defences, c.script, with.status(), without.status()}); got != c {
		t.Errorf("%v: got %q, want %q", settings, got, c)
	}
}

func TestEachDefenceAgainstNone(t *testing.T) {
	for _, c := range []trial{
		{"edge", "", "designated forwarding edge", "designated discarding"},
		{"edge", "worse", "designated forwarding", "designated discarding"},
		{"edge", "second", "alternate discarding", "alternate discarding"},
		{"edge", "second down up", "designated forwarding edge", "designated discarding"},
		{"auto-edge", "1", "designated discarding", "designated discarding"},
		{"auto-edge", "2", "designated forwarding edge", "designated discarding"},
		{"auto-edge", "1 worse 1 worse 1", "designated discarding", "designated discarding"},
		{"auto-edge", "second 6", "designated forwarding edge", "designated forwarding"},
		{"auto-edge", "2 down up", "designated discarding", "designated discarding"},
		{"bpdu-guard", "12", "designated forwarding", "designated forwarding"},
		{"bpdu-guard", "best 12 best", "disabled discarding bpdu-guard", "root forwarding"},
		{"bpdu-guard, edge", "worse", "disabled discarding bpdu-guard", "designated discarding"},
		{"bpdu-guard, edge", "worse down up", "designated forwarding edge", "designated discarding"},
		{"root-guard", "best", "alternate discarding root-guard", "root forwarding"},
		{"root-guard", "second", "alternate discarding", "alternate discarding"},
		{"root-guard", "best 6", "designated forwarding", "designated forwarding"},
		{"loop-guard", "12", "designated forwarding", "designated forwarding"},
		{"loop-guard", "second 12", "designated discarding loop-guard", "designated forwarding"},
		{"loop-guard", "best 12", "designated discarding loop-guard", "designated forwarding"},
		{"loop-guard", "best 12 best", "root forwarding", "root forwarding"},
		{"loop-guard", "second 12 worse", "designated discarding", "designated forwarding"},
		{"loop-guard", "second 12 worse 2", "designated forwarding", "designated forwarding"},
		{"loop-guard", "second 12 down up 12", "designated forwarding", "designated forwarding"},
		{"loop-guard", "second too-old 6", "designated forwarding", "designated forwarding"},
		{"loop-guard, auto-edge", "second 12", "designated discarding loop-guard", "designated forwarding"},
	} {
		for _, settings := range []model.Settings{nil, {"like": "mstpd"}, {"agreement": "numbered"}} {
			c.run(t, settings)
		}
	}
}

func TestAPortToAHostForwardsThroughASyncAndAnnouncesNoChange(t *testing.T) {
	for _, like := range []string{"none", "mstpd", "ovs"} {
		ports := []model.Interface{{Port: 1, Cost: 1}, {Port: 2, Cost: 1, ToHost: true}}
		m := started(model.Settings{"like": like}, model.Bridge{ID: 5, Ports: ports})
		for cost := range uint32(3) {
			m.hear(1, offerAtCost(cost))
			if m.status() != "designated forwarding edge" || m.BPDU(m.self, 1).TopologyChange || !m.BPDU(m.self, 0).Agreement {
				t.Errorf("like=%s, cost %d: the port is %s, and the bridge is in %+v", like, cost, m.status(), m.State)
			}
		}
	}
}

func TestGuardsOutlastTheRepairsThatResetPorts(t *testing.T) {
	for _, settings := range []model.Settings{{"hold-down": "on"}, {"epochs": "eager"}} {
		for guard, want := range map[model.Defences]string{
			model.LoopGuard: "designated discarding loop-guard", model.BPDUGuard: "disabled discarding bpdu-guard",
		} {
			m := defended(settings, guard)
			m.play("second 4")
			m.notice(model.LinkDown, 1)
			m.play("14")
			if m.status() != want {
				t.Errorf("%v: the port is %s, want %s", settings, m.status(), want)
			}
		}
	}
}
