package cli_test

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// The trace is of version 1, and must replay in every release.
func TestATraceOfOpenVSwitchReplaysWithEveryExport(t *testing.T) {
	if _, err := exec.LookPath("ovsdb-tool"); err != nil {
		t.Skip("missing program: ovs-vswitchd")
	}
	e := export(t, 1, "replay testdata/frozen/trace-v1-ovs.json --on ovs --json", "html", "pcap", "trace", "record", "svg", "dot", "mermaid", "itf")
	if !strings.Contains(e.stdout, `"on": "ovs"`) || strings.Contains(e.stdout, "departs_at") {
		t.Errorf("it printed %s", e.stdout)
	}
	if page := e.read("html"); !strings.Contains(page, "rstp in Open vSwitch") || strings.Contains(page, "verify check") {
		t.Error("the page does not say that real bridges ran")
	}
	if conformed := export(t, 0, "conform rstp --set like=ovs "+e.path("record")); !strings.Contains(conformed.stdout, "1 of 1 run") {
		t.Error(conformed.stdout)
	}
	sent := 0
	for _, step := range e.sentBySteps() {
		sent += len(step.Sent)
	}
	// The source addresses are those of the switch's dummy ports.
	if got := e.packets("stp.version == 2 && eth.src[0:3] == aa:55:aa"); got != sent || sent == 0 {
		t.Errorf("the capture has %d of the switch's own frames, and the trace %d", got, sent)
	}
}

func TestABaselineOfRealBridgesIsNotOneOfTheModel(t *testing.T) {
	if _, err := exec.LookPath("ovsdb-tool"); err != nil {
		t.Skip("missing program: ovs-vswitchd")
	}
	command := "fuzz rstp triangle-tail --fail-link 0,1 --property loop-free --queue 0 --hellos 1 --baseline " + filepath.Join(t.TempDir(), "b.json")
	export(t, 0, command+" --on ovs --update-baseline")
	export(t, 1, command)
}
