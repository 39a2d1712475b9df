package system

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/internal/option"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// The kinds of mishap, by their flags.
const (
	oneWay         = "one-way"
	dropBPDUs      = "drop-bpdus"
	stuckPort      = "stuck-port"
	noSTP          = "no-stp"
	changePriority = "change-priority"
	changeCost     = "change-cost"
	plugIn         = "plug-in"
)

// mishapKind is a row for each thing, other than a clean failure, that can go wrong with a network.
type mishapKind struct {
	name, usage string
	list        func(*Scenario) *[]string
	// read resolves the flag's value. It is nil for a cable that is plugged in, which is a link's repair.
	read func(*System, string) ([]mishap, error)
	// everywhere lists the values that put it on each link, port or bridge.
	everywhere func(*topology.Topology) []string
}

var mishapKinds = []mishapKind{
	{
		oneWay, "a link, `A,B` or A:PORT, that may stop carrying anything from A",
		func(s *Scenario) *[]string { return &s.OneWay }, (*System).readPort, eachDirection,
	},
	{
		dropBPDUs, "a port, `A:PORT`, that may start to drop the protocol's messages both ways",
		func(s *Scenario) *[]string { return &s.DropBPDUs }, (*System).readPort, eachPort,
	},
	{
		stuckPort, "a port, `A:PORT`, that may start to forward although told to block",
		func(s *Scenario) *[]string { return &s.StuckPorts }, (*System).readPort, eachPort,
	},
	{
		noSTP, "a `bridge` that may start to forward without the protocol; add =swallow, =pass or =boot for one way to do so",
		func(s *Scenario) *[]string { return &s.NoSTP }, (*System).readNoSTP, eachUnmanaged,
	},
	{
		changePriority, "a priority, `A=N`, that a bridge may be given",
		func(s *Scenario) *[]string { return &s.ChangePriority }, (*System).readPriority, eachPriority,
	},
	{
		changeCost, "a cost, `A,B=N`, that each end of a link may be given",
		func(s *Scenario) *[]string { return &s.ChangeCost }, (*System).readCost, ExtremeCosts,
	},
	{
		plugIn, "a cable, `A,B` or A:PORT, that starts unplugged and may be plugged in",
		func(s *Scenario) *[]string { return &s.PlugIn }, nil, eachLink,
	},
}

// MishapOptions are those of the [ScenarioOptions] that name mishaps.
var MishapOptions = mishapOptions()

func mishapOptions() (table option.Table[Scenario]) {
	for _, kind := range mishapKinds {
		table = append(table, option.Option[Scenario]{
			Name: kind.name, Usage: kind.usage + " (repeatable)",
			Value: func(s *Scenario) option.Value { return (*option.List)(kind.list(s)) },
		})
	}
	return table
}

// NamedMishaps lists a scenario's mishaps, each as its flag without the dashes, a space and its value.
func NamedMishaps(s Scenario) (names []string) {
	for _, kind := range mishapKinds {
		for _, value := range *kind.list(&s) {
			names = append(names, kind.name+" "+value)
		}
	}
	return names
}

// WithoutMishaps returns a scenario that names none.
func WithoutMishaps(s Scenario) Scenario {
	for _, kind := range mishapKinds {
		*kind.list(&s) = nil
	}
	return s
}

// mishap is a step that damages one bridge. It may strike once, at any moment while the bridge is up.
type mishap struct {
	kind   string
	bridge int
	port   model.Port
	// number is a priority or a cost, and manner one of the manners.
	number uint32
	manner string
	// first indexes the first of the mishaps that rule each other out. Most are alone.
	first int
}

// The manners of forwarding without the protocol.
const swallows, passes, boots = "swallow", "pass", "boot"

var manners = []string{swallows, passes, boots}

// mostMishaps is as many as a memo key has room for.
const mostMishaps = 1 << 12

func (sys *System) resolveMishaps() (err error) {
	for _, kind := range mishapKinds {
		for _, value := range *kind.list(&sys.Scenario) {
			if err := sys.addMishap(kind, value); err != nil {
				return fmt.Errorf("--%s: %w", kind.name, err)
			}
		}
	}
	if len(sys.mishaps) > mostMishaps {
		return fmt.Errorf("more than the limit of %d mishaps", mostMishaps)
	}
	return nil
}

func (sys *System) addMishap(kind mishapKind, value string) error {
	if err := refuseMishap(sys.Machine, kind.name); err != nil {
		return err
	}
	if kind.read == nil {
		link, err := sys.Topology.FindLink(value)
		sys.unplugged = append(sys.unplugged, link)
		return err
	}
	found, err := kind.read(sys, value)
	first := len(sys.mishaps)
	for _, m := range found {
		m.kind, m.first = kind.name, pick(kind.name == noSTP, first, len(sys.mishaps))
		if sys.isIdleHost(m.bridge) && m.kind != noSTP {
			return fmt.Errorf("%q is an end host; name the bridge's end of its link", sys.Name(m.bridge))
		}
		if err := refuseMishap(MachineAt(sys, m.bridge), m.kind); err != nil {
			return err
		}
		sys.mishaps = append(sys.mishaps, m)
	}
	return err
}

