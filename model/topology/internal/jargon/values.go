package jargon

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/loopfree/loopfree/model"
)

func anyOf(words string) *regexp.Regexp { return regexp.MustCompile(`^(?:` + words + `)$`) }

var (
	yes  = anyOf(`y|yes|true|1|on|x|✓|✔|enabled?`)
	no   = anyOf(`|—|–|n|no|false|0|off|none|na|null|disabled?`)
	up   = anyOf(`up|upup|noshut(down)?|connected|active|ok|installed|live|online|inuse|inservice|production|forwarding|fwd|blocking|blocked|blk|discarding|learning`)
	down = anyOf(`n|no|false|0|off|(admin|administratively|link|up|down)?down|shut|shutdown|(err|admin)?disabled?|notconnect(ed)?|` +
		`disconnected|unplugged|planned|proposed|future|reserved|spare|unused|inactive|offline|decommission(ed|ing)|retired|removed`)
	notData = anyOf(`(dcim)?(ac|dc)?(power|console|consoleserver)(port|outlet|feed|cable|cord)?|usb|serial|rollover|rs232|planned|shutdown`)
	passive = anyOf(`(dcim)?(front|rear)port|patchpanel|(circuits)?circuittermination`)
)

// IsNo reports whether a cell is blank, or says no.
func IsNo(text string) bool { return no.MatchString(Fold(text)) }

// IsYes reports whether a cell says yes.
func IsYes(text string) bool { return yes.MatchString(Fold(text)) }

// ParseStatus reports whether a cable in this state carries frames. One in an unknown state does.
func ParseStatus(text string) (works, known bool) {
	text = Fold(text)
	if down.MatchString(text) {
		return false, true
	}
	return true, up.MatchString(text) || yes.MatchString(text) || no.MatchString(text)
}

// CarriesNoFrames reports whether a cable's type or caption, such as "power", makes it no link.
func CarriesNoFrames(text string) bool { return notData.MatchString(Fold(text)) }

// IsPassive reports whether a port's type is one that only hands a cable on, as in a patch panel.
func IsPassive(text string) bool { return passive.MatchString(Fold(text)) }

var (
	plainPort      = anyOf(`normal|network|default`)
	shortDefences  = map[string]model.Defences{"edge": model.EdgePort, "auto": model.AutoEdge, "root": model.RootGuard, "loop": model.LoopGuard}
	defenceDivider = regexp.MustCompile(`[,;+/]`)
)

// ParseDefences reads the value under a title whose field is Defence or Defences.
func ParseDefences(title Title, text string) (all model.Defences, _ error) {
	if title.Field == Defence && IsYes(text) {
		return title.Defence, nil
	}
	for _, item := range defenceDivider.Split(text, -1) {
		named := shortDefences[Fold(item)] | ParseTitle(item).Defence
		if named == 0 && !IsNo(item) && !plainPort.MatchString(Fold(item)) {
			var err error
			named, err = model.ParseDefences(strings.ToLower(item))
			if err != nil && title.Field == Defence {
				return 0, fmt.Errorf("%v must be yes or no, not %.40q", title.Defence, text)
			} else if err != nil {
				return 0, err
			}
		}
		all |= named
	}
	return all, nil
}

// Kind is what a device does with frames. Where accounts differ, the greatest holds.
type Kind int

// The kinds.
const (
	Untold Kind = iota
	Router      // passes on no frames, unless it is a switch that says only that it routes
	Host
	Bridge
)

var (
	word       = regexp.MustCompile(`\pL+`)
	bridgeWord = anyOf(`sw|switch|bridge|br|leaf|spine|core|dist|distribution|tor`)
	hostWord   = anyOf(`h|(end)?host|server|srv|client|(ip|tele)?phone|(work)?station|pc|desktop|laptop|printer|camera|ap|pdu|ups`)
)

// KindOf reads a device's role or name, such as "Server" or "client1".
func KindOf(text string) (kind Kind) {
	for _, w := range word.FindAllString(strings.ToLower(text), -1) {
		if bridgeWord.MatchString(w) {
			return Bridge
		}
		// The last word counts: a "server room" is no server.
		kind = Untold
		if hostWord.MatchString(w) {
			kind = Host
		}
	}
	return kind
}

// abilities is in order of precedence: a phone or an access point is a host although it bridges.
var abilities = []struct {
	words     *regexp.Regexp
	lldp, cdp string
	kind      Kind
}{
	{regexp.MustCompile(`(?i)phone|\btel\b|wlan`), "TW", "PV", Host},
	{regexp.MustCompile(`(?i)switch|(^|[^-])bridge`), "BP", "S", Bridge},
	{regexp.MustCompile(`(?i)router`), "R", "R", Router},
	{regexp.MustCompile(`(?i)host|station|trans-bridge|docsis`), "SC", "HT", Host},
}

// KindOfCapabilities reads what a neighbour says it can do, in words or in the letters of LLDP or CDP.
func KindOfCapabilities(text string, cdp bool) Kind {
	inLetters := !strings.ContainsAny(text, "aeiouAEU")
	for _, ability := range abilities {
		letters := ability.lldp
		if cdp {
			letters = ability.cdp
		}
		if ability.words.MatchString(text) || inLetters && strings.ContainsAny(text, letters) {
			return ability.kind
		}
	}
	return Untold
}
