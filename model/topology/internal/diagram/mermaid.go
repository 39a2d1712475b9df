package diagram

import (
	"regexp"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/tree"
)

const mermaidID = `[\pL\pM\pN_]+(?:[-./:][\pL\pM\pN_]+)*`

var (
	flowchartStart = regexp.MustCompile(`(?m)^[ \t]*(?:graph|flowchart)(?:-elk)?\b[ \t]*(?:(?:T[BD]|BT|RL|LR)\b)?`)
	// aside is what says nothing of nodes and edges.
	aside = regexp.MustCompile(`^(?:[\s;]+|%%\{[^%]*\}%%|%%.*|accDescr[ \t]*\{[^}]*\}|acc(?:Title|Descr)[ \t]*:.*|click[ \t].*|` +
		`(?:classDef|style|linkStyle|direction)[ \t][^\n;]*)`)
	groupStart   = regexp.MustCompile(`^subgraph\b[ \t]*(` + mermaidID + `)?(?:"[^"]*"|[^\n;"])*`)
	groupEnd     = regexp.MustCompile(`^end[ \t]*(?:[\n;]|$)`)
	classList    = regexp.MustCompile(`^class[ \t]+([^\n;]+)[ \t]([\w-]+)`)
	nodeID       = regexp.MustCompile(`^[ \t]*(` + mermaidID + `)`)
	nodeShape    = regexp.MustCompile(`^(?:\[+((?:"[^"]*"|[^\]"])*)\]+|\(+((?:"[^"]*"|[^)"])*)\)+|@?\{+((?:"[^"]*"|[^}"])*)\}+|>([^\]\n]*)\])`)
	nodeClass    = regexp.MustCompile(`^:::(\w+(?:-\w+)*)`)
	ampersand    = regexp.MustCompile(`^[ \t]*&`)
	edgeID       = regexp.MustCompile(`^[ \t]+(\w+)@`)
	plainArrow   = regexp.MustCompile(`^\s*([<ox]?)(-{2,}[->ox]|={2,}[=>ox]|-?\.+-[>ox]?|~{3,})(?:[ \t]*\|((?:"[^"]*"|[^|"])*)\|)?\s*`)
	arrowAround  = regexp.MustCompile(`^\s*([<ox]?)(?:--|==|-\.)((?:"[^"]*"|[^\n"])+?)(-{2,}[->ox]|={2,}[=>ox]|\.+-[>ox]?)\s*`)
	statementEnd = regexp.MustCompile(`^[ \t]*(?:[\n;]|%%.*|$)`)
)

type mermaidParser struct {
	*Graph
	scanner
	groups, edgeIDs map[string]bool
	hidden          int // the line of the first invisible edge
}

// ParseMermaid reads a flowchart, which may be inside Markdown. A node's text becomes its
// attribute "label", and its class its "role".
func ParseMermaid(text string, options Options) *Graph {
	p := mermaidParser{Graph: newGraph(options), scanner: scanner{text, 1}, groups: map[string]bool{}, edgeIDs: map[string]bool{}}
	start := flowchartStart.FindStringIndex(text)
	if start == nil {
		decode.Failf(0, `only a Mermaid flowchart is read, which starts with a line such as "graph LR"`)
	}
	p.take(start[1])
	for p.rest != "" && !strings.HasPrefix(p.rest, "```") {
		p.statement()
	}
	if next := flowchartStart.FindStringIndex(p.rest); next != nil {
		p.take(next[0])
		decode.Failf(p.line, "a second flowchart starts; give one network at a time")
	}
	p.dropGroups()
	if p.hidden > 0 {
		options.Warn("skipped the invisible edge on line %d, and any others", p.hidden)
	}
	return p.Graph
}

func (p *mermaidParser) statement() {
	if p.match(aside) != nil || p.match(groupEnd) != nil {
		return
	}
	if group := p.match(groupStart); group != nil {
		p.groups[group[1]] = true
		return
	}
	if class := p.match(classList); class != nil {
		for id := range strings.SplitSeq(class[1], ",") {
			p.describe(p.byID[strings.TrimSpace(id)], "role", class[2])
		}
		return
	}
	for tails := p.nodes(); ; {
		edge, visible, found := p.arrow()
		if !found {
			break
		}
		heads := p.nodes()
		if visible {
			p.connect(tails, heads, edge)
		} else if p.hidden == 0 {
			p.hidden = edge.Line
		}
		tails = heads
	}
	if p.match(statementEnd) == nil {
		p.fail("an edge or the end of the line")
	}
}

func (p *mermaidParser) fail(expected string) {
	found, _, _ := strings.Cut(p.rest, "\n")
	decode.Failf(p.line, "bad Mermaid: expected %s, found %.40q", expected, found)
}

func (p *mermaidParser) describe(node *Node, key, text string) {
	if node != nil {
		node.Attributes = override(node.Attributes, attribute(key, text, p.line))
	}
}

// nodes takes a list such as "a[Hall] & b".
func (p *mermaidParser) nodes() (nodes []*Node) {
	for more := true; more; more = p.match(ampersand) != nil {
		id := p.match(nodeID)
		if id == nil {
			p.fail("a node")
		}
		node := p.node(id[1], p.line, nil)
		if shape := p.match(nodeShape); shape != nil {
			p.describe(node, "label", strings.Join(shape[1:], ""))
		}
		if class := p.match(nodeClass); class != nil {
			p.describe(node, "role", class[1])
		}
		nodes = append(nodes, node)
	}
	return nodes
}

// arrow takes an edge without its ends.
func (p *mermaidParser) arrow() (edge Edge, visible, found bool) {
	if id := p.match(edgeID); id != nil {
		p.edgeIDs[id[1]] = true
	}
	var back, stroke, label string
	if groups := p.match(plainArrow); groups != nil {
		back, stroke, label = groups[1], groups[2], groups[3]
	} else if groups := p.match(arrowAround); groups != nil {
		back, label, stroke = groups[1], groups[2], groups[3]
	}
	edge = Edge{Line: p.line, Directed: back == "" && strings.HasSuffix(stroke, ">")}
	if label != "" {
		edge.Attributes = []tree.Node{attribute("label", strings.Trim(label, ` "`), p.line)}
	}
	return edge, !strings.HasPrefix(stroke, "~"), stroke != ""
}

func (p *mermaidParser) connect(tails, heads []*Node, edge Edge) {
	for _, tail := range tails {
		for _, head := range heads {
			edge.Ends = [2]*Node{tail, head}
			p.Edges = append(p.Edges, edge)
			p.checkEdges(edge.Line, len(p.Edges))
		}
	}
}

// dropGroups removes the names that turned out to be those of subgraphs and edges.
func (p *mermaidParser) dropGroups() {
	isOther := func(node *Node) bool { return p.groups[node.ID] || p.edgeIDs[node.ID] }
	for _, edge := range p.Edges {
		if i := slices.IndexFunc(edge.Ends[:], isOther); i >= 0 {
			decode.Failf(edge.Line, "an edge ends at the group %.40q, which is not a bridge; end it at a node inside", edge.Ends[i].ID)
		}
	}
	p.Nodes = slices.DeleteFunc(p.Nodes, isOther)
}
