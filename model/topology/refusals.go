package topology

import (
	"regexp"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
)

const (
	xmlProlog  = `^(<[?!][^>]*>\s*)*`
	giveTables = `give the output of "show lldp neighbors" from each switch, or a list of the cables as CSV`
	giveCSV    = "list the cables as CSV, with the header a,a_port,b,b_port"
)

// refusal is a format that is known, but not read.
type refusal struct {
	signature    *regexp.Regexp
	what, remedy string
}

// binaryRefusals match bytes, each taken for the character of its number.
var binaryRefusals = []refusal{
	{regexp.MustCompile(`^(\xd4\xc3\xb2\xa1|\xa1\xb2\xc3\xd4|\x4d\x3c\xb2\xa1|\xa1\xb2\x3c\x4d|\n\r\r\n(?s:....)(\x4d\x3c\x2b\x1a|\x1a\x2b\x3c\x4d))`), "a packet capture (pcap)", giveTables},
	{regexp.MustCompile(`(?s)^PK\x03\x04.*visio/`), "a Visio drawing", "export its connectors and " + giveCSV},
	{regexp.MustCompile(`(?s)^PK\x03\x04.*project\.gns3`), "a GNS3 project", giveTables},
	{regexp.MustCompile(`(?s)^PK\x03\x04.*(xl/|opendocument\.spreadsheet)`), "a workbook (Excel's xlsx, or ods)", "save the sheet of cables as CSV"},
	{regexp.MustCompile(`^\xd0\xcf\x11\xe0`), "an Excel workbook or Visio drawing in the old format", "save the cables as CSV"},
	{regexp.MustCompile(`^(PK\x03\x04|\x1f\x8b)`), "a compressed file or a workbook", "unpack it, or save it as CSV"},
	{regexp.MustCompile(`^(%PDF-|\x89PNG|\xff\xd8\xff)`), "a PDF or a picture", giveCSV},
}

var textRefusals = []refusal{
	{regexp.MustCompile(xmlProlog + `<(mxfile|mxGraphModel)\b`), "a draw.io drawing", "export its connections and " + giveCSV},
	{regexp.MustCompile(xmlProlog + `<svg\b`), "an SVG picture", "give the DOT or Mermaid that it was drawn from, or " + giveCSV},
	{regexp.MustCompile(xmlProlog + `<VisioDocument\b`), "a Visio drawing", "export its connectors and " + giveCSV},
	{regexp.MustCompile(xmlProlog + `<lab\b`), "an EVE-NG lab", giveTables},
	{regexp.MustCompile(`(?s)^\{.*"(computes|compute_id|auto_close)"\s*:`), "a GNS3 project", giveTables},
	{regexp.MustCompile(`(?m)^[ -]*node_definition: |"node_definition"\s*:`), "a Cisco Modeling Labs (CML) topology", giveTables},
	{regexp.MustCompile(`(?s)^\{.*"(lldp|lldpNeighbors|lldp-neighbors-information|TABLE_nbor\w*)"\s*: *[\[{]`), "a neighbour table as JSON", "give the plain output, with each switch's prompt"},
	{regexp.MustCompile(`"a_terminations"\s*:`), "an answer of NetBox's API", "export the cables as CSV"},
	{regexp.MustCompile(`^(?:%%.*\s*)*(sequenceDiagram|classDiagram|stateDiagram|erDiagram|architecture-beta|block-beta)\b`), "a Mermaid diagram that is no flowchart", `draw the network under "graph LR"`},
	{regexp.MustCompile(`^@start(uml|nwdiag)\b`), "a PlantUML diagram", "give it as DOT or Mermaid"},
	{
		regexp.MustCompile(`(?m)^(spanning-tree mst |stp region-configuration|set protocols mstp |#+ MST\d+ )`),
		"a switch's configuration, with MSTP regions or instances, which are out of scope", "for one tree, " + giveTables,
	},
	{
		regexp.MustCompile(`(?m)^(Building configuration|Current configuration ?:|!Command: show run|spanning-tree mode |set interfaces \S+ \S+ |interface \S+\n +(switchport|description|no|ip|shutdown)\b)`),
		"a switch's running configuration, which does not say where its cables lead", giveTables,
	},
}

// refuseBinary stops at the start of a file in a known format that is not text.
func refuseBinary(data []byte) {
	head := make([]rune, min(len(data), headSize))
	for i := range head {
		head[i] = rune(data[i])
	}
	refuse(binaryRefusals, string(head))
}

func refuse(refusals []refusal, head string) {
	for _, r := range refusals {
		if r.signature.MatchString(head) {
			decode.Failf(0, "this is %s; %s", r.what, r.remedy)
		}
	}
}
