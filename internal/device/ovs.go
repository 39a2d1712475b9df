package device

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/model"
)

// openVSwitch has a dummy port, joined to nothing, for each port. What one sends goes to a capture file.
type openVSwitch struct {
	*daemons
	bridges []Bridge
	// ports is indexed like bridges and their ports.
	ports [][]dummyPort
	// holdCounts holds each bridge's Transmit Hold Count.
	holdCounts []int
}

type dummyPort struct {
	name    string
	capture *os.File
	// txCount is at least the switch's own.
	txCount int
}

func startOpenVSwitch() (backEnd, error) {
	d, err := startDaemons()
	if err != nil {
		return nil, err
	}
	return &openVSwitch{daemons: d}, nil
}

// accepts refuses what the switch would replace with a value of its own.
func (*openVSwitch) accepts(b Bridge) error {
	const priorityStep, leastAge, mostAge, mostCost = 4096, 6, 28, 200_000_000
	switch {
	case b.Priority%priorityStep != 0:
		return fmt.Errorf("a priority in Open vSwitch is a multiple of %d, not %d", priorityStep, b.Priority)
	case b.Address == "00:00:00:00:00:00":
		return errors.New("an address in Open vSwitch cannot be 0; give the bridge another id")
	case b.MaxAge < leastAge || b.MaxAge > mostAge:
		return fmt.Errorf("max-age in Open vSwitch is from %d to %d, not %d", leastAge, mostAge, b.MaxAge)
	case slices.ContainsFunc(b.Ports, func(p Port) bool { return p.Cost > mostCost }):
		return fmt.Errorf("a link in Open vSwitch costs at most %d", mostCost)
	}
	return nil
}

func (o *openVSwitch) do(request Request) (Reply, string, error) {
	switch request.Op {
	case Hello:
		if err := o.start(); err != nil {
			return Reply{}, "", err
		}
		version, err := o.ask([]string{"version"})
		_, number, _ := strings.Cut(version, ") ")
		return Reply{Version: Version, Name: "Open vSwitch " + strings.TrimSpace(strings.SplitN(number, "\n", 2)[0])}, version, err
	case Reset:
		if err := o.reset(request.Bridges); err != nil {
			return Reply{}, "", err
		}
		return o.step(everyBridge, "version")
	case Second:
		return o.step(everyBridge, "time/warp", "1000")
	}
	bridge := slices.IndexFunc(o.bridges, func(b Bridge) bool { return b.Name == request.Bridge })
	port := portName(bridge, request.Port)
	if request.Op == Receive {
		return o.step(bridge, "netdev-dummy/receive", port, fmt.Sprintf("%x", request.Frame))
	}
	return o.step(bridge, "netdev-dummy/set-admin-state", port, strings.TrimPrefix(request.Op, "link-"))
}

// No text of the user's is in a name.
func bridgeName(bridge int) string                { return fmt.Sprint("b", bridge) }
func portName(bridge int, port model.Port) string { return fmt.Sprintf("b%dp%d", bridge, port) }

// reset starts RSTP anew, since a link that goes down and up leaves state behind.
func (o *openVSwitch) reset(bridges []Bridge) (err error) {
	if reflect.DeepEqual(bridges, o.bridges) {
		err = o.stopRSTP()
	} else {
		err = o.build(bridges)
	}
	if err == nil {
		_, err = o.ask([]string{"netdev-dummy/set-admin-state", "down"})
	}
	if err == nil {
		err = o.startRSTP()
	}
	for bridge := range o.ports {
		for i := range o.ports[bridge] {
			_, unread := o.ports[bridge][i].capture.Seek(0, io.SeekEnd)
			o.ports[bridge][i].txCount, err = 0, errors.Join(err, unread)
		}
	}
	return err
}

func (o *openVSwitch) stopRSTP() error {
	var script []string
	for bridge, ports := range o.ports {
		script = append(script, "--", "set", "bridge", bridgeName(bridge), "rstp_enable=false")
		for _, port := range ports {
			script = append(script, "--", "set", "port", port.name, "other_config:rstp-enable=false")
		}
	}
	return o.configure(script...)
}

// startRSTP adds each bridge's ports one at a time. The order in which the switch visits them, which shapes
// its bursts, would otherwise depend on their names.
func (o *openVSwitch) startRSTP() (err error) {
	for rank := 0; err == nil; rank++ {
		var script []string
		for bridge, ports := range o.ports {
			if rank == 0 {
				script = append(script, "--", "set", "bridge", bridgeName(bridge), "rstp_enable=true")
			}
			if rank < len(ports) {
				script = append(script, "--", "set", "port", ports[rank].name, "other_config:rstp-enable=true")
			}
		}
		if script == nil {
			return nil
		}
		err = o.configure(script...)
	}
	return err
}

const mostHoldCount = 10

