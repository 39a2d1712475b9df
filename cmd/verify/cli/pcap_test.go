package cli_test

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"testing"
)

// tracedStep is what a step of a saved trace sent.
type tracedStep struct {
	Sent []struct {
		Port    int
		Message string
	}
}

func (e exported) sentBySteps() []tracedStep {
	e.t.Helper()
	var trace struct{ Steps []tracedStep }
	if err := json.Unmarshal([]byte(e.read("trace")), &trace); err != nil {
		e.t.Fatal(err)
	}
	return trace.Steps
}

// packets counts the well-formed packets of the capture that pass a filter of tshark's.
func (e exported) packets(filter string) int {
	e.t.Helper()
	return strings.Count(e.readWith("tshark", "-n", "-r", e.path("pcap"), "-Y", "!_ws.malformed && "+filter), "\n")
}

func TestTsharkReadsTheRolesAndFlagsThatTheTraceTells(t *testing.T) {
	e := export(t, 1, "check rstp triangle-tail --fail-link 0,1 --property loop-free --set agreement=loose", "pcap", "trace")
	args := []string{"-n", "-r", e.path("pcap"), "-Y", "stp.version == 2 && stp.type == 2 && stp.max_age == 20 && !_ws.malformed", "-T", "fields"}
	for field := range strings.FieldsSeq("frame.time_epoch stp.port stp.root.cost stp.msg_age stp.flags.port_role stp.flags.proposal stp.flags.agreement stp.flags.tc stp.flags.learning stp.flags.forwarding") {
		args = append(args, "-e", field)
	}
	decoded := strings.NewReplacer("True", "1", "False", "0").Replace(e.readWith("tshark", args...))
	var want strings.Builder
	for i, step := range e.sentBySteps() {
		for _, sent := range step.Sent {
			either := func(words, yes, no string) string {
				if strings.Contains(sent.Message, words) {
					return yes
				}
				return no
			}
			numbers := regexp.MustCompile(`cost (\d+), age (\d+)`).FindStringSubmatch(sent.Message)
			// The words leave out the flags that do not count for a role, and the port's state.
			fmt.Fprintf(&want, `%d\.0+ 0x8%03x %s %s %s %s %s %s (0 0|1 [01])\n`, i+1, sent.Port, numbers[1], numbers[2],
				either("root port", "2", either("alternate port", "1", "3")),
				either("proposal", "1", either(" port", ".", "0")), either("agreement", "1", either(" port", "0", ".")), either("topology change", "1", "0"))
		}
	}
	if !regexp.MustCompile("^"+want.String()+"$").MatchString(strings.ReplaceAll(decoded, "\t", " ")) || !strings.Contains(e.read("trace"), "agreement (") {
		t.Errorf("tshark read\n%s\nand the trace has\n%s", decoded, want.String())
	}
}

func TestCapturesOfTheProtocolsBuiltOnRSTP(t *testing.T) {
	for protocol, filter := range map[string]string{
		// Cut off from the root, bridge 1 takes its place and hands out address 2 on port 2.
		"cstp":  "stp.version == 128 && stp.root.hw == 00:00:00:00:00:01 && stp.port == 0x8002 && frame[53:6] == 0a:00:00:00:00:00",
		"nrstp": "stp.version == 129 && eth.len == 39 && stp.flags.port_role == 3 && stp.flags.proposal == 1 && stp.msg_age == 3 && stp.max_age == 20",
	} {
		e := export(t, 1, "check "+protocol+" triangle-tail --fail-link 0,1 --property no-count-to-infinity", "pcap")
		if e.packets(filter) == 0 {
			t.Errorf("%s: no packet has %s", protocol, filter)
		}
	}
}

// Wireshark takes the records for MSTP's, whose widths they have.
func TestTsharkReadsTheAMRecordsThatTheTraceTells(t *testing.T) {
	record := regexp.MustCompile(`tree of (\d+), cost (\d+), hops left (\d+)`)
	for flags, mostRecords := range map[string]int{"": 1, "--no-reduction": 4} {
		e := export(t, 1, "check amstp 0-1,1-2,2-0,2-3 --fail-link 2,3 --property no-count-to-infinity "+flags, "pcap", "trace")
		var want strings.Builder
		most := 0
		for _, step := range e.sentBySteps() {
			for _, sent := range step.Sent {
				var roots, costs, hops []string
				for _, r := range record.FindAllStringSubmatch(sent.Message, -1) {
					roots, costs, hops = append(roots, "00:00:00:00:00:0"+r[1]), append(costs, r[2]), append(hops, r[3])
				}
				most = max(most, len(roots))
				fmt.Fprintf(&want, "%s\t%s\t%s\n", strings.Join(roots, ","), strings.Join(costs, ","), strings.Join(hops, ","))
			}
		}
		got := e.readWith("tshark", "-n", "-r", e.path("pcap"), "-Y", "stp.version == 129 && !_ws.malformed && frame.time_epoch > 0",
			"-T", "fields", "-e", "mstp.msti.root.hw", "-e", "mstp.msti.root_cost", "-e", "mstp.msti.remaining_hops")
		if got != want.String() || most != mostRecords {
			t.Errorf("with %q tshark read\n%s\nand the trace has\n%s", flags, got, want.String())
		}
	}
}

func TestAnEdgeBridgeHasItsIslandPriorityInCaptures(t *testing.T) {
	for _, protocol := range []string{"hurba", "abridges"} {
		e := export(t, 1, "check "+protocol+" island --set edge-block=off --start cold --property loop-free", "pcap")
		// tshark shows the priority 32768 / 16 as an extension of the priority 0.
		const offersItself = "stp.version == 2 && stp.root.cost == 0 && stp.root.prio == 0 && stp.root.ext == 2048"
		all, right := e.packets(offersItself), e.packets(offersItself+" && frame[22:8] == frame[34:8]")
		if all == 0 || right != all {
			t.Errorf("%s: of %d BPDUs from an island's root, %d have the root's id as the bridge's", protocol, all, right)
		}
	}
}

func TestBPDUsThatOfferNothingAreCaptured(t *testing.T) {
	const coldIsland = " island --set edge-block=off --start cold --property loop-free"
	for _, c := range []struct{ command, message, filter string }{
		{"amstp 0-1,1-2,2-0,2-3 --fail-link 2,3 --property no-count-to-infinity", "BPDU (no path, so no record)", "stp.version == 129 && eth.len == 107"},
		{"hurba" + coldIsland, "BPDU of the core's version", "stp.version == 128 && eth.len == 45"},
		{"abridges" + coldIsland, "BPDU of the core's version", "stp.version == 129 && eth.len == 107"},
	} {
		e := export(t, 1, "check "+c.command, "pcap", "trace")
		want := 0
		for _, step := range e.sentBySteps() {
			for _, sent := range step.Sent {
				if sent.Message == c.message {
					want++
				}
			}
		}
		filter := c.filter + " && stp.flags == 0 && stp.root.hw == ff:ff:ff:ff:ff:ff && stp.bridge.prio == 32768"
		if got := e.packets(filter + " && frame.time_epoch > 0"); got != want || e.packets(filter) == 0 {
			t.Errorf("%s: the steps send %q %d times, and the capture has %d", c.command, c.message, want, got)
		}
	}
}
