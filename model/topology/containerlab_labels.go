package topology

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/jargon"
	"github.com/loopfree/loopfree/model/topology/internal/tree"
)

// labDefinition is what a lab says of a node, a group, a kind or its defaults.
type labDefinition struct {
	kind, group string
	labels      map[string]tree.Node // ours, without their prefix
	// makesBridge says that its commands set up a bridge, and runsSwitch that its image is a switch's.
	makesBridge, hasImage, runsSwitch bool
}

var (
	bridgeCommand = regexp.MustCompile(`type bridge|brctl|ovs-vsctl|mstpd`)
	treeCommand   = regexp.MustCompile(`spanning-tree|(br|mstp).*(cost|prio)`)
	switchImage   = regexp.MustCompile(`(?i)frr|cumulus|sonic|vyos|switch|\bovs|openwrt|mstp|bridge`)
)

func (d *draft) readLabDefinition(entry tree.Node) labDefinition {
	entry.Expect(tree.Map, fmt.Sprintf("%.40q", entry.Key))
	definition := labDefinition{kind: entry.Get("kind").Text, group: entry.Get("group").Text, labels: map[string]tree.Node{}}
	definition.hasImage, definition.runsSwitch = entry.Has("image"), switchImage.MatchString(entry.Get("image").Text)
	for _, label := range d.ourKeys(entry.Get("labels").Expect(tree.Map, "labels").Items) {
		key := cmp.Or(d.spelt(label.Key).ours, strings.ToLower(label.Key))
		if !slices.Contains(labLabels, key) {
			d.ignore(labPrefix + label.Key)
		}
		definition.labels[key] = label
	}
	for _, command := range append([]tree.Node{entry.Get("cmd"), entry.Get("startup-config")}, entry.Get("exec").Items...) {
		definition.makesBridge = definition.makesBridge || bridgeCommand.MatchString(command.Text)
		if len(definition.labels) == 0 && treeCommand.MatchString(command.Text) {
			d.note(ignoredAttributes, cmp.Or(command.Key, "exec"))
		}
	}
	return definition
}

func (d *draft) readLabDefinitions(section tree.Node) map[string]labDefinition {
	definitions := map[string]labDefinition{}
	for _, entry := range section.Expect(tree.Map, section.Key).Items {
		definitions[entry.Key] = d.readLabDefinition(entry)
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
func (in labInheritance) lineage(own labDefinition, onlyName bool) []labDefinition {
	kind := cmp.Or(own.kind, in.groups[own.group].kind, in.groups[in.defaults.group].kind, in.defaults.kind)
	group := cmp.Or(own.group, in.kinds[kind].group, in.defaults.group)
	if onlyName {
		group = in.defaults.group // containerlab does not ask the kind of a node that is only a name.
	}
	own.kind = kind
	return []labDefinition{own, in.groups[group], in.kinds[kind], in.defaults}
}

var labLabels = append([]string{"name", "bridge_id", "priority"}, marks...)

// labKind takes a container that neither runs a switch's image nor sets up a bridge for a host.
func labKind(lineage []labDefinition) jargon.Kind {
	image := slices.IndexFunc(lineage, func(definition labDefinition) bool { return definition.hasImage })
	switch kind := lineage[0].kind; {
	case image >= 0 && lineage[image].runsSwitch, slices.ContainsFunc(lineage, func(definition labDefinition) bool { return definition.makesBridge }):
		return jargon.Bridge
	case kind == "":
		return jargon.Untold
	case slices.Contains([]string{"linux", "host", "ext-container", "k8s-kind"}, kind):
		return jargon.Host
	}
	return jargon.Bridge
}

// labelBridge gives a bridge the labels that its node has or inherits.
func labelBridge(b *draftBridge, lineage []labDefinition) {
	for _, key := range labLabels {
		switch label := nearestLabel(lineage, key); {
		case label.Kind != tree.Scalar:
			label.Expect(tree.Scalar, labPrefix+label.Key)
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
