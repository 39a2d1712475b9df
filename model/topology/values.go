package topology

import (
	"fmt"
	"net"
	"regexp"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
)

// set applies one of the attributes that every format spells alike, and ignores any other.
func (b *draftBridge) set(attribute, value string) error {
	switch attribute {
	case "bridge_id":
		id, err := parseID(value)
		b.ID, b.hasID = id, true
		return err
	case "priority":
		priority, err := parseWhole("priority", value, 0, 1<<16-1)
		b.Priority, b.hasPriority = uint16(priority), true
		return err
	case "transit":
		transit, err := parseMark(attribute, value)
		b.Transit = transit
		return err
	case "legacy":
		return b.setKind(edge.Legacy, value)
	case "end_host":
		return b.setKind(edge.EndHost, value)
	case "registrar":
		return b.setKind(edge.Registrar, value)
	}
	return nil
}

// marks lists the attributes of a bridge that are true or false.
var marks = []string{"transit", "legacy", "end_host", "registrar"}

func parseMark(name, value string) (bool, error) {
	switch strings.ToLower(value) {
	case "true", "yes", "1":
		return true, nil
	case "false", "no", "0":
		return false, nil
	}
	return false, fmt.Errorf("%s must be true or false, not %.40q", name, value)
}

func (b *draftBridge) setKind(kind edge.Kind, value string) error {
	b.hasMark = true
	switch marked, err := parseMark(kind.String(), value); {
	case err != nil:
		return err
	case marked && b.Kind != edge.Capable && b.Kind != kind:
		return fmt.Errorf("a node cannot be marked both %s and %s", b.Kind, kind)
	case marked:
		b.Kind = kind
	case b.Kind == kind:
		b.Kind = edge.Capable
	}
	return nil
}

// set applies one of the attributes that every format spells alike, and ignores any other.
func (l *draftLink) set(attribute, value string) (err error) {
	switch attribute {
	case "a_port":
		err = l.a.setPort(value)
	case "b_port":
		err = l.b.setPort(value)
	case "a_label":
		l.a.label = value
	case "b_label":
		l.b.label = value
	case "cost":
		l.cost, err = parseWholeCost(value)
	case "a_cost":
		l.a.cost, err = parseWholeCost(value)
	case "b_cost":
		l.b.cost, err = parseWholeCost(value)
	case "a_defences":
		l.a.defences, err = model.ParseDefences(value)
	case "b_defences":
		l.b.defences, err = model.ParseDefences(value)
	}
	return err
}

func parseWholeCost(text string) (float64, error) {
	cost, err := parseWhole("cost", text, 1, maxCost)
	return float64(cost), err
}

// setInterface is setPort, except that a number that no port can have becomes a label.
func (e *draftEnd) setInterface(text string) {
	if text != "" && e.setPort(text) != nil {
		e.label = text
	}
}

var plainNumber = regexp.MustCompile(`^-?\d+(\.0)?$`)

// setPort takes a number as the port's number and any other text as its label.
func (e *draftEnd) setPort(text string) error {
	if !plainNumber.MatchString(text) {
		e.label = text
		return nil
	}
	port, err := parseWhole("port", text, 1, uint64(model.MaxPort))
	e.port = model.Port(port)
	return err
}

// parseID reads a number or a MAC address.
func parseID(text string) (uint64, error) {
	mac, err := net.ParseMAC(text)
	if err != nil || len(mac) != 6 || !strings.ContainsAny(text, ":-.") {
		return parseWhole("id", text, 0, maxID)
	}
	var id uint64
	for _, octet := range mac {
		id = id<<8 | uint64(octet)
	}
	return id, nil
}

// parseWhole reads a whole number in decimal, or in hexadecimal after "0x". It accepts "4.0", as
// programs that know only floating point write it.
func parseWhole(what, text string, least, most uint64) (uint64, error) {
	digits, base := strings.TrimSuffix(strings.TrimSpace(text), ".0"), 10
	if hex, ok := strings.CutPrefix(digits, "0x"); ok {
		digits, base = hex, 16
	}
	n, err := strconv.ParseUint(digits, base, 64)
	if err != nil || n < least || n > most {
		return 0, fmt.Errorf("%s must be a whole number from %d to %d, not %.40q", what, least, most, text)
	}
	return n, nil
}

// count returns "1 link" or "2 links".
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// someOf quotes the first few of a list.
func someOf(names []string) string {
	const most = 3
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, strconv.Quote(name))
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-most)
	}
	return strings.Join(quoted, ", ")
}
