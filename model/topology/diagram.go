package topology

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/diagram"
	"github.com/loopfree/loopfree/model/topology/internal/tree"
)

var invisibleEdges = topic{"invisible edge", "read %s as links: %s; remove those that only arrange the drawing"}

func (d *draft) diagramOptions() diagram.Options {
	wants := func(key string) bool { return key == "style" || d.spelt(key).isWanted() }
	return diagram.Options{MaxEdges: maxLinks, Wants: wants, Warn: d.warn}
}

func (d *draft) readDOT(text string) { d.readDiagram(diagram.ParseDOT(text, d.diagramOptions())) }

func (d *draft) readMermaid(text string) {
	d.readDiagram(diagram.ParseMermaid(text, d.diagramOptions()))
}

func (d *draft) readDiagram(g *diagram.Graph) {
	d.name = unescape(g.Name)
	d.ignoreAll(g.Attributes)
	for _, node := range g.Nodes {
		b := d.mention(node.ID, node.Line)
		b.Name, b.declared = unescape(node.ID), len(node.Attributes) > 0
		d.describeBridge(b, node.Attributes)
	}
	for _, e := range g.Edges {
		l := draftLink{line: e.Line, undirected: !e.Directed}
		l.a.key, l.b.key = e.Ends[0].ID, e.Ends[1].ID
		attributes := make([]tree.Node, len(e.Attributes))
		for i, item := range e.Attributes {
			switch item.Key {
			case "tailport", "headport":
				item.Text = compassPoint.ReplaceAllString(item.Text, "")
			case "style":
				if strings.Contains(item.Text, "invis") {
					d.note(invisibleEdges, l.name())
				}
			}
			item.Text = unescape(item.Text)
			attributes[i] = item
		}
		d.describeLink(&l, attributes)
		d.link(l)
	}
	d.mergeRepeatedCables()
	d.mergeOpposites()
}

// compassPoint matches the side of a node that an edge is drawn to, which is not a port.
var compassPoint = regexp.MustCompile(`(^|:)([ns][ew]?|[ewc_])$`)

// unescape undoes [quote]. Graphviz itself leaves a backslash in a name alone.
func unescape(text string) string {
	if !strings.Contains(text, `\`) {
		return text
	}
	if plain, err := strconv.Unquote(`"` + strings.ReplaceAll(text, `"`, `\"`) + `"`); err == nil {
		return plain
	}
	return text
}
