package openvswitch

import (
	"encoding/binary"
	"fmt"
	"net"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// These count simulated seconds.
const (
	// stableSeconds outlasts max age and then forward delay, so every timer that could change a tree has run out.
	stableSeconds = 40
	mostSeconds   = 600
)

// lab is one switch that holds several networks side by side, since each second has a fixed price.
type lab struct {
	daemons
	trials []trial
}

// observe returns what Open vSwitch converges to in each trial, before its failures and after.
func observe(t *testing.T, trials []trial) (observations []observation) {
	l := lab{startDaemons(t), trials}
	l.wire()
	l.enableRSTP()
	for n, settled := range l.converge() {
		observations = append(observations, observation{links: trials[n].Topology, trees: settled})
	}
	l.fail()
	for n, settled := range l.converge() {
		failures := trials[n].failures()
		for _, name := range failures.FailBridges {
			delete(settled, name)
		}
		observations = append(observations, observation{trials[n].Topology, failures, settled})
	}
	return observations
}

// Names are short, because rstp/show cuts a port's name at ten characters.
func bridgeName(trial, bridge int) string { return fmt.Sprintf("%c%d", 'a'+trial, bridge) }

func portName(trial int, end topology.End) string {
	return fmt.Sprintf("%sp%d", bridgeName(trial, end.Bridge), end.Port)
}

func address(b topology.Bridge) string {
	return net.HardwareAddr(binary.BigEndian.AppendUint64(nil, b.ID)[2:]).String()
}

// wire builds the networks. A link is two dummy ports with a unix socket between them.
func (l lab) wire() {
	var script, callers []string
	for n, tr := range l.trials {
		for i, b := range tr.Bridges {
			name := bridgeName(n, i)
			script = append(script, "--", "add-br", name, "--", "set", "bridge", name, "datapath_type=dummy",
				"other_config:rstp-address="+address(b), fmt.Sprint("other_config:rstp-priority=", b.Priority))
		}
		for _, link := range tr.Links {
			socket := l.path(portName(n, link.A))
			script = slices.Concat(script,
				addPort(n, link.A, link.Cost, "pstream=punix:"+socket), addPort(n, link.B, link.Cost, "stream=unix:"+socket))
			callers = append(callers, portName(n, link.B))
		}
	}
	l.configure(script...)
	// A port that called before its peer listened tries again later.
	seconds := 0
	for _, port := range callers {
		for !strings.Contains(l.ask("netdev-dummy/conn-state", port), ": connected") {
			seconds++
			if seconds > mostSeconds {
				l.t.Fatalf("port %s does not connect", port)
			}
			l.passSecond()
		}
	}
}

func addPort(trial int, end topology.End, cost uint32, stream string) []string {
	name := portName(trial, end)
	return []string{
		"--", "add-port", bridgeName(trial, end.Bridge), name,
		fmt.Sprint("other_config:rstp-port-num=", end.Port), fmt.Sprint("other_config:rstp-path-cost=", cost),
		"other_config:rstp-admin-p2p-mac=1", "other_config:rstp-port-auto-edge=false",
		"--", "set", "interface", name, "type=dummy", "options:" + stream,
	}
}

// enableRSTP comes after the wiring, so that every frame that is sent also arrives.
func (l lab) enableRSTP() {
	var script []string
	for n, tr := range l.trials {
		for i := range tr.Bridges {
			script = append(script, "--", "set", "bridge", bridgeName(n, i), "rstp_enable=true")
		}
	}
	l.configure(script...)
}

// fail takes the carrier from both ends of each link that fails.
func (l lab) fail() {
	for n, tr := range l.trials {
		for i, link := range tr.Links {
			if tr.cuts(i) {
				l.ask("netdev-dummy/set-admin-state", portName(n, link.A), "down")
				l.ask("netdev-dummy/set-admin-state", portName(n, link.B), "down")
			}
		}
	}
}

// passSecond moves the clock and then delivers every BPDU, so a busy machine makes none of them late.
func (l lab) passSecond() {
	const mostTurns = 10_000
	l.ask("time/warp", "1000")
	for turns := 0; l.framesInFlight() != 0; turns++ {
		if turns > mostTurns {
			l.t.Fatalf("%d frames never arrive", l.framesInFlight())
		}
	}
}

var packetCounter = regexp.MustCompile(`([RT])X packets:(\d+)`)

func (l lab) framesInFlight() int {
	counters := packetCounter.FindAllStringSubmatch(l.ask("dpctl/show", "--statistics"), -1)
	if len(counters) == 0 {
		l.t.Fatal("dpctl/show gave no packet counters")
	}
	total := map[string]int{}
	for _, counter := range counters {
		total[counter[1]] += l.number(counter[2])
	}
	return total["T"] - total["R"]
}

// converge passes time until nothing has changed for stableSeconds. It returns each trial's trees.
func (l lab) converge() []trees {
	var last []trees
	for seconds, stable := 0, 0; stable < stableSeconds; seconds++ {
		l.passSecond()
		now := l.read()
		stable++
		for n, tr := range l.trials {
			if last != nil && reflect.DeepEqual(now[n], last[n]) {
				continue
			}
			stable = 0
			if seconds > mostSeconds {
				l.t.Fatalf("Open vSwitch does not converge: %v, then %v\n%s", last[n], now[n], describe(l.t, tr.Topology, tr.failures()))
			}
		}
		last = now
	}
	return last
}

// read returns each trial's trees as they are now.
func (l lab) read() []trees {
	sections := map[string]string{}
	for _, section := range strings.Split("\n"+l.ask("rstp/show"), "\n---- ") {
		name, text, _ := strings.Cut(section, " ----\n")
		sections[name] = text
	}
	all := make([]trees, len(l.trials))
	for n, tr := range l.trials {
		all[n] = trees{}
		for i, b := range tr.Bridges {
			all[n][b.Name] = l.parsePlace(tr, sections[bridgeName(n, i)])
		}
	}
	return all
}

// parsePlace reads one bridge's section of rstp/show. The root's address comes before its own.
func (l lab) parsePlace(tr trial, section string) place {
	here := place{Ports: map[model.Port]portStatus{}}
	for line := range strings.Lines(section) {
		switch words := strings.Fields(line); {
		case len(words) == 2 && words[0] == "stp-system-id" && here.Root == "":
			here.Root = words[1]
		case len(words) == 2 && words[0] == "root-path-cost":
			here.Cost = uint32(l.number(words[1]))
		case len(words) >= 4 && strings.Contains(words[len(words)-1], "128."):
			// The last column is the port's priority and number. A long cost runs into it.
			_, port, _ := strings.Cut(words[len(words)-1], ".")
			here.Ports[model.Port(l.number(port))] = portStatus{strings.ToLower(words[1]), strings.ToLower(words[2])}
		}
	}
	root := slices.IndexFunc(tr.Bridges, func(b topology.Bridge) bool { return address(b) == here.Root })
	if root < 0 {
		l.t.Fatalf("rstp/show names no known root:\n%s", section)
	}
	here.Root = tr.Bridges[root].Name
	return here
}

func (l lab) number(text string) int {
	n, err := strconv.Atoi(text)
	if err != nil {
		l.t.Fatal(err)
	}
	return n
}
