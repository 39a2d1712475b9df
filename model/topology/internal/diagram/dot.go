package diagram

import (
	"cmp"
	"slices"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/tree"
)

// ParseDOT reads a graph as Graphviz does. gonum's parser lacks parts of the grammar, such as lists
// of nodes and joined strings, and keeps no line numbers.
func ParseDOT(text string, options Options) *Graph {
	p := dotParser{Graph: newGraph(options), dotTokens: dotTokens{scanner: scanner{text, 1}}, named: map[edgeName]int{}}
	p.advance()
	p.strict = p.accept("strict")
	p.operator = "->"
	if !p.accept("digraph") {
		p.expect("graph")
		p.operator = "--"
	}
	if p.atID() {
		p.Name = p.id()
	}
	p.body(newSubgraph(nil))
	if slices.Contains([]string{"strict", "graph", "digraph"}, p.kind) {
		decode.Failf(p.line, "a second graph starts; give one network at a time")
	}
	if p.kind != end {
		p.fail(end)
	}
	if p.glued > 0 {
		options.Warn(`line %d has a name such as sw-1 or 10.0.0.1, which Graphviz reads as several; put it in quotation marks`, p.glued)
	}
	if p.repeated > 0 {
		options.Warn(`merged the edge on line %d, and any others that a strict graph or a "key" makes one with an earlier edge`, p.repeated)
	}
	return p.Graph
}

type dotParser struct {
	*Graph
	dotTokens
	strict   bool
	operator string
	// named holds the edges that a later statement can name again, and repeated is the first line that does.
	named    map[edgeName]int
	repeated int
	// stated counts edges, of which a strict graph keeps fewer, and memberships the nodes of all subgraphs.
	stated, memberships int
}

type edgeName struct {
	ends [2]*Node
	key  string
}

// subgraph may be opened again by its name, and then has its nodes and its own defaults still.
type subgraph struct {
	parent   *subgraph
	depth    int
	children map[string]*subgraph
	members  []dotEnd
	has      map[*Node]bool
	// own holds the defaults that it sets, and defaults those in force, for "node" and for "edge".
	own, defaults map[string][]tree.Node
}

type dotEnd struct {
	*Node
	port string
}

func newSubgraph(parent *subgraph) *subgraph {
	s := &subgraph{
		parent: parent, children: map[string]*subgraph{}, has: map[*Node]bool{},
		own: map[string][]tree.Node{}, defaults: map[string][]tree.Node{},
	}
	if parent != nil {
		s.depth = parent.depth + 1
	}
	return s
}

func (p *dotParser) body(s *subgraph) {
	tree.CheckDepth(p.line, s.depth)
	p.expect("{")
	for !p.accept("}") {
		p.statement(s)
		p.accept(";")
	}
}

func (p *dotParser) statement(s *subgraph) {
	switch kind := p.kind; kind {
	case "graph":
		p.advance()
		p.Attributes = append(p.Attributes, p.defaultList()...)
	case "node", "edge":
		p.advance()
		stated := slices.DeleteFunc(p.defaultList(), func(item tree.Node) bool { return item.Key == "key" })
		s.own[kind], s.defaults[kind] = override(s.own[kind], stated...), override(s.defaults[kind], stated...)
	default:
		p.chain(s)
	}
}

func (p *dotParser) defaultList() []tree.Node {
	if p.kind != "[" {
		p.fail(`"["`)
	}
	return p.attributeLists()
}

func (p *dotParser) attributeLists() (attributes []tree.Node) {
	for p.accept("[") {
		for !p.accept("]") {
			attributes = override(attributes, p.value(p.id())...)
			if !p.accept(",") {
				p.accept(";")
			}
		}
	}
	return attributes
}

// value takes what follows an attribute's name, and returns the attribute if it is wanted.
func (p *dotParser) value(key string) []tree.Node {
	line := p.line
	p.expect("=")
	if text := p.id(); key == "key" || p.options.Wants(key) {
		return []tree.Node{attribute(key, text, line)}
	}
	return nil
}

