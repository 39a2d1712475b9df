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

var (
	stubLinks = topic{"link", "skipped %s with only one node: %s"}
	lanLinks  = topic{"shared link", "read %s as a cable from each node to one bridge: %s"}
)

// readLinks reads a list of links, or named lists of them.
func (r netlabReader) readLinks(links tree.Node) {
	for _, link := range links.Items {
		if links.Kind == tree.Map {
			r.readLinks(link)
		} else {
			r.readLink(link, netlabLink{})
		}
	}
}

// netlabLink is what a link has, or inherits from its group or bundle.
type netlabLink struct {
	draftLink
	portType tree.Node
}

func (r netlabReader) readLink(entry tree.Node, l netlabLink) {
	l.line, l.portType = entry.Line, firstSet(entry.Get("stp").Get("port_type"), l.portType)
	var attachments []tree.Node
	for _, item := range entry.Items {
		switch {
		case entry.Kind == tree.List:
			attachments = append(attachments, tree.Node{Key: item.Text, Line: item.Line})
		case r.byKey[item.Key] != nil || item.Kind == tree.Null && item.Key != "prefix":
			attachments = append(attachments, item)
		case item.Key == "interfaces":
			for _, attachment := range item.Items {
				attachment.Key = cmp.Or(attachment.Text, attachment.Get("node").Text)
				attachments = append(attachments, attachment)
			}
		case item.Key == "type" && (item.Text == "tunnel" || item.Text == "loopback"):
			l.unused = item.Text
		case item.Key == "stp":
			r.checkSTP(item)
		case !slices.Contains([]string{"lag", "members", "role"}, item.Key):
			r.describeLink(&l.draftLink, []tree.Node{item})
		}
	}
	if entry.Kind == tree.Scalar {
		attachments = r.splitLink(entry)
	}
	members := firstSet(entry.Get("lag").Get("members"), entry.Get("members"))
	if members.Kind == tree.Null {
		r.attach(l, attachments, entry.Get("bridge").Text)
		return
	}
	if entry.Has("lag") && !entry.Has("members") {
		l.a.bundle = "lag" + strconv.Itoa(len(r.links)+1)
		l.b.bundle = l.a.bundle
	}
	for _, member := range members.Items {
		r.readLink(member, l)
	}
}

// splitLink reads "a-b", in which a name may itself hold hyphens.
func (r netlabReader) splitLink(entry tree.Node) (attachments []tree.Node) {
	decode.Check(entry.Line, validateName(entry.Text))
	names := strings.Split(entry.Text, "-")
	for i := range names {
		if a, b := strings.Join(names[:i], "-"), strings.Join(names[i:], "-"); r.byKey[b] != nil && (i == 0 || r.byKey[a] != nil) {
			names = []string{a, b}
			break
		}
	}
	for _, name := range names {
		if name != "" {
			attachments = append(attachments, tree.Node{Key: strings.TrimSpace(name), Line: entry.Line})
		}
	}
	return attachments
}

// attach adds the cables of a link. More than two nodes need one bridge that joins the others.
func (r netlabReader) attach(l netlabLink, attachments []tree.Node, hub string) {
	var bridges []int
	for i, attachment := range attachments {
		if b := r.byKey[attachment.Key]; b == nil {
			decode.Check(attachment.Line, r.unknownKey(attachment.Key))
		} else if b.seems != jargon.Host {
			bridges = append(bridges, i)
		}
	}
	var centre tree.Node
	switch {
	case len(attachments) == 0:
		decode.Failf(l.line, `the link names no node; write it as "a-b", or in node-link data give it a "source" and a "target"`)
	case r.byKey[hub] != nil:
		centre = tree.Node{Key: hub}
	case len(attachments) == 1:
		r.note(stubLinks, attachments[0].Key)
		return
	case len(attachments) == 2:
		r.addCable(l, [2]tree.Node(attachments))
		return
	case len(bridges) == 1:
		centre = attachments[bridges[0]]
	default:
		decode.Failf(l.line, `the link joins %d nodes, but a cable has two ends; name the node that joins them with "bridge"`, len(attachments))
	}
	r.note(lanLinks, centre.Key)
	for _, attachment := range attachments {
		if attachment.Key != centre.Key {
			r.addCable(l, [2]tree.Node{{Key: centre.Key}, attachment})
		}
	}
}

func (r netlabReader) addCable(l netlabLink, attachments [2]tree.Node) {
	for side, end := range l.ends() {
		own := attachments[side]
		end.key, end.label = own.Key, own.Get("ifname").Text
		end.setInterface(own.Get("ifindex").Text)
		portType := firstSet(own.Get("stp").Get("port_type"), l.portType, r.settings[end.key].portType)
		if r.byKey[attachments[1-side].Key].seems == jargon.Host && !jargon.IsNo(r.stubPortType.Text) {
			portType = r.stubPortType
		}
		if r.byKey[end.key].seems != jargon.Host {
			decode.Check(portType.Line, r.tell(&l.draftLink, jargon.Title{Field: jargon.Defences, Side: jargon.Side(side)}, portType.Text))
		}
		if !jargon.IsNo(own.Get("shutdown").Text) {
			l.unused = "shutdown"
		}
		r.checkSTP(own.Get("stp"))
		for _, item := range own.Items {
			if item.Key != "stp" {
				r.ignoreAll([]tree.Node{item})
			}
		}
	}
	r.link(l.draftLink)
}
