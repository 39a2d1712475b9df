// Package neighbours reads LLDP and CDP neighbour tables from the record of a terminal.
// It reports errors through [decode.Try].
package neighbours

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/jargon"
)

// Table is what one device printed.
type Table struct {
	// Device is the name in the prompt, or empty if there was none.
	Device  string
	Line    int
	Entries []Entry
}

// Entry is one neighbour.
type Entry struct {
	Line int
	// LocalPort and its Bundle are the device's own. The rest is the neighbour's.
	LocalPort, Bundle string
	Name, Port        string
	// Cut says that the name fills its column.
	Cut  bool
	Kind jargon.Kind
}

// field is the meaning of a column's title, or of a key in the detailed output.
type field int

const (
	other field = iota
	localPort
	bundle
	name
	chassis
	port
	portText
	capabilities
	platform
	fieldCount
)

var fields = func() map[string]field {
	byTitle := map[string]field{}
	for f, titles := range map[field]string{
		other:        "ttl holdtime holdtme hldtme exptime exptimes age",
		localPort:    "localintf localintrfce localinterface localport localportid locportid interface port",
		bundle:       "parentinterface",
		name:         "systemname sysname neighbordeviceid neighbordevice neighbordev remotedevice remhostname neighborchassisname neighborsystemname",
		chassis:      "deviceid chassisid remchassisid neighborchassisid",
		port:         "portid portidoutgoingport portinfo neighborportid neighborintf neighborinterface remoteportid remportid",
		portText:     "portdescr portdesc portdescription neighborportdesc remoteportdescr",
		capabilities: "capability capabilities enabled enabledcapabilities systemcapabilitiesenabled chassiscapabilitiesenabled",
		platform:     "platform",
	} {
		for title := range strings.FieldsSeq(titles) {
			byTitle[title] = f
		}
	}
	return byTitle
}()

// record is an entry as it was printed.
type record struct {
	line   int
	values [fieldCount]string
	cut    bool
}

var (
	address = regexp.MustCompile(`^(?i:[\da-f]{2}([:. -]?[\da-f]{2}){5})$`)
	absent  = regexp.MustCompile(`(?i)^(-*|null|n/a|not advertised|\(none\))$`)
)

// IsAddress reports whether a name or port is only a MAC address.
func IsAddress(text string) bool { return address.MatchString(text) }

func (r record) entry() Entry {
	v := r.values
	for f := range v {
		v[f] = strings.TrimSpace(v[f])
		if absent.MatchString(v[f]) {
			v[f] = ""
		}
	}
	e := Entry{Line: r.line, LocalPort: v[localPort], Bundle: v[bundle], Name: cmp.Or(v[name], v[chassis]), Port: v[port], Cut: r.cut}
	if v[platform] != "" && v[chassis] != "" {
		e.Name = v[chassis] // CDP's has the serial number
	}
	if e.LocalPort == "" {
		decode.Failf(r.line, "the entry does not say on which port the neighbour was heard; use the brief table")
	}
	if e.Name == "" {
		decode.Failf(r.line, "the entry does not name the neighbour")
	}
	if !jargon.IsPortName(e.Port) && jargon.IsPortName(v[portText]) && !strings.Contains(v[portText], " ") {
		e.Port = v[portText]
	}
	e.Kind = jargon.KindOfCapabilities(v[capabilities], v[platform] != "")
	if strings.HasPrefix(v[platform], "VMware") { // its switch runs no STP, and joins no uplinks
		e.Kind = jargon.Host
	}
	return e
}

var (
	// prompt matches "hall#", "hall(config)#", "me@hall>", "RP/0/RP0/CPU0:hall#", "me@hall:~$", "[me@hall ~]$" and "<hall>".
	prompt = regexp.MustCompile(`^\s*[<\[*]*(?:[\w.-]+@|RP/\S+:|[AB]:)?([\pL\pN][\pL\pM\pN_.-]*)` +
		`(?: ?\([\w/ -]*\) ?|:[~/]\S*?| [~/\w]+\])?(?:[#>$\]]|:~?#)\s*(.*)$`)
	command      = regexp.MustCompile(`(?i)^(?:do |run |sudo |net |nv )?(?:(?:sh|dis)\w* |lldp(?:ctl|cli)\b)`)
	asksForTable = regexp.MustCompile(`(?i)\b(?:lldp|cdp) +(?:ne|ent|info\w* +r|rem|table)|lldpctl|lldpcli +sh\w* +n|net show lldp`)
	total        = regexp.MustCompile(`(?i)^\s*Total (?:cdp )?entries displayed ?: *(\d+)`)
	// noise is what a pager leaves in the text.
	noise  = regexp.MustCompile(` ?-+ ?\(?[Mm]ore[^-\n]*-+ ?(\x08+ +\x08+)?`)
	logged = regexp.MustCompile(`%[A-Z_]+-\d-[A-Z_]+:`)
	hint   = regexp.MustCompile(`(?im)^\s*(Capability codes:|LLDP neighbors:|LLDP Remote Device|LLDP Neighbor Information|Device ID ?: ?\S|-? ?Chassis ?id *: ?\S)`)
)

// Recognises reports whether the start of a file holds a neighbour table.
func Recognises(head string) bool {
	for line := range strings.Lines(head) {
		typed := prompt.FindStringSubmatch(strings.TrimSpace(line))
		if typed != nil && command.MatchString(typed[2]) && asksForTable.MatchString(typed[2]) || isPrintedHeader(line) {
			return true
		}
	}
	return hint.MatchString(head)
}

type line struct {
	number int
	text   string
}

// Parse returns the tables in a text. It leaves out what other commands printed.
func Parse(text string) (tables []Table) {
	table, wanted := Table{}, true
	var lines []line
	finish := func(promised int) {
		for _, r := range readRecords(lines) {
			table.Entries, table.Line = append(table.Entries, r.entry()), cmp.Or(table.Line, r.line)
		}
		if promised > len(table.Entries) {
			decode.Failf(table.Line, "the table ends by saying that it has %d entries, but %d could be read", promised, len(table.Entries))
		}
		if table.Line > 0 {
			tables = append(tables, table)
		}
		table, lines = Table{}, nil
	}
	for number, text := range decode.Lines(noise.ReplaceAllString(text, "")) {
		text = strings.TrimRight(strings.ReplaceAll(text, "\u00a0", " "), " \t\n")
		switch typed, sum := prompt.FindStringSubmatch(text), total.FindStringSubmatch(text); {
		case typed != nil && (typed[1] == table.Device || typed[2] == "" || command.MatchString(typed[2])):
			finish(0)
			table.Device, wanted = typed[1], typed[2] == ""
			if asksForTable.MatchString(typed[2]) {
				table.Line, wanted = number, true
			}
		case sum != nil && wanted:
			promised, _ := strconv.Atoi(sum[1])
			finish(promised)
		case wanted && text != "" && !logged.MatchString(text):
			lines = append(lines, line{number, text})
		}
	}
	finish(0)
	return tables
}

var mentionsPort = regexp.MustCompile(`\d/\d|(?i:eth|swp|ethernet)\d`)

func readRecords(lines []line) []record {
	if records := readDetail(lines); len(records) > 0 {
		return records
	}
	for i, l := range lines {
		if columns := parseHeader(l.text); columns != nil {
			return readBrief(columns, lines[i+1:])
		}
	}
	for _, l := range lines {
		if mentionsPort.MatchString(l.text) && !heardOn.MatchString(l.text) {
			decode.Failf(l.number, `this neighbour table has a layout that is not known; try the command's "detail" form, or list the cables as CSV`)
		}
	}
	return nil
}
