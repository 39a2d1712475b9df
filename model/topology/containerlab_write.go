package topology

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model/edge"
)

// The Linux bridge refuses more than these.
const (
	maxLinuxCost  = 65535
	maxLinuxPorts = 1023
)

// labCaveats says how a lab differs from its network. It names nothing, so it is safe in a comment.
func labCaveats(t *Topology) []string {
	var costly, defended, hosts, crowded int
	for _, l := range t.Links {
		if max(l.CostAt(l.A), l.CostAt(l.B)) > maxLinuxCost {
			costly++
		}
		if l.A.Defences|l.B.Defences != 0 {
			defended++
		}
	}
	for i, own := range t.cables() {
		if t.Bridges[i].Kind == edge.EndHost {
			hosts++
		}
		if len(own) > maxLinuxPorts {
			crowded++
		}
	}
	caveats := []string{"the lab's Linux bridges run classic STP, not RSTP or a protocol built on it"}
	if costly > 0 {
		caveats = append(caveats, fmt.Sprintf("the lab lowers the cost of %s above %d to that limit of Linux, so its tree may differ", count(costly, "link"), maxLinuxCost))
	}
	if defended > 0 {
		caveats = append(caveats, "the lab does not turn on the defences of "+count(defended, "link"))
	}
	if hosts > 0 {
		caveats = append(caveats, "the lab runs a bridge in place of "+count(hosts, "end host"))
	}
	if crowded > 0 {
		caveats = append(caveats, fmt.Sprintf("the lab has %s with more than %d ports, and Linux refuses the rest", count(crowded, "bridge"), maxLinuxPorts))
	}
	return caveats
}

// labEscapes hides the characters that containerlab would take for a variable or a template.
var labEscapes = strings.NewReplacer("$", `\x24`, "{", `\x7b`)

// writeContainerlab makes each bridge a container that holds one Linux bridge.
func writeContainerlab(t *Topology) []byte {
	nodes, interfaces := t.safeNames(outsideLab...), t.interfaceNames("eth")
	var out []byte
	for _, caveat := range labCaveats(t) {
		out = fmt.Appendf(out, "# Note: %s.\n", caveat)
	}
	out = fmt.Appendf(out, "name: %q\ntopology:\n  nodes:\n", safeName(t.Name, "network"))
	addresses := t.macAddresses()
	for i, own := range t.cablesByPort() {
		b := t.Bridges[i]
		labels := append([]attribute{{"name", b.Name}}, b.attributes()...)
		for j := range labels {
			labels[j].value = fmt.Sprint(labels[j].value) // container labels are strings
		}
		out = fmt.Appendf(out, "    %q:\n      kind: linux\n      image: alpine:3\n      labels: %s\n      exec:\n", nodes[i], labMap(labels))
		run := func(format string, args ...any) { out = fmt.Appendf(out, "        - "+format+"\n", args...) }
		run("apk add iproute2")
		run("ip link add br0 address %s type bridge stp_state 1 priority %d", addresses[i], b.Priority)
		for _, c := range own {
			run("ip link set dev %s master br0", interfaces[c.link][c.side])
			run("bridge link set dev %s cost %d", interfaces[c.link][c.side], min(t.Links[c.link].CostAt(c.near), maxLinuxCost))
		}
		run("ip link set dev br0 up")
	}
	if len(t.Links) > 0 {
		out = append(out, "  links:\n"...)
	}
	for i, l := range t.Links {
		out = fmt.Appendf(out, "    - endpoints: [\"%s:%s\", \"%s:%s\"]\n      vars: %s\n",
			nodes[l.A.Bridge], interfaces[i][0], nodes[l.B.Bridge], interfaces[i][1], labMap(l.attributes(interfaces[i])))
	}
	return out
}

func labMap(attributes []attribute) string {
	return "{" + labEscapes.Replace(joinAttributes(attributes, labPrefix+"%s: %s")) + "}"
}

// macAddresses returns local unicast addresses in the order of the bridges' ids, which themselves
// need not be valid addresses.
func (t *Topology) macAddresses() []string {
	order := identity(len(t.Bridges))
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(t.Bridges[i].ID, t.Bridges[j].ID) })
	addresses := make([]string, len(order))
	for rank, bridge := range order {
		addresses[bridge] = fmt.Sprintf("02:00:00:%02x:%02x:%02x", byte(rank>>16), byte(rank>>8), byte(rank))
	}
	return addresses
}