// operand is a list of nodes, or a subgraph, whose nodes count when the statement ends.
type operand struct {
	ends     *[]dotEnd
	line     int
	isListed bool
}

// chain reads a statement such as "a, b [x=1]", "a -- b -- {c d}" or "rankdir=LR".
func (p *dotParser) chain(s *subgraph) {
	var operands []operand
	for more := true; more; more = p.accept(p.operator) {
		line := p.line
		if p.kind == "subgraph" || p.kind == "{" {
			operands = append(operands, operand{&p.subgraph(s).members, line, false})
			continue
		}
		id := p.id()
		if p.kind == "=" && operands == nil {
			p.Attributes = append(p.Attributes, p.value(id)...)
			return
		}
		ends := []dotEnd{p.end(s, id, line)}
		for p.accept(",") {
			ends = append(ends, p.end(s, p.id(), line))
		}
		operands = append(operands, operand{&ends, line, true})
	}
	if p.kind == "--" || p.kind == "->" {
		p.fail(`"` + p.operator + `" in this kind of graph`)
	}
	switch stated := p.attributeLists(); {
	case len(operands) > 1:
		p.connect(operands, stated, s.defaults["edge"])
	case operands[0].isListed:
		for _, node := range *operands[0].ends {
			node.Attributes = override(node.Attributes, stated...)
		}
	default:
		p.Attributes = append(p.Attributes, stated...)
	}
}

func (p *dotParser) subgraph(parent *subgraph) *subgraph {
	s := newSubgraph(parent)
	if p.accept("subgraph") && p.atID() {
		name := p.id()
		if parent.children[name] == nil {
			parent.children[name] = s
		}
		s = parent.children[name]
	}
	for _, kind := range []string{"node", "edge"} {
		s.defaults[kind] = override(parent.defaults[kind], s.own[kind]...)
	}
	p.body(s)
	return s
}

// end adds a node to a subgraph and those around it, and takes the port after its name.
func (p *dotParser) end(s *subgraph, id string, line int) dotEnd {
	e := dotEnd{Node: p.node(id, line, s.defaults["node"])}
	for ; s.parent != nil && !s.has[e.Node]; s = s.parent {
		s.members, s.has[e.Node] = append(s.members, e), true
		p.memberships++
	}
	tree.CheckSize(line, p.memberships+len(p.Attributes))
	if p.accept(":") {
		e.port = p.id()
		if p.accept(":") {
			e.port += ":" + p.id()
		}
	}
	return e
}

func (p *dotParser) connect(operands []operand, stated, defaults []tree.Node) {
	for i, heads := range operands[1:] {
		if len(*heads.ends) == 0 {
			continue
		}
		for _, tail := range *operands[i].ends {
			for _, head := range *heads.ends {
				p.addEdge(tail, head, heads.line, stated, defaults)
			}
		}
	}
}

// addEdge adds an edge, or gives what was stated to the earlier one that it repeats.
func (p *dotParser) addEdge(tail, head dotEnd, line int, stated, defaults []tree.Node) {
	p.stated++
	p.checkEdges(line, p.stated)
	name, directed := edgeName{ends: [2]*Node{tail.Node, head.Node}}, p.operator == "->"
	if !p.strict {
		name.key = tree.Node{Kind: tree.Map, Items: stated}.Get("key").Text
	}
	i, repeats := p.named[name]
	if back, found := p.named[edgeName{[2]*Node{head.Node, tail.Node}, name.key}]; found && !repeats && !directed {
		i, repeats, tail, head = back, true, head, tail
	}
	if repeats {
		p.repeated = cmp.Or(p.repeated, line)
	} else {
		i, p.Edges = len(p.Edges), append(p.Edges, Edge{name.ends, line, directed, defaults})
	}
	if !repeats && (p.strict || name.key != "") {
		p.named[name] = i
	}
	var own []tree.Node
	if tail.port != "" {
		own = append(own, attribute("tailport", tail.port, line))
	}
	if head.port != "" {
		own = append(own, attribute("headport", head.port, line))
	}
	p.Edges[i].Attributes = override(p.Edges[i].Attributes, append(own, stated...)...)
}
