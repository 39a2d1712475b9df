package switches

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/internal/device"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// cabling translates between a network and what real bridges in its place send and report.
type cabling struct {
	*system.Wiring
	// prefix is added to each id to make its address.
	prefix model.BridgeID
	// owners holds the bridges' ids by address.
	owners map[string]model.BridgeID
}

// newCabling makes local addresses, from 02:00:00:00:00:00 on, of ids that are not addresses already.
func newCabling(t *topology.Topology) cabling {
	c := cabling{system.NewWiring(t), 0x02 << 40, map[string]model.BridgeID{}}
	if slices.ContainsFunc(t.Bridges, func(b topology.Bridge) bool { return b.ID >= 1<<40 }) {
		c.prefix = 0
	}
	for _, b := range slices.Backward(c.Bridges) { // Of two that differ only in priority, the first has it.
		c.owners[address(b.ID+c.prefix)] = b.ID
	}
	return c
}

func address(id model.BridgeID) string {
	return net.HardwareAddr(binary.BigEndian.AppendUint64(nil, uint64(id))[2:]).String()
}

func (c cabling) setup(maxAge int) (bridges []device.Bridge) {
	for i, b := range c.Bridges {
		bridge := device.Bridge{Name: c.Name(i), Address: address(b.ID + c.prefix), Priority: int(b.ID >> 48), MaxAge: maxAge, Ports: []device.Port{}}
		for _, p := range b.Ports {
			bridge.Ports = append(bridge.Ports, device.Port{Port: p.Port, Cost: p.Cost})
		}
		bridges = append(bridges, bridge)
	}
	return bridges
}

// bridgeAt returns the id of the bridge that has an address.
func (c cabling) bridgeAt(spelt string) (model.BridgeID, error) {
	if id, known := c.owners[strings.ToLower(spelt)]; known {
		return id, nil
	}
	return 0, fmt.Errorf("the root is %.40q, which is no bridge's address", spelt)
}

// frame is a real BPDU. What it says has the network's own ids.
type frame struct {
	rstp.BPDU
	bytes device.Frame
}

// Frames gives a capture the very bytes that were sent.
func (f frame) Frames(model.Sender) [][]byte { return [][]byte{[]byte(f.bytes)} }

// parse reads a frame that a bridge has sent.
func (c cabling) parse(bridge int, sent device.Sent) (frame, error) {
	if c.EndAt(bridge, sent.Port) < 0 {
		return frame{}, fmt.Errorf("it sends on port %d, which it does not have", sent.Port)
	}
	f, err := c.decode(sent.Frame)
	if err != nil {
		return f, fmt.Errorf("what it sends on port %d: %w", sent.Port, err)
	}
	return f, nil
}

func (c cabling) decode(bytes device.Frame) (frame, error) {
	bpdu, err := rstp.ParseFrame([]byte(bytes))
	if err != nil {
		return frame{}, err
	}
	for _, id := range []*model.BridgeID{&bpdu.Root, &bpdu.Bridge} {
		if _, known := c.Find(*id - c.prefix); !known {
			return frame{}, fmt.Errorf("the BPDU names a bridge of priority %d and address %s, and the network has none", *id>>48, address(*id))
		}
		*id -= c.prefix
	}
	return frame{bpdu, bytes}, nil
}

// portStatuses gives the meaning of each text that a port may be reported with.
var portStatuses = func() map[string]model.PortStatus {
	all := map[string]model.PortStatus{}
	for role := range model.Backup + 1 {
		for state := range model.Forwarding + 1 {
			status := model.PortStatus{Role: role, State: state}
			all[spellPort(status)] = status
		}
	}
	return all
}()

func spellPort(p model.PortStatus) string { return p.Role.String() + " " + p.State.String() }

// tree reads a bridge's status, whose root the caller has found.
func (c cabling) tree(bridge int, root model.BridgeID, status device.Status) (model.Tree, error) {
	if status.Cost == nil {
		return model.Tree{}, errors.New("root_path_cost is missing")
	}
	tree := model.Tree{Root: root, Cost: *status.Cost, Ports: []model.PortStatus{}}
	for _, p := range c.Bridges[bridge].Ports {
		text, given := status.Ports[p.Port]
		port, known := portStatuses[text]
		switch {
		case !given:
			return tree, fmt.Errorf("port %d is missing", p.Port)
		case !known:
			return tree, fmt.Errorf(`port %d is %.40q, which is not a role and a state, such as "root forwarding"`, p.Port, text)
		}
		port.Port = p.Port
		tree.Ports = append(tree.Ports, port)
	}
	if len(status.Ports) > len(tree.Ports) {
		return tree, fmt.Errorf("%d ports are listed, and it has %d", len(status.Ports), len(tree.Ports))
	}
	return tree, nil
}

// status is a tree as a recording has it, with the root's name.
func (c cabling) status(tree model.Tree) *device.Status {
	status := &device.Status{Root: c.NameOf(tree.Root), Cost: &tree.Cost, Ports: map[model.Port]string{}}
	for _, p := range tree.Ports {
		status.Ports[p.Port] = spellPort(p)
	}
	return status
}

// differences says how a real bridge's place in the tree differs from the model's, or returns "".
func (c cabling) differences(bridge int, actual, modelled model.Tree) string {
	was, is := c.status(actual), c.status(modelled)
	var differences []string
	add := func(what, actual, modelled string) {
		if actual != modelled {
			differences = append(differences, fmt.Sprintf("%s's %s is %s, and in the model %s", c.Name(bridge), what, actual, modelled))
		}
	}
	add("root", fmt.Sprintf("%s at cost %d", was.Root, actual.Cost), fmt.Sprintf("%s at cost %d", is.Root, modelled.Cost))
	for _, p := range actual.Ports {
		add(fmt.Sprint("port ", p.Port), was.Ports[p.Port], is.Ports[p.Port])
	}
	return strings.Join(differences, "; ")
}
