package topology

import (
	"cmp"
	"errors"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/tree"
)

func (d *draft) readGraphML(root tree.Node) {
	graph := onlyGraph(root)
	r := graphMLReader{names: map[string]string{}, defaults: map[string]tree.Node{}}
	for _, key := range root.All("key") {
		r.readKey(key, d.spelt)
	}
	r.attributes = r.flatten(graph)
	r.collect(graph, false)
	d.readGraph(r.attributedGraph)
}

type graphMLReader struct {
	attributedGraph
	names    map[string]string    // of attributes, by their key's id
	defaults map[string]tree.Node // by the kind of element
}

func (r *graphMLReader) readKey(key tree.Node, spelt func(string) spelling) {
	const mostDefaults = 64 // every element repeats them
	id := key.Get("id").Text
	name := strings.ToLower(cmp.Or(key.Get("attr.name").Text, id))
	r.names[id] = name
	value := key.Get("default").Text
	if value == "" || !spelt(name).isWanted() || name == "label" || name == "bridge_id" {
		return
	}
	for _, kind := range []string{"node", "edge"} {
		scope := cmp.Or(key.Get("for").Text, "all")
		if (scope == kind || scope == "all") && !r.defaults[kind].Has(name) {
			r.defaults[kind] = r.defaults[kind].With(name, value)
		}
		if len(r.defaults[kind].Items) > mostDefaults {
			decode.Failf(key.Line, "more than the limit of %d defaults", mostDefaults)
		}
	}
}

// collect gathers nodes and edges, with those of the graphs that they hold. A graph without an
// edgedefault takes that of the graph around it.
func (r *graphMLReader) collect(graph tree.Node, directed bool) {
	if stated := graph.Get("edgedefault"); stated.Kind == tree.Scalar {
		word := strings.TrimSpace(stated.Text)
		if word != "directed" && word != "undirected" {
			decode.Failf(stated.Line, `edgedefault must be "directed" or "undirected", not %.40q`, word)
		}
		directed = word == "directed"
	}
	for _, element := range graph.Items {
		switch element.Key {
		case "node":
			r.addNode(r.flatten(element), len(element.All("graph")) > 0 || element.Has("yfiles.foldertype"))
			r.collectInside(element, directed)
		case "edge":
			r.addEdge(element, directed)
			r.collectInside(element, directed)
		case "locator":
			decode.Check(element.Line, errLocator)
		case "hyperedge":
			decode.Failf(element.Line, "a hyperedge is not a point-to-point link")
		}
	}
}

var errLocator = errors.New("a locator points to another file, which is not read; put that graph in this file")

func (r *graphMLReader) collectInside(element tree.Node, directed bool) {
	if locators := element.All("locator"); len(locators) > 0 {
		decode.Check(locators[0].Line, errLocator)
	}
	for _, graph := range element.All("graph") {
		r.collect(graph, directed)
	}
}

func (r *graphMLReader) addEdge(element tree.Node, directed bool) {
	if stated := element.Get("directed"); stated.Kind == tree.Scalar {
		own, err := parseMark("directed", strings.TrimSpace(stated.Text))
		decode.Check(element.Line, err)
		directed = own
	}
	r.edges = append(r.edges, graphEdge{r.flatten(element), directed})
}

// flatten returns an element's XML attributes, its data and the defaults as one map.
func (r *graphMLReader) flatten(element tree.Node) tree.Node {
	flat := tree.Node{Kind: tree.Map, Line: element.Line}
	for _, item := range element.Items {
		switch {
		case item.Kind == tree.Scalar:
			flat.Items = append(flat.Items, item)
		case item.Key == "data":
			key := item.Get("key").Text
			name, value := cmp.Or(r.names[key], key), item.Text
			if label := yEdLabel(item); label != "" {
				name, value = "label", label
			}
			if value != "" {
				flat.Items = append(flat.Items, tree.Node{Kind: tree.Scalar, Line: item.Line, Key: name, Text: value})
			}
		}
	}
	for _, fallback := range r.defaults[element.Key].Items {
		if !flat.Has(fallback.Key) {
			flat = flat.With(fallback.Key, fallback.Text)
		}
	}
	return flat
}

// yEdLabel finds the label that the yEd editor keeps among a node's graphics.
func yEdLabel(element tree.Node) string {
	if element.Key == "NodeLabel" {
		return element.Text
	}
	for _, child := range element.Items {
		if label := yEdLabel(child); label != "" {
			return label
		}
	}
	return ""
}
