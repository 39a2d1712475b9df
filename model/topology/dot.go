package topology

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/tree"
)

// readDOT walks gonum's syntax tree. Its multigraph decoder would take a and "a" for two nodes,
// lose the links to a subgraph's known nodes, and reverse the links of a chain.
func (d *draft) readDOT(text string) {
	checkDOTSize(text)
	file, err := dot.ParseString(text + "\n")
	if err != nil {
		decode.FailSyntax("DOT", dotErrorPlace, err.Error())
	}
	if len(file.Graphs) > 1 {
		decode.Failf(0, severalGraphs, len(file.Graphs))
	}
	graph := file.Graphs[0]
	d.name = unquoteDOT(graph.ID)
	dotScope{draft: d}.statements(graph.Stmts)
	d.mergeRepeatedCables()
	if graph.Strict { // Links whose ports tell them apart are still kept.
		portless := func(l draftLink) bool { return !l.hasPort() }
		d.merge(d.repeats(portless, graph.Directed), "repeated in a strict graph")
	}
	if graph.Directed {
		d.mergeOpposites()
	}
}

// checkDOTSize runs before the parser, which builds a whole tree and recurses without limit.
func checkDOTSize(text string) {
	if strings.Count(text, "--")+strings.Count(text, "->") > maxLinks {
		decode.Check(0, errTooManyLinks)
	}
	if strings.Count(text, "{") > maxBridges {
		decode.Failf(0, "more than the limit of %d subgraphs", maxBridges)
	}
	words := 0
	for range strings.FieldsFuncSeq(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(";,[]<", r) }) {
		words++
	}
	tree.CheckSize(0, max(words, strings.Count(text, `"`)/2))
}

var dotErrorPlace = regexp.MustCompile(`(?s)^(\d+):\d+: error: (.*)`)

// dotScope is a graph or subgraph, with the defaults that "node [...]" and "edge [...]" have set.
type dotScope struct {
	*draft
	depth    int
	defaults [ast.EdgeKind + 1]map[string]string // an array, so that a subgraph has its own copy
}

// statements returns the nodes that the statements mention.
func (s dotScope) statements(statements []ast.Stmt) (mentioned []draftEnd) {
	s.depth++
	tree.CheckDepth(0, s.depth)
	seen := map[string]bool{}
	for _, statement := range statements {
		var ends []draftEnd
		switch statement := statement.(type) {
		case *ast.AttrStmt:
			s.defaults[statement.Kind] = withAttributes(s.defaults[statement.Kind], statement.Attrs)
		case *ast.NodeStmt:
			ends = s.node(statement.Node, statement.Attrs)
		case *ast.EdgeStmt:
			ends = s.chain(statement)
		case *ast.Subgraph:
			ends = s.statements(statement.Stmts)
		}
		for _, end := range ends {
			if s.depth > 1 && !seen[end.key] {
				mentioned, seen[end.key] = append(mentioned, end), true
			}
		}
	}
	return mentioned
}

func (s dotScope) node(node *ast.Node, attributes []*ast.Attr) []draftEnd {
	end := draftEnd{key: unquoteDOT(node.ID)}
	if node.Port != nil {
		end.setInterface(unquoteDOT(node.Port.ID))
	}
	var defaults map[string]string
	if s.byKey[end.key] == nil {
		defaults = s.defaults[ast.NodeKind]
	}
	b := s.mention(end.key, 0)
	b.declared = b.declared || len(attributes) > 0
	if err := setAll(withAttributes(defaults, attributes), b.set); err != nil {
		decode.Failf(0, "node %q: %w", end.key, err)
	}
	return []draftEnd{end}
}

func (s dotScope) vertex(v ast.Vertex) []draftEnd {
	if subgraph, ok := v.(*ast.Subgraph); ok {
		return s.statements(subgraph.Stmts)
	}
	return s.node(v.(*ast.Node), nil)
}

// chain adds the links of a statement such as "a -- b -- {c d}".
func (s dotScope) chain(statement *ast.EdgeStmt) []draftEnd {
	attributes := withAttributes(s.defaults[ast.EdgeKind], statement.Attrs)
	tails := s.vertex(statement.From)
	mentioned := slices.Clone(tails)
	for edge := statement.To; edge != nil; edge = edge.To {
		heads := s.vertex(edge.Vertex)
		for _, tail := range tails {
			for _, head := range heads {
				l := draftLink{a: tail, b: head}
				if err := setAll(attributes, l.setLoosely); err != nil {
					decode.Failf(0, "edge %q -- %q: %w", tail.key, head.key, err)
				}
				s.link(l)
			}
		}
		mentioned, tails = append(mentioned, heads...), heads
	}
	return mentioned
}

// dotAttributes are those with a meaning here, in the order in which they are applied.
var dotAttributes = append([]string{"bridge_id", "priority", "tailport", "headport", "a_port", "b_port", "a_label", "b_label", "cost", "a_cost", "b_cost", "a_defences", "b_defences"}, marks...)

func withAttributes(defaults map[string]string, attributes []*ast.Attr) map[string]string {
	if len(attributes) == 0 {
		return defaults
	}
	all := map[string]string{}
	maps.Copy(all, defaults)
	for _, attribute := range attributes {
		if key := unquoteDOT(attribute.Key); slices.Contains(dotAttributes, key) {
			all[key] = unquoteDOT(attribute.Val)
		}
	}
	return all
}

// compassPoint matches the side of a node that an edge is drawn to, which is not a port.
var compassPoint = regexp.MustCompile(`(^|:)([ns][ew]?|[ewc_])$`)

func setAll(attributes map[string]string, set func(key, value string) error) error {
	for _, key := range dotAttributes {
		value, present := attributes[key]
		if !present {
			continue
		}
		if key == "tailport" || key == "headport" {
			value = compassPoint.ReplaceAllString(value, "")
		}
		if err := set(key, value); err != nil {
			return err
		}
	}
	return nil
}

func unquoteDOT(id string) string {
	if !strings.HasPrefix(id, `"`) {
		return id
	}
	if text, err := strconv.Unquote(id); err == nil {
		return text
	}
	return strings.ReplaceAll(id[1:len(id)-1], `\"`, `"`)
}

func writeDOT(t *Topology) []byte {
	out := fmt.Appendf(nil, "graph %s {\n", quote(t.Name))
	for _, b := range t.Bridges {
		attributes := b.attributes()
		// Graphviz would draw "&lt;" in a name as "<".
		if strings.Contains(b.Name, "&") {
			attributes = append(attributes, attribute{"label", strings.ReplaceAll(b.Name, "&", "&amp;")})
		}
		out = fmt.Appendf(out, "  %s [%s];\n", quote(b.Name), joinAttributes(attributes, "%s=%s"))
	}
	for _, l := range t.Links {
		var ends, labels [2]string
		for side, end := range l.ends() {
			ends[side] = quote(t.Bridges[end.Bridge].Name)
			if end.Label != "" && !plainNumber.MatchString(end.Label) {
				ends[side], labels[side] = ends[side]+":"+quote(end.Label), end.Label
			}
		}
		out = fmt.Appendf(out, "  %s -- %s [%s];\n", ends[0], ends[1], joinAttributes(l.attributes(labels), "%s=%s"))
	}
	return append(out, "}\n"...)
}
