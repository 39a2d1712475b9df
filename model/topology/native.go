package topology

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/tree"
)

const nativeVersion = 1

type nativeFile struct {
	Version int            `json:"version"`
	Name    string         `json:"name,omitempty"`
	Bridges []nativeBridge `json:"bridges"`
	Links   []nativeLink   `json:"links"`
}

type nativeBridge struct {
	Name      string `json:"name"`
	ID        uint64 `json:"id"`
	Priority  uint16 `json:"priority"`
	Transit   bool   `json:"transit,omitempty"`
	Legacy    bool   `json:"legacy,omitempty"`
	EndHost   bool   `json:"end_host,omitempty"`
	Registrar bool   `json:"registrar,omitempty"`

	Set model.Settings `json:"set,omitempty"`
}

type nativeLink struct {
	A      string     `json:"a"`
	APort  model.Port `json:"a_port"`
	ALabel string     `json:"a_label,omitempty"`
	B      string     `json:"b"`
	BPort  model.Port `json:"b_port"`
	BLabel string     `json:"b_label,omitempty"`
	Cost   uint32     `json:"cost"`

	ACost     uint32 `json:"a_cost,omitempty"`
	BCost     uint32 `json:"b_cost,omitempty"`
	ADefences string `json:"a_defences,omitempty"`
	BDefences string `json:"b_defences,omitempty"`
}

func (t *Topology) native() nativeFile {
	file := nativeFile{nativeVersion, t.Name, make([]nativeBridge, len(t.Bridges)), make([]nativeLink, len(t.Links))}
	for i, b := range t.Bridges {
		file.Bridges[i] = nativeBridge{
			Name: b.Name, ID: b.ID, Priority: b.Priority, Transit: b.Transit,
			Legacy: b.Kind == edge.Legacy, EndHost: b.Kind == edge.EndHost, Registrar: b.Kind == edge.Registrar,
			Set: t.Settings[b.Name],
		}
	}
	for i, l := range t.Links {
		file.Links[i] = nativeLink{
			A: t.Bridges[l.A.Bridge].Name, APort: l.A.Port, ALabel: l.A.Label,
			B: t.Bridges[l.B.Bridge].Name, BPort: l.B.Port, BLabel: l.B.Label,
			Cost: l.Cost, ACost: l.A.Cost, BCost: l.B.Cost,
			ADefences: l.A.Defences.String(), BDefences: l.B.Defences.String(),
		}
	}
	return file
}

// MarshalJSON writes the native format, which loses nothing but the warnings.
func (t *Topology) MarshalJSON() ([]byte, error) {
	if err := t.Validate(); err != nil {
		return nil, err
	}
	return json.Marshal(t.native())
}

// UnmarshalJSON reads the native format.
func (t *Topology) UnmarshalJSON(data []byte) error {
	read, err := build(func(d *draft) { d.readNative(tree.ParseJSON(string(data))) })
	// The text is part of a larger file, such as a trace, whose lines have other numbers.
	if placed, ok := errors.AsType[*decode.LineError](err); ok {
		return fmt.Errorf("line %d of the topology: %w", placed.Line, placed.Err)
	} else if err != nil {
		return err
	}
	*t = *read
	return nil
}

func (d *draft) readNative(root tree.Node) {
	checkNativeVersion(root.Get("version")) // first, because a later version may have other keys
	refuseMSTP(root)
	root.OnlyKeys("a topology", "version", "name", "description", "bridges", "links", "observed", "fail_links", "fail_bridges")
	bridges := root.Get("bridges").Expect(tree.List, "bridges").Items
	links := root.Get("links").Expect(tree.List, "links").Items
	d.name = root.Get("name").Text
	for _, key := range []string{"fail_links", "fail_bridges"} {
		if len(root.Get(key).Items) > 0 {
			d.warn("ignored %s: failures are not part of a topology", key)
		}
	}
	for _, entry := range bridges {
		d.readNativeBridge(entry)
	}
	// Against a full list of bridges a new name is a slip, and would quietly open a ring.
	add := d.link
	if !slices.ContainsFunc(bridges, belongsToFullList) {
		add = d.connect
	}
	for _, entry := range links {
		add(readNativeLink(entry))
	}
	if len(d.bridges) > len(bridges) && len(bridges) > 0 {
		d.checkSettingsAreLinked()
		d.warnOf(keysOf(d.bridges[len(bridges):]), "bridge", "added %s that only links name: %s")
	}
}