// refuseMishap says why a kind of mishap would mean nothing to the protocol, if it would.
func refuseMishap(m *model.Machine, kind string) error {
	switch name, traits := m.Info.Name, m.Traits; {
	case LiveOf(m) != nil:
		return errors.New("real bridges take no mishaps")
	case (kind == changePriority || kind == changeCost) && !traits.Reconfigures:
		return fmt.Errorf("%s, with these options, cannot be reconfigured while it runs", name)
	case (kind == stuckPort || kind == noSTP) && traits.Encapsulates:
		return fmt.Errorf("%s wraps its frames, and this mishap is only for frames that keep their header", name)
	case kind == stuckPort && traits.Broadcast == model.NoBroadcast && traits.Unicast != model.Flooded:
		return fmt.Errorf("%s floods nothing, so it has no port to block", name)
	}
	return nil
}

func (sys *System) readPort(text string) ([]mishap, error) {
	end, err := sys.Topology.FindEnd(text)
	if err != nil {
		return nil, err
	}
	return []mishap{{bridge: end.Bridge, port: end.Port}}, nil
}

func (sys *System) readNoSTP(text string) ([]mishap, error) {
	bridge, err := sys.Topology.Find(text)
	if err == nil {
		return []mishap{{bridge: bridge, manner: swallows}, {bridge: bridge, manner: passes}}, nil
	}
	bridge, manner, err := sys.readAssignment(text)
	switch {
	case err != nil:
		return nil, err
	case !slices.Contains(manners, manner):
		return nil, model.UnknownName("way to forward", manner, manners)
	}
	return []mishap{{bridge: bridge, manner: manner}}, nil
}

func (sys *System) readPriority(text string) ([]mishap, error) {
	bridge, value, err := sys.readAssignment(text)
	if err != nil {
		return nil, err
	}
	priority, err := strconv.ParseUint(value, 10, 16)
	if err != nil {
		return nil, fmt.Errorf("%q has no priority from 0 to 65535: write A=N", text)
	}
	return []mishap{{bridge: bridge, number: uint32(priority)}}, nil
}

// readAssignment reads "A=value", in which the name may hold equals signs too.
func (sys *System) readAssignment(text string) (bridge int, value string, err error) {
	if i := strings.LastIndex(text, "="); i >= 0 {
		text, value = text[:i], text[i+1:]
	}
	bridge, err = sys.Topology.Find(text)
	return bridge, value, err
}

// readCost gives each end a step of its own, since each is configured on its own bridge.
func (sys *System) readCost(text string) (found []mishap, err error) {
	link, cost, err := sys.Topology.FindCost(text)
	if err != nil {
		return nil, err
	}
	for _, end := range sys.LinkEnds(link) {
		if at := sys.Ends[end]; !sys.isIdleHost(at.Bridge) {
			found = append(found, mishap{bridge: at.Bridge, port: at.Port, number: cost})
		}
	}
	return found, nil
}

// mishapName tells a mishap from the others at its bridge, in a trace and in "verify step".
func (sys *System) mishapName(index int) string {
	m := sys.mishaps[index]
	name := m.kind + pick(m.port == model.NoPort, "", fmt.Sprint(":", m.port))
	if m.kind == changePriority || m.kind == changeCost {
		return fmt.Sprintf("%s=%d", name, m.number)
	}
	return name + pick(m.manner == "", "", "="+m.manner)
}

// TellMishap says in a sentence what happens in an action of the kind [Mishap].
func TellMishap(sys *System, a Action) string {
	m := sys.mishaps[a.Position]
	name, peer := sys.Name(m.bridge), ""
	if end := sys.EndAt(m.bridge, m.port); end >= 0 {
		peer = sys.Name(sys.Across(end))
	}
	port := fmt.Sprintf("%s's port %d (to %s)", name, m.port, peer)
	switch cmp.Or(m.manner, m.kind) {
	case oneWay:
		return fmt.Sprintf("the link from %s (port %d) to %s stops carrying anything that way, and neither end can tell", name, m.port, peer)
	case dropBPDUs:
		return port + " starts to drop the protocol's messages both ways, and still passes frames"
	case stuckPort:
		return port + " starts to forward whatever it is told"
	case swallows:
		return name + " starts to forward on every port without the protocol, and swallows its messages"
	case passes:
		return name + " starts to forward on every port without the protocol, and passes its messages on"
	case boots:
		return fmt.Sprintf("%s reboots, and for %d rounds forwards on every port without the protocol", name, bootRounds)
	case changePriority:
		return fmt.Sprintf("%s's priority is set to %d", name, m.number)
	}
	return fmt.Sprintf("the cost of %s is set to %d", port, m.number)
}

// MishapsAt lists the inputs by which the mishaps of a bridge strike, in a fixed order.
func MishapsAt(sys *System, bridge int) (inputs []Input) {
	for i, m := range sys.mishaps {
		if m.bridge == bridge {
			in, _ := InputOf(Action{Kind: Mishap, At: int32(bridge), Position: uint16(i)})
			inputs = append(inputs, in)
		}
	}
	return inputs
}
