package topology

import (
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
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
		readLabDefinitions(lab.Get("groups")), readLabDefinitions(lab.Get("kinds")), readLabDefinition(lab.Get("defaults")),
	}
	for _, node := range nodes.Items {
		inherited.label(d.declare(node.Key, node.Line), node)
	}
	var skipped []string
	for _, link := range links.Items {
		ends := d.labEnds(link)
		if len(ends) == 1 {
			skipped = append(skipped, ends[0].key+":"+ends[0].label)
			continue
		}
		l := draftLink{a: ends[0], b: ends[1], line: link.Line}
		setScalars(link.Get("vars"), onlyOurs(l.set))
		d.link(l)
	}
	d.warnOf(skipped, "link", "skipped %s with only one end in the lab: %s")
	d.mergeRepeatedCables()
}

func onlyOurs(set func(key, value string) error) func(key, value string) error {
	return func(key, value string) error {
		if key, ours := strings.CutPrefix(key, labPrefix); ours {
			return set(key, value)
		}
		return nil
	}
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
