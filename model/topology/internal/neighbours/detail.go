package neighbours

import (
	"regexp"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/jargon"
)

var (
	// heardOn is the line above a port's neighbours on Arista, Huawei and Comware.
	heardOn = regexp.MustCompile(`^(?:Interface (\S+) detected \d+ LLDP|(\S+) has \d+ neighbor|LLDP neighbor-information of port \d+\[(\S+)\])`)
	// secondKey finds where a line holds another key.
	secondKey = regexp.MustCompile(`,\s+(Capabilities|Port ID \(outgoing port\)|via):`)
	// subtype is what lldpd puts before an id.
	subtype = regexp.MustCompile(`^(mac|ifname|ifalias|local|ip) `)
)

// longestList bounds the capabilities that lldpd gives one to a line.
const longestList = 200

// detailReader reads entries that have a line for each "key: value".
type detailReader struct {
	records []record
	current record
	seen    map[string]bool
	// portKey is the key that names the local port, and portLeads says that it comes before the neighbour.
	portKey   string
	portLeads bool
}

// readDetail returns nothing if the lines are not such entries.
func readDetail(lines []line) []record {
	r := detailReader{seen: map[string]bool{}}
	for _, l := range lines {
		if heard := heardOn.FindStringSubmatch(l.text); heard != nil {
			r.set(l.number, "interface", strings.Join(heard[1:], ""))
			continue
		}
		for pair := range strings.SplitSeq(secondKey.ReplaceAllString(l.text, "\n$1:"), "\n") {
			key, value, _ := strings.Cut(pair, ":")
			r.set(l.number, jargon.Fold(key), subtype.ReplaceAllString(strings.Trim(value, " \t\""), ""))
		}
	}
	r.finish()
	return r.records
}

func (r *detailReader) set(line int, key, value string) {
	f := fields[key]
	if f == other || value == "" || strings.HasPrefix(value, "*") { // Comware's legend is "Chassis ID : * -- …"
		return
	}
	if r.seen[key] && (f == localPort || f == chassis) {
		// A port that is named before its first neighbour may have more.
		shared, stays := r.current.values[localPort], f == chassis && r.portLeads
		r.finish()
		if stays {
			r.current.values[localPort], r.seen[r.portKey] = shared, true
		}
	}
	r.seen[key] = true
	if r.current.line == 0 {
		r.current.line = line
	}
	switch old := &r.current.values[f]; {
	case key == "capability" && strings.HasSuffix(value, ", off"):
	case key == "capability" && len(*old) < longestList:
		*old += value + " "
	case *old == "":
		*old = value
		if f == localPort {
			r.portKey, r.portLeads = key, r.current.values[chassis] == ""
		}
	}
}

func (r *detailReader) finish() {
	if v := r.current.values; v[chassis]+v[name] != "" {
		r.records = append(r.records, r.current)
	}
	r.current = record{}
	clear(r.seen)
}
