package topology

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
)

var briteSection = regexp.MustCompile(`^(Nodes|Edges)\s*:?\s*\(\s*(\d+)\s*\)`)

// readBRITE reads the output of the BRITE generator. Lengths, delays and bandwidths are not costs.
func (d *draft) readBRITE(text string) {
	var section string
	promised, lastLine, directed := map[string]int{}, 0, false
	for number, line := range decode.Lines(text) {
		lastLine = number
		switch fields, match := strings.Fields(line), briteSection.FindStringSubmatch(strings.TrimSpace(line)); {
		case match != nil:
			section = match[1]
			promised[section], _ = strconv.Atoi(match[2])
		case section == "" || len(fields) == 0 || strings.HasPrefix(fields[0], "#"):
		case section == "Nodes":
			d.declare(fields[0], number)
		case len(fields) < 3:
			decode.Failf(number, "an edge needs an id and two nodes")
		default:
			directed = directed || fields[len(fields)-1] == "D"
			d.link(draftLink{a: draftEnd{key: fields[1]}, b: draftEnd{key: fields[2]}, line: number})
		}
	}
	if section != "Edges" {
		decode.Failf(lastLine, `the BRITE file ends before its "Edges:" line`)
	}
	if promised["Nodes"] != len(d.bridges) || promised["Edges"] != len(d.links) {
		decode.Failf(lastLine, "the file announces %d nodes and %d edges, but holds %d and %d",
			promised["Nodes"], promised["Edges"], len(d.bridges), len(d.links))
	}
	if directed {
		d.mergeOpposites()
	}
}
