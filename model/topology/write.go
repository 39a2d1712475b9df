package topology

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
)

// File is one file of an exported network.
type File struct {
	// Name is safe to use as a file's name on any system, whatever the network's names hold.
	Name string
	Data []byte
}

// Formats returns the formats that [Write] knows.
func Formats() []string {
	return []string{"yaml", "json", "native", "dot", "containerlab", "ql2tpd"}
}

// Write exports a network, as one file or, for ql2tpd, one for each bridge. Every format reads back
// with the same names, ids, priorities, ports, costs and defences. Only the native one keeps the bridges' settings.
func Write(t *Topology, format string) ([]File, error) {
	if err := t.Validate(); err != nil {
		return nil, err
	}
	name := safeName(t.Name, "network")
	switch strings.ToLower(format) {
	case "yaml", "native":
		return []File{{name + ".yaml", writeYAML(t)}}, nil
	case "json":
		data, err := json.MarshalIndent(t.native(), "", "  ")
		return []File{{name + ".json", append(data, '\n')}}, err
	case "dot":
		return []File{{name + ".dot", writeDOT(t)}}, nil
	case "containerlab":
		return []File{{name + ".clab.yml", writeContainerlab(t)}}, nil
	case "ql2tpd":
		return writeQL2TPD(t), nil
	}
	return nil, model.UnknownName("format", format, Formats())
}

// Caveats says how what [Write] exports would differ from the network if it were deployed or read back.
func Caveats(t *Topology, format string) (caveats []string) {
	format = strings.ToLower(format)
	if format == "containerlab" && t.Validate() == nil {
		caveats = labCaveats(t)
	}
	if t.hasSettings() && !slices.Contains([]string{"yaml", "json", "native"}, format) {
		caveats = append(caveats, "left out the settings of "+someOf(slices.Sorted(maps.Keys(t.Settings)))+", which only yaml and json can hold")
	}
	return caveats
}

// attribute is a fact for which a format has no place of its own. [draftBridge.set] and
// [draftLink.set] read it back.
type attribute struct {
	key   string
	value any
}

var sidePrefixes = [2]string{"a_", "b_"}

func (b Bridge) attributes() []attribute {
	attributes := []attribute{{"bridge_id", b.ID}, {"priority", b.Priority}}
	if b.Transit {
		attributes = append(attributes, attribute{"transit", true})
	}
	if b.Kind != edge.Capable {
		attributes = append(attributes, attribute{b.Kind.String(), true})
	}
	return attributes
}

// attributes leaves out a label that is the same as the one written in the format's own way.
func (l Link) attributes(written [2]string) []attribute {
	attributes := []attribute{{"a_port", l.A.Port}, {"b_port", l.B.Port}, {"cost", l.Cost}}
	for side, end := range l.ends() {
		if end.Label != written[side] {
			attributes = append(attributes, attribute{sidePrefixes[side] + "label", end.Label})
		}
		attributes = append(attributes, end.attributes(sidePrefixes[side])...)
	}
	return attributes
}

// attributes returns the end's own cost and its defences, if it has them.
func (e End) attributes(prefix string) (attributes []attribute) {
	if e.Cost != 0 {
		attributes = append(attributes, attribute{prefix + "cost", e.Cost})
	}
	if e.Defences != 0 {
		attributes = append(attributes, attribute{prefix + "defences", e.Defences.String()})
	}
	return attributes
}

// joinAttributes writes each key and value by the layout, with commas between.
func joinAttributes(attributes []attribute, layout string) string {
	parts := make([]string, len(attributes))
	for i, a := range attributes {
		value := fmt.Sprint(a.value)
		if text, ok := a.value.(string); ok {
			value = quote(text)
		}
		parts[i] = fmt.Sprintf(layout, a.key, value)
	}
	return strings.Join(parts, ", ")
}

// quote returns a string that YAML and DOT both read back. Earlier releases refuse a bare U+FFFD in DOT.
func quote(text string) string {
	return strings.ReplaceAll(strconv.Quote(text), "\ufffd", `\ufffd`)
}

var (
	unsafeRun     = regexp.MustCompile(`[^A-Za-z0-9]+`)
	windowsDevice = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)$`)
)

// safeName reduces a name to what file systems, containers and DNS all accept.
func safeName(name, fallback string) string {
	const longest = 40
	name = unsafeRun.ReplaceAllString(name, "-")
	name = cmp.Or(strings.Trim(name[:min(len(name), longest)], "-"), fallback)
	if windowsDevice.MatchString(name) {
		return fallback + "-" + name
	}
	return name
}

// safeNames returns a safe name for each bridge. They differ in more than letter case, from each
// other and from the reserved names.
func (t *Topology) safeNames(reserved ...string) []string {
	taken := map[string]bool{}
	for _, name := range reserved {
		taken[name] = true
	}
	names := make([]string, len(t.Bridges))
	for i, b := range t.Bridges {
		name := safeName(b.Name, "bridge")
		for taken[strings.ToLower(name)] {
			name += "-" + strconv.Itoa(i)
		}
		names[i], taken[strings.ToLower(name)] = name, true
	}
	return names
}

// cablesByPort is [Topology.cables] in the order of each bridge's ports.
func (t *Topology) cablesByPort() [][]cable {
	cables := t.cables()
	for _, own := range cables {
		slices.SortFunc(own, func(x, y cable) int { return cmp.Compare(x.near.Port, y.near.Port) })
	}
	return cables
}

var linuxInterface = regexp.MustCompile(`^[A-Za-z][\w.-]{0,14}$`)

// interfaceNames names each end of each link for Linux. A bridge keeps its labels if all of them
// are fit for that, and otherwise gets the prefix and its port numbers.
func (t *Topology) interfaceNames(prefix string) [][2]string {
	names := make([][2]string, len(t.Links))
	for _, own := range t.cables() {
		unfit := slices.ContainsFunc(own, func(c cable) bool {
			return !linuxInterface.MatchString(c.near.Label) || slices.Contains([]string{"lo", "eth0", "br0"}, c.near.Label)
		})
		for _, c := range own {
			names[c.link][c.side] = c.near.Label
			if unfit {
				names[c.link][c.side] = prefix + strconv.Itoa(int(c.near.Port))
			}
		}
	}
	return names
}
