package topology

import (
	"errors"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/neighbours"
	"github.com/loopfree/loopfree/model/topology/internal/table"
	"github.com/loopfree/loopfree/model/topology/internal/tree"
)

var errNoFormat = errors.New("this is in no known format: expected YAML, JSON, GML, GraphML, DOT, containerlab, netlab, Mermaid, SNDlib, BRITE, graph6, LLDP or CDP neighbours, CSV or an edge list")

type reader func(d *draft, text string)

const leadingComments = `^(?:\s|#.*|//.*|/\*(?s:.*?)\*/)*`

// formats lists the readers in the order in which their signatures are tried.
var formats = []struct {
	extensions string
	// signature matches the start of a file that can be in no other format.
	signature *regexp.Regexp
	read      reader
}{
	{".graphml .xml", regexp.MustCompile(`^\s*<(\?xml|!|graphml|network)`), (*draft).readXML},
	{".mmd .mermaid", regexp.MustCompile(`^(---\n(?s:.*?)\n---|%%.*|\s)*(flowchart(-elk)?\b[^,]|graph +(T[BD]|BT|RL|LR)\s*(;|\n\s*[^\s{]))|(?m:^\x60{3}mermaid)`), (*draft).readMermaid},
	{".sndlib", regexp.MustCompile(`^\?SNDlib|` + leadingComments + `(META|NODES) *\(\s`), (*draft).readSNDlib},
	{".dot .gv", regexp.MustCompile(leadingComments + `(?i:(strict\s+)?(di)?graph)(\s+[^\s{\[]+|\s*"(\\.|[^"])*")?\s*\{`), (*draft).readDOT},
	{".gml", regexp.MustCompile(leadingComments + `(\w+\s+("[^"]*"|[-+\d.]+)\s+)*(?i:graph)\s*\[`), (*draft).readGML},
	{".json .jsonl", regexp.MustCompile(`^\s*\{`), (*draft).readJSONOrYAML},
	{".brite", regexp.MustCompile(leadingComments + `Topology:\s*\(\s*\d+\s*Nodes`), (*draft).readBRITE},
	{".g6 .graph6 .s6 .d6", regexp.MustCompile(`^\s*>>\w+6<<`), (*draft).readGraph6},
	{".toml", regexp.MustCompile(leadingComments + `\[tunnel\.`), refuseLoneSite},
	{".yaml .yml", regexp.MustCompile(leadingComments + `(---|%YAML)`), (*draft).readYAML},
	{".csv .tsv", regexp.MustCompile(`^"?sep=`), (*draft).readList},
}

var (
	yamlSection   = regexp.MustCompile(`(?m)^(bridges|links|topology|nodes):(\s|$)`)
	yamlStart     = regexp.MustCompile(leadingComments + `["']?[\w-]+["']?:(\s|$)`)
	numberedLinks = regexp.MustCompile(`^(\d+-\d+(=\d+)?[,\s]*)+$`)
	oneLineLinks  = regexp.MustCompile(`^[\w.]+-[\w.]+(=\d+)?(, ?[\w.]+-[\w.]+(=\d+)?)*$`)
)

// headSize is how much of a file tells its format.
const headSize = 64 << 10

// readerFor tells the format by the content if that leaves no doubt, then by the extension, and
// last by what the content most resembles.
func readerFor(filename, text string) reader {
	text = strings.TrimSpace(text)
	head := text[:min(len(text), headSize)]
	// A record of a terminal may hold anything else too, such as a configuration.
	if !strings.HasPrefix(head, "{") && !yamlSection.MatchString(head) && neighbours.Recognises(head) {
		return (*draft).readNeighbours
	}
	refuse(textRefusals, head)
	for _, format := range formats {
		if format.signature.MatchString(head) {
			return format.read
		}
	}
	if extension := strings.ToLower(filepath.Ext(filename)); extension != "" {
		for _, format := range formats {
			if strings.Contains(format.extensions+" ", extension+" ") {
				return format.read
			}
		}
	}
	firstLine, _, _ := strings.Cut(text, "\n")
	_, _, isGraph6 := splitGraph6(firstLine)
	switch {
	case yamlSection.MatchString(head), yamlStart.MatchString(head) && !table.Open(text).HasHeader():
		return (*draft).readYAML
	case isGraph6 && !strings.ContainsAny(head, " \t,;"):
		return (*draft).readGraph6
	case numberedLinks.MatchString(text) || oneLineLinks.MatchString(text):
		return (*draft).readInlineLines
	}
	return (*draft).readList
}

func refuseLoneSite(*draft, string) {
	decode.Failf(0, "a ql2tpd configuration describes one site; give the folder that holds one for each")
}

func (d *draft) readXML(text string) {
	root := tree.ParseXML(text)
	switch structure := root.Get("network").Get("networkStructure"); {
	case root.Has("graphml"):
		d.readGraphML(root.Get("graphml"))
	case structure.Kind == tree.Map:
		d.readSNDlibXML(structure)
	default:
		decode.Failf(0, "this XML has no <graphml> element, nor SNDlib's <networkStructure>")
	}
}

func (d *draft) readYAML(text string) { d.readDocument(tree.ParseYAML(text)) }

// readJSONOrYAML falls back on YAML, whose flow style also starts with a brace.
func (d *draft) readJSONOrYAML(text string) {
	var root tree.Node
	err := decode.Try(func() { root = tree.ParseJSON(text) })
	if errors.Is(err, tree.ErrBadJSON) && decode.Try(func() { root = tree.ParseYAML(text) }) == nil {
		err = nil
	}
	decode.Check(0, err)
	d.readDocument(root)
}

// readDocument tells the formats that YAML and JSON carry apart by their keys.
func (d *draft) readDocument(root tree.Node) {
	switch {
	case root.Has("topology"):
		d.readContainerlab(root)
	case isNetlab(root):
		d.readNetlab(root)
	case root.Has("nodes"):
		d.readNodeLink(root)
	default:
		d.readNative(root)
	}
}
