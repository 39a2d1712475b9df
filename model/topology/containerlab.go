package topology

import (
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/jargon"
	"github.com/loopfree/loopfree/model/topology/internal/tree"
)

// labPrefix marks our own facts among a lab's node labels and link variables.
const labPrefix = "loopfree."

// outsideLab lists the names that containerlab gives to the far end of a link that leaves the lab.
var outsideLab = []string{"host", "mgmt-net", "macvlan", "vxlan", "vxlan-stitch", "dummy"}

func (d *draft) readContainerlab(root tree.Node) {
	d.name = root.Get("name").Text
	lab := root.Get("topology")
	lab.OnlyKeys("topology", "nodes", "links", "kinds", "defaults", "groups")
	nodes, links := lab.Get("nodes").Expect(tree.Map, "nodes"), lab.Get("links").Expect(tree.List, "links")
	inherited := labInheritance{
		d.readLabDefinitions(lab.Get("groups")), d.readLabDefinitions(lab.Get("kinds")), d.readLabDefinition(lab.Get("defaults")),
	}
	var containers []*draftBridge
	hasSwitch := false
	for _, node := range nodes.Items {
		b, lineage := d.declare(node.Key, node.Line), inherited.lineage(d.readLabDefinition(node), node.Kind == tree.Null)
		labelBridge(b, lineage)
		switch labKind(lineage) {
		case jargon.Bridge:
			hasSwitch = true
		case jargon.Host:
			containers = append(containers, b)
		}
	}
	// In a lab of nothing but plain containers, only their names can tell hosts from bridges.
	for _, b := range containers {
		b.seems = jargon.KindOf(b.key)
		if hasSwitch {
			b.seems = max(b.seems, jargon.Host)
		}
	}
	var skipped []string
	for _, link := range links.Items {
		ends := d.labEnds(link)
		if len(ends) == 1 {
			skipped = append(skipped, ends[0].key+":"+ends[0].label)
			continue
		}
		l := draftLink{a: ends[0], b: ends[1], line: link.Line}
		d.ignoreAll(link.Get("labels").Items)
		for _, item := range d.ourKeys(link.Get("vars").Items) {
			// An empty label overrules the interface's name.
			if item.Key == "a_label" || item.Key == "b_label" {
				decode.Check(item.Line, l.set(item.Key, item.Text))
			} else {
				d.describeLink(&l, []tree.Node{item})
			}
		}
		d.link(l)
	}
	d.warnOf(skipped, "link", "skipped %s with only one end in the lab: %s")
	d.mergeRepeatedCables()
}

// ourKeys returns the items that have our prefix, without it, and notes those of the rest that matter.
func (d *draft) ourKeys(items []tree.Node) (ours []tree.Node) {
	for _, item := range items {
		if key, isOurs := strings.CutPrefix(item.Key, labPrefix); isOurs {
			item.Key = key
			ours = append(ours, item)
		} else {
			d.ignoreAll([]tree.Node{item})
		}
	}
	return ours
}

// labEnds returns the one or two ends that a link has inside the lab.
func (d *draft) labEnds(link tree.Node) []draftEnd {
	endpoints := link.Get("endpoints").Items
	if link.Has("endpoint") {
		endpoints = []tree.Node{link.Get("endpoint")}
	} else if len(endpoints) == 0 || len(endpoints) > 2 {
		decode.Failf(link.Line, `a link needs two "endpoints", not %d`, len(endpoints))
	}
	var ends []draftEnd
	for _, endpoint := range endpoints {
		end := draftEnd{key: endpoint.Get("node").Text, label: endpoint.Get("interface").Text}
		if endpoint.Kind == tree.Scalar {
			end.key, end.label, _ = strings.Cut(endpoint.Text, ":")
		}
		if d.byKey[end.key] != nil {
			ends = append(ends, end)
		} else if !slices.Contains(outsideLab, end.key) {
			decode.Check(endpoint.Line, d.unknownKey(end.key))
		}
	}
	if len(ends) == 0 {
		decode.Failf(link.Line, "the link has no end in the lab")
	}
	return ends
}
