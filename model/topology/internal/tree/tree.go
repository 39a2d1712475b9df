// Package tree parses JSON, YAML, XML and GML into one kind of tree that remembers line numbers.
// Its functions report errors through [decode.Try].
package tree

import (
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology/internal/decode"
)

const (
	maxDepth = 100
	// maxValues limits the size of a tree, with YAML aliases counted at their full size.
	maxValues = 8_000_000
	// maxItems limits one list or map. It is enough for all the nodes and edges of a graph.
	maxItems = 1_200_000
)

// CheckDepth stops a reader whose file nests too deeply.
func CheckDepth(line, depth int) {
	if depth > maxDepth {
		decode.Failf(line, "nested deeper than the limit of %d levels", maxDepth)
	}
}

// CheckSize stops a reader whose file holds too many values.
func CheckSize(line, values int) {
	if values > maxValues {
		decode.Failf(line, "more than the limit of %d values", maxValues)
	}
}

// Kind is the kind of a [Node].
type Kind uint8

// The kinds of node.
const (
	Null Kind = iota
	Scalar
	List
	Map
)

func (k Kind) String() string {
	return [...]string{"nothing", "a single value", "a list", "keys and values"}[k]
}

// Node is one value. The zero Node stands for a missing one.
type Node struct {
	Kind Kind
	Line int
	// Key is set in the items of a map.
	Key string
	// Text is a scalar as it was written, without quotes.
	Text  string
	Items []Node
}

// Get returns the first item with this key, or the zero Node.
func (n Node) Get(key string) Node {
	if n.Kind == Map {
		for _, item := range n.Items {
			if item.Key == key {
				return item
			}
		}
	}
	return Node{}
}

// All returns the maps that n holds under this key.
func (n Node) All(key string) []Node {
	var all []Node
	for _, item := range n.Items {
		if item.Key == key && item.Kind == Map {
			all = append(all, item)
		}
	}
	return all
}

// With returns a map with the items of n and one more.
func (n Node) With(key, text string) Node {
	n.Kind = Map
	n.Items = append(slices.Clip(n.Items), Node{Kind: Scalar, Line: n.Line, Key: key, Text: text})
	return n
}

// Has reports whether a map has this key, even with a null value.
func (n Node) Has(key string) bool { return n.Get(key).Key == key }

// Expect returns n, which must be null or of this kind.
func (n Node) Expect(kind Kind, what string) Node {
	if n.Kind != kind && n.Kind != Null {
		decode.Failf(n.Line, "%s must be %v, not %v", what, kind, n.Kind)
	}
	return n
}

// Required returns the text of a key that must be there.
func (n Node) Required(key, owner string) string {
	item := n.Get(key)
	if item.Kind == Null {
		decode.Failf(n.Line, "%s has no %q", owner, key)
	}
	return item.Expect(Scalar, key).Text
}

// OnlyKeys checks that n is a map that uses only these keys, and each at most once.
func (n Node) OnlyKeys(what string, keys ...string) {
	for i, item := range n.Expect(Map, what).Items {
		if !slices.Contains(keys, item.Key) {
			decode.Failf(item.Line, "in %s: %w", what, model.UnknownName("key", item.Key, keys))
		}
		if slices.ContainsFunc(n.Items[:i], func(earlier Node) bool { return earlier.Key == item.Key }) {
			decode.Failf(item.Line, "%s has the key %q twice", what, item.Key)
		}
	}
}

func (n *Node) add(item Node) {
	if len(n.Items) == maxItems {
		decode.Failf(item.Line, "more than the limit of %d items in one list", maxItems)
	}
	n.Items = append(n.Items, item)
}

// budget counts the values of a tree as it is built.
type budget struct{ values int }

func (b *budget) spend(line, depth int) {
	b.values++
	CheckDepth(line, depth)
	CheckSize(line, b.values)
}

// SplitDottedKeys returns n with each key such as "a.b" turned into a map within a map.
func (n Node) SplitDottedKeys() Node { return n.splitDottedKeys(0) }

func (n Node) splitDottedKeys(depth int) Node {
	CheckDepth(n.Line, depth)
	items, place := make([]Node, 0, len(n.Items)), map[string]int{}
	for _, item := range n.Items {
		if outer, inner, dotted := strings.Cut(item.Key, "."); dotted && n.Kind == Map {
			item.Key = inner
			item = Node{Kind: Map, Line: item.Line, Key: outer, Items: []Node{item}}
		}
		item.Items = slices.Clip(item.Items) // aliases share them
		if i, seen := place[item.Key]; seen && n.Kind == Map && item.Kind == Map && items[i].Kind != Scalar {
			items[i].Kind, items[i].Items = Map, append(items[i].Items, item.Items...)
		} else {
			place[item.Key], items = len(items), append(items, item)
		}
	}
	for i := range items {
		items[i] = items[i].splitDottedKeys(depth + 1)
	}
	n.Items = items
	return n
}
