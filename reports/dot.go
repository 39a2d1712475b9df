package reports

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/reports/internal/drawing"
)

// DOT writes the last state of a counterexample for Graphviz. The file is also a topology: it
// reads back with the same names, ids, ports, costs and defences.
func DOT(w io.Writer, c *checker.Counterexample) error {
	d, n := dotGraph{Moment: c.Last()}, narrate(c)
	if c.Violation != nil {
		d.violation = *c.Violation
	}
	d.tree = drawing.TreeFor(d.Snapshot, d.violation.Frame)
	out, t := bufio.NewWriter(w), c.System.Topology
	fmt.Fprintf(out, "graph %s {\n", dotID(t.Name))
	fmt.Fprintf(out, "  graph [label=%s, fontname=Helvetica, nodesep=0.6, ranksep=0.7];\n", dotText(n.Subheading, n.Heading, n.Outcome))
	fmt.Fprintln(out, "  node [shape=box, style=rounded, fontname=Helvetica];\n  edge [fontname=Helvetica, fontsize=9];")
	for i, b := range t.Bridges {
		look := d.bridgeLook(i)
		if b.Kind != edge.Capable {
			look = b.Kind.String() + "=true, " + look
		}
		fmt.Fprintf(out, "  %s [bridge_id=%d, priority=%d, transit=%t, %s];\n", dotID(b.Name), b.ID, b.Priority, b.Transit, look)
	}
	inTree := d.tree.Links(d.Snapshot)
	for link := range t.Links {
		ends := d.LinkEnds(link)
		// Graphviz puts an edge's first node above its second.
		if a := d.Ends[ends[0]]; d.tree.Of(d.Snapshot, a.Bridge).RootPort() == a.Port {
			slices.Reverse(ends[:])
		}
		a, b := d.Ends[ends[0]], d.Ends[ends[1]]
		fmt.Fprintf(out, "  %s -- %s [a_port=%d, b_port=%d, cost=%d, %sconstraint=%t, %s];\n", dotID(d.Name(a.Bridge)), dotID(d.Name(b.Bridge)),
			a.Port, b.Port, a.Cost, d.ownAttributes(a, b), inTree[link] || !slices.Contains(inTree, true), d.linkLook(ends, inTree[link]))
	}
	fmt.Fprintln(out, "}")
	return out.Flush()
}

type dotGraph struct {
	network.Moment
	violation invariants.Violation
	tree      drawing.TreeChoice
}

// ownAttributes spells what the two ends of a link do not share.
func (d dotGraph) ownAttributes(a, b network.End) (text string) {
	if b.Cost != a.Cost {
		text = fmt.Sprintf("b_cost=%d, ", b.Cost)
	}
	for side, end := range []network.End{a, b} {
		if self := d.Bridges[end.Bridge]; self.Ports[self.Index(end.Port)].Defences != 0 {
			text += fmt.Sprintf(`%c_defences="%s", `, "ab"[side], self.Ports[self.Index(end.Port)].Defences)
		}
	}
	return text
}

const dotAlarm = `color="#c9202f"`

func (d dotGraph) bridgeLook(bridge int) string {
	look := "label=" + dotText(d.Name(bridge), drawing.Detail(d.Snapshot, bridge, d.tree))
	if d.tree.IsRoot(d.Snapshot, bridge) {
		look += ", peripheries=2"
	}
	if d.Views[bridge] == nil {
		look += `, style="rounded,dashed"`
	}
	if slices.Contains(d.violation.CycleBridges(), bridge) || d.violation.Route != nil && d.violation.At == bridge {
		look += ", penwidth=3, " + dotAlarm
	}
	return look
}

func (d dotGraph) linkLook(ends [2]int, inTree bool) string {
	look := fmt.Sprintf("taillabel=%s, headlabel=%s", d.portLabel(ends[0]), d.portLabel(ends[1]))
	cycle := drawing.Arrivals(d.Wiring, d.violation.Cycle)
	way := slices.Concat(drawing.Arrivals(d.Wiring, d.violation.Path), cycle)
	switch back, forth := slices.Contains(way, ends[0]), slices.Contains(way, ends[1]); {
	case back && forth:
		look += ", dir=both"
	case back:
		look += ", dir=back"
	case forth:
		look += ", dir=forward"
	}
	switch {
	case !d.Working[d.Ends[ends[0]].Link]:
		return look + `, label="failed", style=dotted, ` + dotAlarm
	case slices.Contains(cycle, ends[0]) || slices.Contains(cycle, ends[1]):
		return look + `, label="loop", penwidth=4, ` + dotAlarm
	case inTree:
		return look + ", penwidth=2"
	}
	return look + ", style=dashed"
}

// portLabel puts a port that does not forward in brackets.
func (d dotGraph) portLabel(end int) string {
	at := d.Ends[end]
	for _, status := range d.tree.Of(d.Snapshot, at.Bridge).Ports {
		if status.Port == at.Port && status.State == model.Forwarding {
			return dotText(drawing.PortLabel(status))
		} else if status.Port == at.Port {
			return dotText("(" + drawing.PortLabel(status) + ")")
		}
	}
	return dotText(fmt.Sprint(at.Port))
}

// dotID quotes a name as the topology reader unquotes it.
func dotID(name string) string { return strings.ReplaceAll(strconv.Quote(name), "\ufffd", `\ufffd`) }

// Graphviz reads escapes and entities in a label.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\ufffd", "&#65533;")

func dotText(lines ...string) string {
	for i, line := range lines {
		lines[i] = dotEscapes.Replace(Printable(line))
	}
	return `"` + strings.Join(lines, `\n`) + `"`
}
