package rstp_test

import (
	"strings"
	"testing"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

var speaksSTP = model.Settings{"speaks": "stp"}

func configuration(sender model.BridgeID, cost uint32) rstp.BPDU {
	bpdu := offer(sender, cost)
	bpdu.Classic = true
	return bpdu
}

func TestAClassicBridgesTimersAndDefences(t *testing.T) {
	for _, c := range []trial{
		{"edge", "7", "designated forwarding edge", "designated discarding"},
		{"edge", "8", "designated forwarding edge", "designated learning"},
		{"edge", "15 worse", "designated forwarding", "designated learning"},
		{"edge", "second", "alternate discarding", "alternate discarding"},
		{"auto-edge", "16", "designated forwarding", "designated forwarding"},
		{"bpdu-guard", "worse 16", "disabled discarding bpdu-guard", "designated forwarding"},
		{"bpdu-guard", "worse down up 16", "designated forwarding", "designated forwarding"},
		{"root-guard", "16 best", "alternate discarding root-guard", "root forwarding"},
		{"root-guard", "best 27", "designated forwarding", "designated forwarding"},
		{"loop-guard", "second worse 10", "alternate discarding", "alternate discarding"},
		{"loop-guard", "second 10 worse 1", "designated discarding", "designated discarding"},
		{"loop-guard", "second 11", "designated discarding loop-guard", "designated discarding"},
		{"loop-guard", "16 best 11", "designated discarding loop-guard", "designated forwarding"},
		{"loop-guard", "second 27 worse 15", "designated learning", "designated forwarding"},
	} {
		c.run(t, speaksSTP)
	}
}

func TestWhenAClassicBridgeSends(t *testing.T) {
	m := defended(speaksSTP, 0)
	for _, c := range []struct {
		event model.Event[rstp.BPDU]
		want  string
	}{
		{model.Event[rstp.BPDU]{Kind: model.Hello}, ""},
		{model.Event[rstp.BPDU]{Port: 1, Message: offer(2, 0)}, ""},
		{model.Event[rstp.BPDU]{Port: 1, Message: configuration(2, 7)}, ""},
		{model.Event[rstp.BPDU]{Port: 1, Message: configuration(2, 1)}, "configuration BPDU (root R, cost 2, age 1)"},
		{model.Event[rstp.BPDU]{Kind: model.Tick}, ""},
		{model.Event[rstp.BPDU]{Port: 2, Message: configuration(9, 9)}, "configuration BPDU (root R, cost 2, age 3)"},
		{model.Event[rstp.BPDU]{Kind: model.LinkDown, Port: 1}, "configuration BPDU (root R, cost 0, age 0)"},
		{model.Event[rstp.BPDU]{Kind: model.Hello}, "configuration BPDU (root R, cost 0, age 0)"},
	} {
		var out model.Outbox[rstp.BPDU]
		m.State = m.protocol.Step(m.self, m.State, c.event, &out)
		var got string
		for _, sent := range out.Sent {
			got += sent.Message.Describe(func(model.BridgeID) string { return "R" })
		}
		if got != c.want {
			t.Errorf("on %+v it sends %q, want %q", c.event, got, c.want)
		}
	}
}

func TestAPortMigratesToClassicSTPAndBack(t *testing.T) {
	for _, like := range []string{"none", "mstpd"} {
		m := defended(model.Settings{"like": like}, model.AutoEdge)
		expect := func(classic bool, status string) {
			t.Helper()
			if got := m.BPDU(m.self, 1); got.Classic != classic || m.status() != status {
				t.Errorf("like=%s: the port is %s and sends %+v", like, m.status(), got)
			}
		}
		for range 2 {
			m.hear(2, configuration(9, 9))
			expect(false, "designated discarding")
			m.play("1")
		}
		m.hear(2, configuration(9, 9))
		m.play("worse 15") // An RST BPDU this soon is ignored.
		expect(true, "designated learning")
		m.play("1")
		expect(true, "designated forwarding")
		longer := offer(2, 2)
		longer.Proposal = true
		m.hear(1, longer) // The sync blocks it, since nobody has agreed.
		expect(true, "designated discarding")
		m.play("worse")
		expect(false, "designated discarding")
	}
}

func TestClassicSTPTakesNoRepairAndNoImplementation(t *testing.T) {
	for name, value := range map[string]string{"repaired": "on", "epochs": "on", "agreement": "numbered", "like": "mstpd"} {
		_, err := rstp.Definition().Configure(model.Settings{"speaks": "stp", name: value})
		if err == nil || !strings.Contains(err.Error(), "for speaks=stp") {
			t.Errorf("%s=%s: %v", name, value, err)
		}
	}
}
