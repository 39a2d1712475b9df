package topology

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/jargon"
	"github.com/loopfree/loopfree/model/topology/internal/tree"
)

// attributedGraph is what GML, GraphML and node-link JSON have in common: nodes with an "id",
// edges with a "source" and a "target", and any attributes on those and on the whole.
type attributedGraph struct {
	attributes tree.Node
	nodes      []tree.Node
	edges      []graphEdge
	// groups are the nodes that only hold others, as a box in a drawing does.
	groups []tree.Node
}

func (g *attributedGraph) addNode(node tree.Node, isGroup bool) {
	if isGroup {
		g.groups = append(g.groups, node)
	} else {
		g.nodes = append(g.nodes, node)
	}
}

type graphEdge struct {
	tree.Node
	directed bool
}

// graphEdges serves the formats in which all edges are directed, or none.
func graphEdges(entries []tree.Node, directed bool) []graphEdge {
	edges := make([]graphEdge, len(entries))
	for i, entry := range entries {
		edges[i] = graphEdge{entry, directed}
	}
	return edges
}

func (d *draft) readGraph(g attributedGraph) {
	d.name = cmp.Or(g.attributes.Get("name").Text, g.attributes.Get("label").Text)
	d.skipGroups(g)
	d.ignoreAll(slices.DeleteFunc(slices.Clone(g.attributes.Items), func(item tree.Node) bool { return d.spelt(item.Key).Field != jargon.MSTP }))
	for _, node := range g.nodes {
		b := d.declare(nodeID(node, "id", "a node"), node.Line)
		b.Name = nodeName(node, b.key)
		d.describeBridge(b, node.Items)
	}
	for _, edge := range g.edges {
		l := draftLink{line: edge.Line, undirected: !edge.directed}
		l.a.key, l.b.key = nodeID(edge.Node, "source", "an edge"), nodeID(edge.Node, "target", "an edge")
		d.describeLink(&l, edge.Items)
		d.link(l)
	}
	if g.attributes.Get("creator").Text == "Topology Zoo Toolset" {
		d.sortLinks()
	}
	d.mergeRepeatedCables()
	d.mergeOpposites()
}

// skipGroups refuses an edge to a group, which could mean any of the bridges in it.
func (d *draft) skipGroups(g attributedGraph) {
	var names []string
	byID := map[string]string{}
	for _, group := range g.groups {
		id := nodeID(group, "id", "a group")
		byID[id] = nodeName(group, id)
		names = append(names, byID[id])
	}
	for _, edge := range g.edges {
		for _, end := range []string{"source", "target"} {
			if name, isGroup := byID[edge.Get(end).Text]; isGroup {
				decode.Failf(edge.Line, "an edge ends at the group %.40q, which is not a bridge; end it at a node inside", name)
			}
		}
	}
	d.warnOf(names, "group", "skipped %s, but not the nodes inside: %s")
}

func nodeName(node tree.Node, id string) string {
	return cmp.Or(node.Get("label").Text, node.Get("name").Text, id)
}

// nodeID reads an id, which NetworkX writes as a list if it is a tuple.
func nodeID(owner tree.Node, key, what string) string {
	id := owner.Expect(tree.Map, what).Get(key)
	if id.Kind != tree.List {
		return owner.Required(key, what)
	}
	parts := make([]string, len(id.Items))
	for i, part := range id.Items {
		parts[i] = part.Expect(tree.Scalar, "each part of an id").Text
	}
	return strings.Join(parts, "_")
}

// sortLinks orders links by their ends. The Topology Zoo publishes each network in two formats
// that list the links in different orders, and this gives both the same port numbers.
func (d *draft) sortLinks() {
	place := d.positions()
	slices.SortStableFunc(d.links, func(x, y draftLink) int {
		return cmp.Or(place[x.a.key]-place[y.a.key], place[x.b.key]-place[y.b.key])
	})
}

// onlyGraph returns the one "graph" in a file.
func onlyGraph(file tree.Node) tree.Node {
	graphs := file.All("graph")
	if len(graphs) == 0 {
		decode.Failf(0, "the file holds no graph")
	}
	if len(graphs) > 1 {
		decode.Failf(graphs[1].Line, severalGraphs, len(graphs))
	}
	return graphs[0]
}

const severalGraphs = "the file holds %d graphs; give one network at a time"

func (d *draft) readGML(text string) {
	graph := onlyGraph(tree.ParseGML(text))
	g := attributedGraph{attributes: graph, edges: graphEdges(graph.All("edge"), graph.Get("directed").Text == "1")}
	for _, node := range graph.All("node") {
		g.addNode(node, node.Get("isgroup").Text == "1") // as yEd marks a group
	}
	d.readGraph(g)
}

// readNodeLink reads what NetworkX and D3 write.
func (d *draft) readNodeLink(root tree.Node) {
	nodes, edges := root.Get("nodes"), root.Get("links")
	if edges.Kind == tree.Null {
		edges = root.Get("edges")
	}
	if edges.Kind != tree.List || nodes.Kind != tree.List {
		decode.Failf(root.Line, `node-link data needs a list of "nodes" and a list of "links" or "edges"`)
	}
	// In D3's older style, nodes have no ids, and links give their positions or their names.
	byPosition := len(edges.Items) > 0 && plainNumber.MatchString(edges.Items[0].Get("source").Text)
	withIDs := slices.Clone(nodes.Items)
	for i, node := range withIDs {
		id := node.Get("name").Text
		switch {
		case node.Kind == tree.Scalar:
			id, node = node.Text, tree.Node{Kind: tree.Map, Line: node.Line}
		case node.Has("id"):
			continue
		case byPosition:
			id = strconv.Itoa(i)
		}
		withIDs[i] = node.With("id", id)
	}
	directed := root.Get("directed").Text == "true"
	d.readGraph(attributedGraph{attributes: root.Get("graph"), nodes: withIDs, edges: graphEdges(edges.Items, directed)})
}
