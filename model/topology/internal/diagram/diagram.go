// Package diagram parses the languages in which networks are drawn, DOT and Mermaid.
// It reports errors through [decode.Try].
package diagram

import (
	"slices"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/tree"
)

// maxAttributes limits those of one element, since defaults repeat them.
const maxAttributes = 32

// Graph is a drawing, with its nodes in order of first appearance.
type Graph struct {
	Name string
	// Attributes are those of the graph and its subgraphs.
	Attributes []tree.Node
	Nodes      []*Node
	Edges      []Edge

	byID    map[string]*Node
	options Options
}

// Node is a box in a drawing.
type Node struct {
	ID         string
	Line       int
	Attributes []tree.Node
}

// Edge is a line in a drawing.
type Edge struct {
	Ends       [2]*Node
	Line       int
	Directed   bool
	Attributes []tree.Node
}

// Options says what a parser's caller needs.
type Options struct {
	// MaxEdges stops a few bytes from naming too many edges.
	MaxEdges int
	// Wants reports whether an attribute is worth keeping.
	Wants func(key string) bool
	Warn  func(format string, args ...any)
}

func newGraph(options Options) *Graph { return &Graph{byID: map[string]*Node{}, options: options} }

// node returns a node, which it adds with the defaults if it is new.
func (g *Graph) node(id string, line int, defaults []tree.Node) *Node {
	if g.byID[id] == nil {
		tree.CheckSize(line, len(g.Nodes))
		g.byID[id] = &Node{id, line, defaults}
		g.Nodes = append(g.Nodes, g.byID[id])
	}
	return g.byID[id]
}

func (g *Graph) checkEdges(line, edges int) {
	if edges > g.options.MaxEdges {
		decode.Failf(line, "more than the limit of %d links", g.options.MaxEdges)
	}
}

func attribute(key, text string, line int) tree.Node {
	const longest = 8 << 10 // far above any that has a meaning; many elements may share it
	return tree.Node{Kind: tree.Scalar, Line: line, Key: key[:min(len(key), longest)], Text: text[:min(len(text), longest)]}
}

// override returns attributes with later ones in place of those of the same name. It changes
// neither list, so that elements may share them.
func override(attributes []tree.Node, later ...tree.Node) []tree.Node {
	if len(later) == 0 {
		return attributes
	}
	all := slices.Clone(attributes)
	for _, item := range later {
		all = append(slices.DeleteFunc(all, func(earlier tree.Node) bool { return earlier.Key == item.Key }), item)
		if len(all) > maxAttributes {
			decode.Failf(item.Line, "more than the limit of %d attributes", maxAttributes)
		}
	}
	return all
}
