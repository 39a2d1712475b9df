package topology

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/tree"
)

// labDefinition is what a lab says of a node, a group, a kind or its defaults.
type labDefinition struct {
	kind, group string
	labels      map[string]tree.Node // ours, without their prefix
}

func readLabDefinition(entry tree.Node) labDefinition {
	entry.Expect(tree.Map, fmt.Sprintf("%.40q", entry.Key))
	definition := labDefinition{entry.Get("kind").Text, entry.Get("group").Text, map[string]tree.Node{}}
	for _, label := range entry.Get("labels").Expect(tree.Map, "labels").Items {
		if key, ours := strings.CutPrefix(label.Key, labPrefix); ours {
			definition.labels[key] = label
		}
	}
	return definition
}

func readLabDefinitions(section tree.Node) map[string]labDefinition {
	definitions := map[string]labDefinition{}
	for _, entry := range section.Expect(tree.Map, section.Key).Items {
		definitions[entry.Key] = readLabDefinition(entry)
	}
	return definitions
}

// labInheritance holds the definitions that a lab's nodes inherit from.
type labInheritance struct {
	groups, kinds map[string]labDefinition
	defaults      labDefinition
}

// lineage returns a node's definitions in containerlab's order of precedence. A group may name the
// node's kind, and a kind its group.
func (in labInheritance) lineage(node tree.Node) []labDefinition {
	own := readLabDefinition(node)
	kind := cmp.Or(own.kind, in.groups[own.group].kind, in.groups[in.defaults.group].kind, in.defaults.kind)
	group := cmp.Or(own.group, in.kinds[kind].group, in.defaults.group)
	if node.Kind == tree.Null {
		group = in.defaults.group // containerlab does not ask the kind of a node that is only a name.
	}
	return []labDefinition{own, in.groups[group], in.kinds[kind], in.defaults}
}

var labLabels = append([]string{"name", "bridge_id", "priority"}, marks...)

// label gives a bridge the labels that its node has or inherits.
func (in labInheritance) label(b *draftBridge, node tree.Node) {
	lineage := in.lineage(node)
	for _, key := range labLabels {
		switch label := nearestLabel(lineage, key); {
		case label.Kind != tree.Scalar:
			label.Expect(tree.Scalar, label.Key)
		case key == "name":
			b.Name = cmp.Or(label.Text, b.Name)
		default:
			decode.Check(label.Line, b.set(key, label.Text))
		}
	}
}

func nearestLabel(lineage []labDefinition, key string) tree.Node {
	for _, definition := range lineage {
		if label, found := definition.labels[key]; found {
			return label
		}
	}
	return tree.Node{}
}
