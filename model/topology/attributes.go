package topology

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/jargon"
	"github.com/loopfree/loopfree/model/topology/internal/tree"
)

// spelling is the meaning of an attribute's name in another program's file.
type spelling struct {
	jargon.Title
	// ours is the attribute that [draftBridge.set] or [draftLink.set] knows it as, if any.
	ours string
	// matters says that it must not be dropped in silence.
	matters bool
}

func (s spelling) isWanted() bool { return s.ours != "" || s.matters || s.Field > jargon.Port }

var ourAttributes = map[string]string{
	"bridgeid": "bridge_id", "transit": "transit", "legacy": "legacy", "endhost": "end_host", "registrar": "registrar",
	"aport": "a_port", "sourceport": "a_port", "tailport": "a_port", "alabel": "a_label",
	"bport": "b_port", "targetport": "b_port", "headport": "b_port", "blabel": "b_label",
}

// spelt remembers each name, since a file repeats few of them many times.
func (d *draft) spelt(key string) spelling {
	s, known := d.spellings[key]
	if !known {
		s = spelling{jargon.ParseTitle(key), ourAttributes[jargon.Fold(key)], jargon.MayShapeTree(key)}
		d.spellings[key] = s
	}
	return s
}

// ignore notes an attribute that is not used, if a tree may depend on it.
func (d *draft) ignore(key string) {
	switch s := d.spelt(key); {
	case s.Field == jargon.MSTP:
		d.hasMSTP = true
	case s.matters:
		d.note(ignoredAttributes, key)
	}
}

func (d *draft) ignoreAll(attributes []tree.Node) {
	d.eachAttribute(attributes, "", func(key, _ string) error {
		d.ignore(key)
		return nil
	})
}

// eachAttribute passes on every value, also those of inner maps, as "stp.cost".
func (d *draft) eachAttribute(items []tree.Node, prefix string, use func(key, value string) error) {
	const longestPrefix, longestValue = 60, maxNameBytes + 1 // a default may repeat a value many times
	for _, item := range items {
		switch value := listAsText(item); {
		case value.Kind == tree.Map:
			inner := prefix + item.Key + "."
			d.eachAttribute(item.Items, inner[max(0, len(inner)-longestPrefix):], use)
		case value.Kind == tree.List:
			d.ignore(prefix + item.Key)
		case value.Text != "":
			decode.Check(item.Line, use(prefix+item.Key, value.Text[:min(len(value.Text), longestValue)]))
		}
	}
}

var (
	priorityCaption = regexp.MustCompile(`(?i)\bprio(?:rity)?[ :=]*(\d+)`)
	costCaption     = regexp.MustCompile(`(?i)\bcost[ :=]*(\d+(?:\.\d+)?)(?:[ ,;]*$|[,;]? +\D)`)
	bundleName      = regexp.MustCompile(`(?i)^(?:po|port-?channel|ae|lag|bond) ?\d+$`)
	speedCaption    = regexp.MustCompile(`(?i)\b[\d.]+ ?[MG](?:b|bE|E|bps|bit)?\b`)
)

// describeBridge applies a node's attributes in any spelling.
func (d *draft) describeBridge(b *draftBridge, attributes []tree.Node) {
	d.eachAttribute(attributes, "", func(key, value string) error {
		switch s := d.spelt(key); {
		case s.ours != "":
			return b.set(s.ours, value)
		case s.Field == jargon.Priority:
			return b.set("priority", value)
		case s.Field == jargon.Role || s.Field == jargon.Type:
			b.seems = max(b.seems, jargon.KindOf(value))
		case s.Field == jargon.Label:
			if caption := priorityCaption.FindStringSubmatch(value); caption != nil && !b.hasPriority {
				return b.set("priority", caption[1])
			}
		default:
			d.ignore(key)
		}
		return nil
	})
}

// describeLink applies an edge's attributes in any spelling.
func (d *draft) describeLink(l *draftLink, attributes []tree.Node) {
	var caption string
	d.eachAttribute(attributes, "", func(key, value string) error {
		switch s := d.spelt(key); {
		case s.ours == "a_port":
			l.a.setInterface(value)
		case s.ours == "b_port":
			l.b.setInterface(value)
		case s.ours != "":
			return l.set(s.ours, value)
		case s.Field == jargon.Label && s.Side == jargon.Both:
			caption = value
		case slices.Contains([]jargon.Field{jargon.Unknown, jargon.Weight, jargon.Priority, jargon.MSTP}, s.Field):
			d.ignore(key)
		default:
			return d.tell(l, s.Title, value)
		}
		return nil
	})
	if caption != "" {
		decode.Check(l.line, d.readCaption(l, caption))
	}
}

// readCaption takes what it can from the text that is drawn beside a link.
func (d *draft) readCaption(l *draftLink, caption string) (err error) {
	switch cost := costCaption.FindStringSubmatch(caption); {
	case jargon.CarriesNoFrames(caption):
		l.unused = caption
	case bundleName.MatchString(caption):
		l.a.bundle, l.b.bundle = caption, caption
	case l.cost != 0:
	case cost != nil:
		l.cost, err = parseCost(cost[1])
	case plainNumber.MatchString(caption) || jargon.MayShapeTree(caption):
		d.note(ignoredCaptions, caption)
	case l.speed == "":
		l.speed = speedCaption.FindString(caption)
	}
	return err
}

// tell applies to a link what a column or an attribute says.
func (d *draft) tell(l *draftLink, title jargon.Title, text string) (err error) {
	all := l.ends()
	ends := all[:]
	cost := &l.cost
	if title.Side != jargon.Both {
		ends, cost = all[title.Side:title.Side+1], &all[title.Side].cost
	}
	switch title.Field {
	case jargon.Cost:
		*cost, err = parseCost(text)
	case jargon.Speed:
		l.speed = text
	case jargon.Status:
		if works, known := jargon.ParseStatus(text); !works {
			l.unused = text
		} else if !known {
			d.note(unknownStates, text)
		}
	case jargon.Disabled:
		if jargon.IsYes(text) || jargon.CarriesNoFrames(text) {
			l.unused = "shut down or planned"
		} else if !jargon.IsNo(text) {
			d.note(unknownStates, text)
		}
	case jargon.Type, jargon.Role:
		if jargon.CarriesNoFrames(text) {
			l.unused = text
		}
	case jargon.Bundle:
		for _, end := range ends {
			if !jargon.IsNo(text) {
				end.bundle = text
			}
		}
	case jargon.Defence, jargon.Defences:
		defences, err := jargon.ParseDefences(title, text)
		for _, end := range ends {
			end.defences |= defences
		}
		return err
	}
	return err
}

// parseCost allows a fraction.
func parseCost(text string) (float64, error) {
	cost, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || !(cost > 0 && cost <= maxCost) {
		return 0, fmt.Errorf("cost must be a number above 0 and at most %d, not %.40q", maxCost, text)
	}
	return cost, nil
}