// build replaces all bridges.
func (o *openVSwitch) build(bridges []Bridge) error {
	var script []string
	for bridge := range o.bridges {
		script = append(script, "--", "del-br", bridgeName(bridge))
	}
	if script != nil {
		if err := o.configure(script...); err != nil {
			return err
		}
	}
	o.removeCaptures()
	o.bridges, o.holdCounts, script = bridges, slices.Repeat([]int{mostHoldCount}, len(bridges)), nil
	for bridge, b := range bridges {
		name := bridgeName(bridge)
		script = append(script, "--", "add-br", name, "--", "set", "bridge", name, "datapath_type=dummy",
			"other_config:rstp-address="+b.Address, fmt.Sprint("other_config:rstp-priority=", b.Priority),
			fmt.Sprint("other_config:rstp-max-age=", b.MaxAge), fmt.Sprint("other_config:rstp-transmit-hold-count=", mostHoldCount))
		o.ports = append(o.ports, nil)
		for _, p := range b.Ports {
			port := portName(bridge, p.Port)
			script = append(script, "--", "add-port", name, port,
				fmt.Sprint("other_config:rstp-port-num=", p.Port), fmt.Sprint("other_config:rstp-path-cost=", p.Cost),
				"other_config:rstp-admin-p2p-mac=1", "other_config:rstp-port-auto-edge=false", "other_config:rstp-enable=false",
				"--", "set", "interface", port, "type=dummy", "options:tx_pcap="+port+".pcap")
			capture, err := os.Create(o.path(port + ".pcap"))
			if err != nil {
				return err
			}
			o.ports[bridge] = append(o.ports[bridge], dummyPort{name: port, capture: capture})
		}
	}
	return o.configure(script...)
}

func (o *openVSwitch) removeCaptures() {
	for _, port := range slices.Concat(o.ports...) {
		closeAll(port.capture)
		_ = os.Remove(port.capture.Name()) // It goes with the folder anyway.
	}
	o.ports = nil
}

func (o *openVSwitch) close() {
	o.removeCaptures()
	o.daemons.close()
}

const everyBridge = -1

// step gives a command that concerns one bridge or every one, and reports on those.
func (o *openVSwitch) step(only int, command ...string) (Reply, string, error) {
	// The daemon serves so many requests in a turn of its main loop, so it has done a turn's work before the next.
	const perTurn = 10
	show := []string{"rstp/show"}
	if only != everyBridge {
		show = append(show, bridgeName(only))
	}
	shown, err := o.ask(slices.Concat([][]string{command}, slices.Repeat([][]string{{"version"}}, perTurn-1), [][]string{show})...)
	if err != nil {
		return Reply{}, "", err
	}
	sections := map[string]string{}
	for section := range strings.SplitSeq("\n"+shown, "\n---- ") {
		name, text, _ := strings.Cut(section, " ----\n")
		sections[name] = text
	}
	reply := Reply{Bridges: map[string]Report{}}
	for bridge, b := range o.bridges {
		if only != everyBridge && bridge != only {
			continue
		}
		sent, err := o.collect(bridge, command[0] == "time/warp")
		if err != nil {
			return Reply{}, shown, err
		}
		reply.Bridges[b.Name] = Report{parseStatus(sections[bridgeName(bridge)]), sent}
	}
	return reply, shown, nil
}

// collect returns what a bridge has sent, and sees to it that its hold count holds nothing back in the next step.
func (o *openVSwitch) collect(bridge int, secondPassed bool) (sent []Sent, _ error) {
	const longestBurst = 4
	nearLimit := false
	for i, p := range o.bridges[bridge].Ports {
		port := &o.ports[bridge][i]
		frames, err := readFrames(port.capture)
		if err != nil {
			return nil, err
		}
		for _, frame := range frames {
			sent = append(sent, Sent{p.Port, frame})
		}
		if secondPassed {
			port.txCount = max(0, port.txCount-1)
		}
		port.txCount += len(frames)
		nearLimit = nearLimit || port.txCount+longestBurst > o.holdCounts[bridge]
	}
	if !nearLimit {
		return sent, nil
	}
	for i := range o.ports[bridge] {
		o.ports[bridge][i].txCount = 0
	}
	// Any change to the limit zeroes the counts, so it takes turns between the two highest.
	o.holdCounts[bridge] = 2*mostHoldCount - 1 - o.holdCounts[bridge]
	return sent, o.configure("set", "bridge", bridgeName(bridge), fmt.Sprint("other_config:rstp-transmit-hold-count=", o.holdCounts[bridge]))
}

// readFrames reads what has been added to a capture since its header.
func readFrames(capture *os.File) (frames []Frame, _ error) {
	const header, lengthAt = 16, 8
	added, err := io.ReadAll(capture)
	for len(added) >= header {
		end := header + int(binary.NativeEndian.Uint32(added[lengthAt:]))
		if end > len(added) {
			break
		}
		frames, added = append(frames, Frame(added[header:end])), added[end:]
	}
	if err == nil && len(added) > 0 {
		err = errors.New("a capture ends within a frame; the temporary folder may be full")
	}
	return frames, err
}

// parseStatus reads one bridge's part of rstp/show, in which the root's address comes before the bridge's own.
// What it does not find is missing from the status, which the caller checks.
func parseStatus(text string) Status {
	status := Status{Cost: new(uint32), Ports: map[model.Port]string{}} // The root shows no cost.
	for line := range strings.Lines(text) {
		switch words := strings.Fields(line); {
		case len(words) == 2 && words[0] == "stp-system-id" && status.Root == "":
			status.Root = words[1]
		case len(words) == 2 && words[0] == "root-path-cost":
			cost, _ := strconv.ParseUint(words[1], 10, 32)
			*status.Cost = uint32(cost)
		case len(words) >= 4 && strings.Contains(words[len(words)-1], "128."):
			// The last column is the port's priority and number. A long cost runs into it.
			_, number, _ := strings.Cut(words[len(words)-1], ".")
			port, _ := strconv.ParseUint(number, 10, 16)
			status.Ports[model.Port(port)] = strings.ToLower(words[1] + " " + words[2])
		}
	}
	return status
}