func refuseMSTP(entry tree.Node) {
	for _, item := range entry.Items {
		if strings.HasPrefix(item.Key, "mst") || strings.HasPrefix(item.Key, "region") || strings.HasPrefix(item.Key, "instance") {
			decode.Failf(item.Line, "unknown key %.40q: MSTP regions and instances are out of scope", item.Key)
		}
	}
}

// belongsToFullList reports whether an entry does anything but override a default.
func belongsToFullList(bridge tree.Node) bool {
	return bridge.Has("id") || !bridge.Has("priority") && !bridge.Has("set") && !slices.ContainsFunc(marks, bridge.Has)
}

func checkNativeVersion(node tree.Node) {
	if node.Kind == tree.Null {
		return
	}
	version, err := parseWhole("version", node.Text, 1, 1<<31)
	decode.Check(node.Line, err)
	if version > nativeVersion {
		decode.Failf(node.Line, "the topology is in version %d of the format, and this program reads up to version %d; upgrade it",
			version, nativeVersion)
	}
}

func (d *draft) readNativeBridge(entry tree.Node) {
	if entry.Kind == tree.Scalar {
		d.declare(entry.Text, entry.Line)
		return
	}
	refuseMSTP(entry)
	entry.OnlyKeys("a bridge", append([]string{"name", "id", "priority", "set"}, marks...)...)
	b := d.declare(entry.Required("name", "a bridge"), entry.Line)
	d.readSettings(b.key, entry.Get("set"))
	entry.Items = slices.DeleteFunc(slices.Clone(entry.Items), func(item tree.Node) bool { return item.Key == "set" })
	setEach(entry, func(key, value string) error {
		if key == "id" {
			key = "bridge_id"
		}
		return b.set(key, value)
	})
}

func readNativeLink(entry tree.Node) draftLink {
	l := draftLink{line: entry.Line}
	if ends := entry.Items; entry.Kind == tree.List && len(ends) == 2 && ends[0].Kind == tree.Scalar && ends[1].Kind == tree.Scalar {
		l.a.key, l.b.key = ends[0].Text, ends[1].Text
		return l
	}
	refuseMSTP(entry)
	entry.OnlyKeys("a link", "a", "a_port", "a_label", "b", "b_port", "b_label", "cost", "a_cost", "b_cost", "a_defences", "b_defences")
	l.a.key, l.b.key = entry.Required("a", "a link"), entry.Required("b", "a link")
	setEach(entry, l.set)
	return l
}

// setEach passes on every value of a map that must hold only single values.
func setEach(entry tree.Node, set func(key, value string) error) {
	for _, item := range entry.Items {
		listAsText(item).Expect(tree.Scalar, item.Key)
	}
	setScalars(entry, set)
}

// setScalars passes on the single values of a map, and skips the rest.
func setScalars(entry tree.Node, set func(key, value string) error) {
	for _, item := range entry.Items {
		if value := listAsText(item); value.Kind == tree.Scalar {
			decode.Check(item.Line, set(item.Key, value.Text))
		}
	}
}

// listAsText makes a single value of a list of defences.
func listAsText(item tree.Node) tree.Node {
	if item.Kind != tree.List || !strings.HasSuffix(item.Key, "defences") {
		return item
	}
	var names []string
	for _, name := range item.Items {
		names = append(names, name.Expect(tree.Scalar, "each defence").Text)
	}
	return tree.Node{Kind: tree.Scalar, Line: item.Line, Key: item.Key, Text: strings.Join(names, ",")}
}

// writeYAML gives each bridge and each link one line, which makes the file easy to edit.
func writeYAML(t *Topology) []byte {
	out := fmt.Appendf(nil, "version: %d\nname: %s\nbridges:\n", nativeVersion, quote(t.Name))
	for _, b := range t.Bridges {
		attributes := append([]attribute{{"name", b.Name}}, b.attributes()...)
		attributes[1].key = "id"
		out = fmt.Appendf(out, "  - {%s%s}\n", joinAttributes(attributes, "%s: %s"), settingsInYAML(t.Settings[b.Name]))
	}
	if len(t.Links) == 0 {
		return append(out, "links: []\n"...)
	}
	out = append(out, "links:\n"...)
	for _, l := range t.Links {
		ends := []attribute{{"a", t.Bridges[l.A.Bridge].Name}, {"b", t.Bridges[l.B.Bridge].Name}}
		out = fmt.Appendf(out, "  - {%s}\n", joinAttributes(append(ends, l.attributes([2]string{})...), "%s: %s"))
	}
	return out
}
