package topology

import (
	"cmp"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/jargon"
	"github.com/loopfree/loopfree/model/topology/internal/tree"
)

// isNetlab tells netlab's files from node-link data, whose links have a "source".
func isNetlab(root tree.Node) bool {
	links := root.Get("links")
	switch {
	case root.Has("bridges") || root.Has("edges"):
		return false
	case !root.Has("nodes"):
		return root.Has("groups") || slices.ContainsFunc(root.Items, func(item tree.Node) bool { return strings.HasPrefix(item.Key, "nodes.") })
	}
	return root.Get("nodes").Kind == tree.Map || len(links.Items) > 0 && !links.Items[0].Has("source")
}

type netlabReader struct {
	*draft
	root, stubPortType tree.Node
	// settings holds what each node has or inherits.
	settings map[string]netlabSettings
}

// netlabSettings are those of a node, a group or the lab that matter here.
type netlabSettings struct {
	device, role, portType, priority tree.Node
}

func (r netlabReader) readSettings(entry tree.Node) netlabSettings {
	stp := entry.Get("stp")
	r.checkSTP(stp, "priority", "stub_port_type")
	for _, vlan := range entry.Get("vlans").Items {
		if vlan.Has("stp") {
			r.ignore("vlans." + vlan.Key + ".stp")
		}
	}
	return netlabSettings{entry.Get("device"), entry.Get("role"), stp.Get("port_type"), stp.Get("priority")}
}

// checkSTP notes the attributes that are not used.
func (r netlabReader) checkSTP(stp tree.Node, used ...string) {
	for _, item := range stp.Items {
		switch {
		case item.Key == "protocol":
			r.hasMSTP = r.hasMSTP || item.Text == "mstp"
		case item.Key == "enable" && !jargon.IsNo(item.Text), item.Key == "port_type", slices.Contains(used, item.Key):
		default:
			r.ignore("stp." + item.Key)
		}
	}
}

func (s netlabSettings) inherit(from netlabSettings) netlabSettings {
	return netlabSettings{firstSet(s.device, from.device), firstSet(s.role, from.role), firstSet(s.portType, from.portType), firstSet(s.priority, from.priority)}
}

func firstSet(values ...tree.Node) tree.Node {
	return values[max(0, slices.IndexFunc(values, func(value tree.Node) bool { return value.Kind != tree.Null }))]
}

func (d *draft) readNetlab(root tree.Node) {
	root = root.SplitDottedKeys()
	r := netlabReader{d, root, root.Get("stp").Get("stub_port_type"), map[string]netlabSettings{}}
	r.name = r.root.Get("name").Text
	r.refuseGenerated(r.root)
	for _, node := range r.root.Get("nodes").Items {
		r.refuseGenerated(node)
		name := cmp.Or(node.Key, node.Text, node.Get("name").Text)
		r.declare(name, node.Line)
		r.ignoreAll(slices.DeleteFunc(slices.Clone(node.Items), func(item tree.Node) bool { return item.Kind == tree.Map }))
		r.settings[name] = r.readSettings(node)
	}
	r.inherit()
	for _, b := range r.bridges {
		s := r.settings[b.key]
		if s.role.Text == "host" || s.role.Text == "" && s.device.Text == "linux" {
			b.seems = jargon.Host
		}
		if s.priority.Kind != tree.Null {
			decode.Check(s.priority.Line, b.set("priority", s.priority.Text))
		}
	}
	r.readLinks(r.root.Get("links"))
	for _, owner := range slices.Concat(r.root.Get("vlans").Items, r.root.Get("vrfs").Items) {
		r.readLinks(owner.Get("links"))
	}
}

func (r netlabReader) refuseGenerated(entry tree.Node) {
	for _, key := range []string{"components", "fabric", "clone", "include", "_include"} {
		if entry.Has(key) {
			decode.Failf(entry.Get(key).Line, "netlab's %q makes nodes or links that are not in this file; list them here", key)
		}
	}
}

// inherit gives each node the settings of its groups, the innermost first, and then the lab's.
func (r netlabReader) inherit() {
	groups := r.root.Get("groups")
	creates := !jargon.IsNo(firstSet(groups.Get("_auto_create"), r.root.Get("defaults").Get("groups").Get("_auto_create")).Text)
	own, within := map[string]netlabSettings{}, map[string][]string{}
	for _, group := range groups.Items {
		own[group.Key] = r.readSettings(group).inherit(r.readSettings(group.Get("node_data")))
	}
	for _, group := range groups.Items {
		members := group.Get("members")
		if group.Kind == tree.List {
			members = group
		}
		creates := creates || !jargon.IsNo(group.Get("_auto_create").Text)
		for _, member := range members.Items {
			within[member.Text] = append(within[member.Text], group.Key)
			if _, isGroup := own[member.Text]; !isGroup && r.byKey[member.Text] == nil {
				if !creates {
					decode.Check(member.Line, r.unknownKey(member.Text))
				}
				r.declare(member.Text, member.Line)
			}
		}
	}
	done := map[string]bool{}
	var resolve func(name string, s netlabSettings, depth int) netlabSettings
	resolve = func(name string, s netlabSettings, depth int) netlabSettings {
		tree.CheckDepth(groups.Line, depth)
		for _, group := range slices.Backward(within[name]) {
			if !done[group] {
				own[group], done[group] = resolve(group, own[group], depth+1), true
			}
			s = s.inherit(own[group])
		}
		return s
	}
	lab := own["all"].inherit(r.readSettings(r.root)).inherit(r.readSettings(r.root.Get("defaults")))
	for _, b := range r.bridges {
		r.settings[b.key] = resolve(b.key, r.settings[b.key], 0).inherit(lab)
	}
}
