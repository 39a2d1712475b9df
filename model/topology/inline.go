package topology

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
)

// inlineLink matches "A-B" and "A-B=5".
var inlineLink = regexp.MustCompile(`^\s*([\pL\pM\pN_.]+)\s*-\s*([\pL\pM\pN_.]+)\s*(?:=(.*))?$`)

// Parse returns the network of inline links ("0-1,1-2,2-0=5") or of a generator ("ring:5").
// Random generators use seed 1.
func Parse(text string) (*Topology, error) { return parse(text, 1) }

func parse(text string, seed uint64) (*Topology, error) {
	text = strings.TrimSpace(text)
	if isGenerator(text) {
		return generate(text, seed)
	}
	return build(func(d *draft) {
		d.name = text
		d.readInline(text, 0)
	})
}

func (d *draft) readInlineLines(text string) {
	d.file = "" // In this notation, a link without a cost is meant to cost 1.
	for number, line := range decode.Lines(text) {
		for links := range strings.FieldsSeq(line) {
			d.readInline(links, number)
		}
	}
}

func (d *draft) readInline(text string, line int) {
	for item := range strings.SplitSeq(strings.TrimSuffix(text, ","), ",") {
		match := inlineLink.FindStringSubmatch(item)
		if match == nil {
			decode.Failf(line, "%.60q is not a link: write A-B or A-B=COST, with names of letters, digits, dots and underscores", item)
		}
		l := draftLink{a: draftEnd{key: match[1]}, b: draftEnd{key: match[2]}, line: line}
		if strings.Contains(item, "=") {
			if err := l.set("cost", match[3]); err != nil {
				decode.Failf(line, "link %.60q: %w", item, err)
			}
		}
		d.connect(l)
	}
}

// Inline returns text that [Parse] turns into exactly this network, with its ids, ports and costs,
// if there is any. No such text holds settings, defences or the cost of one end.
func (t *Topology) Inline() (string, bool) {
	if t.hasSettings() {
		return "", false
	}
	text := t.linkText()
	parsed, err := Parse(text)
	if err != nil || looksLikePath(text) || !slices.Equal(parsed.Bridges, t.Bridges) || !slices.Equal(parsed.Links, t.Links) {
		return "", false
	}
	return text, true
}

// linkText writes the links in the inline notation, whether or not that captures all of t.
func (t *Topology) linkText() string {
	if len(t.Links) == 0 {
		return "line:1"
	}
	items := make([]string, len(t.Links))
	for i, l := range t.Links {
		items[i] = t.Bridges[l.A.Bridge].Name + "-" + t.Bridges[l.B.Bridge].Name
		if l.Cost != 1 {
			items[i] += "=" + strconv.Itoa(int(l.Cost))
		}
	}
	return strings.Join(items, ",")
}
