package topology

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/model"
)

// Find returns the index of the bridge with this name. The error offers the nearest names.
func (t *Topology) Find(name string) (int, error) {
	if i := t.index(name); i >= 0 {
		return i, nil
	}
	return -1, unknownBridge(name, t.Bridges)
}

func (t *Topology) index(name string) int {
	return slices.IndexFunc(t.Bridges, func(b Bridge) bool { return b.Name == name })
}

func unknownBridge(name string, bridges []Bridge) error {
	names := make([]string, len(bridges))
	for i, b := range bridges {
		names[i] = b.Name
	}
	return model.UnknownName("bridge", name, names)
}

// FindLink returns the index of the link written as "A,B" or "A:PORT", where PORT is a port's
// number or its label. Names may themselves hold commas and colons.
func (t *Topology) FindLink(text string) (int, error) {
	switch links := t.linksCalled(text); len(links) {
	case 0:
		return -1, t.whyNoLink(text)
	case 1:
		return links[0], nil
	default:
		choices := make([]string, len(links))
		for i, link := range links {
			choices[i] = strconv.Quote(t.LinkName(link))
		}
		return -1, fmt.Errorf("%q could be any of %d links; choose %s", text, len(links), strings.Join(choices, " or "))
	}
}

// LinkName returns text that [Topology.FindLink] maps to link i: "A,B" if that is unambiguous,
// and otherwise "A:PORT".
func (t *Topology) LinkName(i int) string {
	l := t.Links[i]
	pair := t.Bridges[l.A.Bridge].Name + "," + t.Bridges[l.B.Bridge].Name
	if slices.Equal(t.linksCalled(pair), []int{i}) {
		return pair
	}
	return fmt.Sprintf("%s:%d", t.Bridges[l.A.Bridge].Name, l.A.Port)
}

// linksCalled returns the links that text could mean. A port's number beats every other reading,
// which gives each link one name that is sure to be its own.
func (t *Topology) linksCalled(text string) []int {
	var links []int
	for i, l := range t.Links {
		matches := false
		for _, ends := range [2][2]End{{l.A, l.B}, {l.B, l.A}} {
			near, far := ends[0], ends[1]
			rest, ok := strings.CutPrefix(text, t.Bridges[near.Bridge].Name)
			if !ok || len(rest) < 2 {
				continue
			}
			switch separator, rest := rest[0], rest[1:]; separator {
			case ':':
				if rest == strconv.Itoa(int(near.Port)) {
					return []int{i}
				}
				matches = matches || rest == near.Label
			case ',':
				other := t.Bridges[far.Bridge].Name
				matches = matches || rest == other || rest == " "+other
			}
		}
		if matches {
			links = append(links, i)
		}
	}
	return links
}

// whyNoLink explains a miss by the reading of text that starts with the longest known name.
func (t *Topology) whyNoLink(text string) error {
	for i := len(text) - 1; i > 0; i-- {
		if text[i] != ',' && text[i] != ':' {
			continue
		}
		name, rest := text[:i], text[i+1:]
		bridge := t.index(name)
		if bridge < 0 {
			continue
		}
		if text[i] == ':' {
			return fmt.Errorf("bridge %q: %w", name, model.UnknownName("port", rest, t.portNames(bridge)))
		}
		if _, err := t.Find(strings.TrimPrefix(rest, " ")); err != nil {
			return err
		}
		return fmt.Errorf("there is no link between %q and %q", name, rest)
	}
	if i := strings.IndexAny(text, ",:"); i > 0 && t.index(text) < 0 {
		return unknownBridge(text[:i], t.Bridges)
	}
	return fmt.Errorf("%q is not a link: write A,B or A:PORT", text)
}

func (t *Topology) portNames(bridge int) (names []string) {
	for _, c := range t.cables()[bridge] {
		names = append(names, strconv.Itoa(int(c.near.Port)))
		if c.near.Label != "" {
			names = append(names, c.near.Label)
		}
	}
	return names
}
