package jargon

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// families lists the kinds of port. Any start of the full name, of two letters or more, stands for
// the first family that it fits.
var families = []struct {
	name    string
	aliases []string
	speed   string
}{
	{"ethernet", []string{"e"}, ""},
	{"fastethernet", []string{"f", "fe"}, "100M"},
	{"gigabitethernet", []string{"g", "ge", "gige"}, "1G"},
	{"twogigabitethernet", nil, "2.5G"},
	{"fivegigabitethernet", nil, "5G"},
	{"tengigabitethernet", []string{"tengige", "xe", "xge", "xgigabitethernet"}, "10G"},
	{"twentyfivegigabitethernet", []string{"twentyfivegige"}, "25G"},
	{"fortygigabitethernet", []string{"fortygige", "fge"}, "40G"},
	{"hundredgigabitethernet", []string{"hundredgige", "hge"}, "100G"},
	{"fourhundredgigabitethernet", []string{"fourhundredgige", "fh"}, "400G"},
	{"portchannel", nil, ""},
	{"management", []string{"mgmt"}, ""},
}

// splitPort returns a port's family, or else its letters, and its number. The speed may be unknown.
func splitPort(label string) (family, number, speed string) {
	i := strings.IndexAny(label, "0123456789")
	if i <= 0 {
		return "", label, ""
	}
	family = strings.ReplaceAll(strings.ToLower(strings.TrimSpace(label[:i])), "-", "")
	number = strings.TrimSuffix(label[i:], ".0") // Junos adds the unit
	for _, f := range families {
		if len(family) > 1 && family != "port" && strings.HasPrefix(f.name, family) || slices.Contains(f.aliases, family) {
			return f.name, number, f.speed
		}
	}
	return family, number, ""
}

// FoldPort returns the same text for all spellings of a port, such as "Gi1/0/1" and "GigabitEthernet 1/0/1".
func FoldPort(label string) string {
	if label == "eth0" { // SONiC has an Ethernet0 as well
		return label
	}
	family, number, _ := splitPort(label)
	return family + number
}

// PortSpeed returns the speed that a port's name tells, or "".
func PortSpeed(label string) string {
	_, _, speed := splitPort(label)
	return speed
}

// IsPortName reports whether a label is of a known family, and so is no description or address.
func IsPortName(label string) bool {
	family, _, speed := splitPort(label)
	return speed != "" || family == "ethernet"
}

var (
	unbridgedPort = regexp.MustCompile(`(?i)^((psu?|pwr|pem|power( ?(supply|port|outlet))?|outlet|inlet|con|console( ?port)?|aux|tty[a-z]*|` +
		`mgmt|management)[ _-]?[\d/]*|(ma|fxp|meth)\d[\d/]*|(me|vme)0?(\.0)?|mgmteth\d\S*)$`)
	panelPort = regexp.MustCompile(`(?i)^(front|rear)[ _-]?(port)? ?\d*$`)
	hostPort  = regexp.MustCompile(`^(eth\d+|en[opsx]\w+|vmnic\d+)$`)
	digits    = regexp.MustCompile(`\d+`)
)

// IsUnbridgedPort reports whether a port is named as one for power, a console or management.
func IsUnbridgedPort(label string) bool { return unbridgedPort.MatchString(label) }

// IsPanelPort reports whether a port is named as one of a patch panel.
func IsPanelPort(label string) bool { return panelPort.MatchString(label) }

// IsHostPort reports whether a port is named as a computer's network card is.
func IsHostPort(label string) bool { return hostPort.MatchString(label) }

// ComparePorts orders labels by the numbers in them, so that "swp9" comes before "swp10".
func ComparePorts(x, y string) int {
	return slices.CompareFunc(digits.FindAllString(x, -1), digits.FindAllString(y, -1), func(m, n string) int {
		return cmp.Or(len(m)-len(n), cmp.Compare(m, n))
	})
}
