package topology

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/loopfree/loopfree/model/edge"
)

// describe lists the bridges, with "*" after an end host and "@" before a priority, then each link as
// "A:1-B:2", with its cost unless that is 1. An end's own cost and defences are in brackets.
func describe(t *Topology) string {
	var parts []string
	for _, b := range t.Bridges {
		text := strings.TrimSuffix(fmt.Sprintf("%s@%d", b.Name, b.Priority), "@32768")
		if b.Kind == edge.EndHost {
			text += "*"
		}
		parts = append(parts, text)
	}
	parts = append(parts, "|")
	end := func(e End) string {
		own := strings.TrimSpace(strings.TrimPrefix(fmt.Sprint(e.Cost, " ", e.Defences), "0"))
		return strings.TrimSuffix(fmt.Sprintf("%s:%d(%s)", t.Bridges[e.Bridge].Name, e.Port, own), "()")
	}
	for _, l := range t.Links {
		parts = append(parts, strings.TrimSuffix(fmt.Sprintf("%s-%s=%d", end(l.A), end(l.B), l.Cost), "=1"))
	}
	return strings.Join(parts, " ")
}

func officeFiles(t testing.TB) []string {
	t.Helper()
	paths, err := filepath.Glob("testdata/office/*")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no samples: %v", err)
	}
	return paths
}

func TestEveryFormatInEveryEncodingGivesTheSameNetwork(t *testing.T) {
	const want = "core Zürich annex | core:1-Zürich:1 core:2-Zürich:2=4 Zürich:3-annex:1 annex:2-core:3"
	encodings := []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
	}
	for _, path := range officeFiles(t) {
		for i, to := range encodings {
			lineEnd := []string{"\n", "\r\n", "\r"}[i%3]
			text, err := to.NewEncoder().String(strings.ReplaceAll(string(mustReadFile(t, path)), "\n", lineEnd))
			if err != nil {
				t.Fatal(err)
			}
			for _, name := range []string{path, "no-extension"} {
				network, err := Read(name, []byte(text))
				if err != nil {
					t.Errorf("%s in %v: %v", path, to, err)
				} else if got := describe(network); got != want {
					t.Errorf("%s as %s in %v: %s", path, name, to, got)
				}
			}
		}
	}
}

// graphML returns a document whose graph starts on line 2, with the nodes A and B.
func graphML(edgeDefault, elements string) string {
	return "<graphml>\n<graph edgedefault='" + edgeDefault + "'><node id='A'/><node id='B'/>\n" + elements + "</graph></graphml>"
}

func thereAndBack(there, back string) string {
	return "<edge source='A' target='B' " + there + "/><edge source='B' target='A' " + back + "/>"
}

func TestRead(t *testing.T) {
	const line = "A B C | A:1-B:1 B:2-C:1"
	const single, double = "A B | A:1-B:1", "A B | A:1-B:1 B:2-A:2"
	checkReadings(t, []reading{
		{"integer names sort", "links: [{a: 10, b: 9}]", "9 10 | 10:1-9:1", ""},
		{"stated ports are skipped", "links: [{a: A, b: B}, {a: A, a_port: 1, b: A}]", "A B | A:2-B:1 A:1-A:3", ""},
		{"overrides", "bridges: [{name: B, priority: 0}]\nlinks: [[A, B]]", "B@0 A | A:1-B:1", "only links name"},
		{"flow YAML", "{links: [[A, B], [B, C]]}", line, ""},
		{"inline links", "A-B,B-C\n", line, ""},
		{"inline lines", "0-1\n1-2=3\n", "0 1 2 | 0:1-1:1 1:2-2:1=3", ""},
		{"graph6", "Bg\n", "0 1 2 | 0:1-1:1 1:2-2:1", ""},
		{"BRITE", "Topology: ( 2 Nodes, 1 Edges )\nModel (1): 2\x00\n\nNodes: (2)\n5 1 1\n4 1 1\n\nEdges: (1):\n0 5 4 9.5 U\n", "4 5 | 5:1-4:1", ""},
		{"D3", `{"nodes": [{"name": "A"}, {"name": "B"}], "links": [{"source": 0, "target": 1, "weight": 2}]}`, "A B | A:1-B:1", "weight"},
		{"tuples", `{"nodes": [{"id": [0, 0]}, {"id": [0, 1]}], "links": [{"source": [0, 0], "target": [0, 1]}]}`, "0_0 0_1 | 0_0:1-0_1:1", ""},
		{"same label", `graph [ node [id 0 label "x"] node [id 1 label "x"] node [id 2 label "x#2"] ]`, "x x#3 x#2 |", "renamed 1 bridge"},
		{"code page declared", "<?xml version='1.0' encoding='koi8-r'?><graphml><graph><node id='\xf1'/></graph></graphml>", "Я |", ""},
		{"directed by default", graphML("directed", thereAndBack("", "")), single, "both directions"},
		{"directed edges", graphML("undirected", thereAndBack("directed='true'", "directed=' 1 '")), single, "both directions"},
		{"undirected edges", graphML("directed", thereAndBack("directed='false'", "directed='0'")), double, ""},
		{"one undirected edge", graphML("directed", thereAndBack("", "directed='false'")), double, ""},
		{"one directed edge", graphML("undirected", thereAndBack("", "directed='true'")), double, ""},
		{"inner default", graphML("directed", "<node id='g'><graph edgedefault='undirected'>"+thereAndBack("", "")+"</graph></node>"), double, "1 group"},
		{"nested groups", graphML("undirected", "<edge source='A' target='B'/><edge source='B' target='g::h::n'/>"+
			"<node id='g' yfiles.foldertype='group'><data key='d'><GroupNode><NodeLabel>Floor</NodeLabel></GroupNode></data><graph>"+
			"<node id='g::h'><graph><node id='g::h::n'><data key='label'>C</data></node></graph></node></graph></node>"), line, `skipped 2 groups, but not the nodes inside: "Floor", "g::h"`},
		{"empty groups", graphML("undirected", "<node id='g'><graph/></node><node id='h' yfiles.foldertype='folder'/>"), "A B |", "2 groups"},
		{"a graph in an edge", graphML("undirected", "<edge source='A' target='B'><graph><node id='C'/><edge source='B' target='C'/></graph></edge>"), line, ""},
		{"GML integers", "Version +1 graph [ node [id +1] node [id 02] node [id -0] edge [source 1 target +002] edge [source 2.0 target 0.e1] ]", "0 1 2 | 1:1-2:1 2:2-0:1", ""},
		{"GML signs", "graph [ node [id -01] node [id 1] edge [source -1 target 1 a_port +3 cost +2.50E1] ]", "-1 1 | -1:3-1:1=25", ""},
		{"GML long integers", "graph [ node [id +09007199254740993] node [id 9007199254740992] ]", "9007199254740992 9007199254740993 |", ""},
		{"GML directed", `graph [ directed +1 node [id 0 label "A" priority +0] node [id 1 label "B"] edge [source 0 target 1] edge [source 1 target 0] ]`, "A@0 B | A:1-B:1", "both directions"},
		{"GML text", `graph [ node [id "+1"] node [id "01"] node [id 2 label 007] node [id 3 Name +8] node [id x1] ]`, "+1 01 007 +8 x1 |", ""},
		{"GML groups", `graph [ node [id 0 label "Floor" isGroup 1] node [id 1 label "A" gid 0 isGroup 0] ]`, "A |", `skipped 1 group, but not the nodes inside: "Floor"`},
		{"code page guessed", "A \xe9\n", "A é | A:1-é:1", "Windows-1252"},
		{"digraph", "digraph { A -> B -> A; B -> C }", line, "both directions"},
		{"strict", "strict graph { A -- B -- A; B -- C }", line, "strict"},
		{"subgraphs", "graph { A; B; C; {edge [cost=2]; A -- B}; C -- {A B A} }", "A B C | A:1-B:1=2 C:1-A:2 C:2-B:2", "others have costs"},
		{"compass points", `graph { A -- B [headport=n]; B:n -- C }`, line, ""},
		{"both ways", "A B\nB C\nC B\nB A\n", line, "merged 2 links"},
		{"unequal ways", "A B 2\nB A 3\n", "A B | A:1-B:1=3", "higher"},
		{"some both ways", "A B\nB A\nB C\n", "A B C | A:1-B:1 B:2-A:2 B:3-C:1", "parallel"},
		{"fractions", "A B 2.5\nB C\n", "A B C | A:1-B:1=25 B:2-C:1=10", "by 10"},
		{"rounding", "A B 0.00000001\nB C 1\n", "A B C | A:1-B:1 B:2-C:1=1000000", "rounded"},
		{"NetworkX edges", "A B {}\nB C {'weight': 1.0, 'x': 2}\n", line, ""},
		{"commas in names", "a,x b,y 2\n", "a,x b,y | a,x:1-b,y:1=2", ""},
		{"joined ports", "A:swp1 -- B:swp1\nB:swp2 -- C:swp1\n", line, ""},
		{"prose in a comment", "# ends, from, to\nA,B\nB,C\n", line, ""},
		{"spaced header", "source target\nA B\nB C\n", line, ""},
		{"letters that are bridges", "A,B\nB,C\n", line, ""},
		{"letters that are titles", "a,b\nA,B\nB,C\n", line, "as a header"},
		{"letters further down", "C,D\nD,E\nA,B\n", "C D E A B | C:1-D:1 D:2-E:1 A:1-B:1", ""},
		{"ports that look like titles", "A,port1,B,port2\nB,port1,C,port1\n", line, ""},
		{"switches that are bridges", "switch1,switch2\nswitch2,x\n", "switch1 switch2 x | switch1:1-switch2:1 switch2:2-x:1", ""},
		{"spreadsheet", "Cables: floor 2;;\n;;\nTO;From;COST\nB; A ;1,0\n;;\nC;B;\n", line, ""},
		{"unsided titles", "Switch,Port,Switch,Port\nA,3,B,0\n", "A B | A:3-B:1", ""},
		{"neighbour table", "Device,Interface,Peer,Peer port\nA,e1,B,e1\nB,e1,A,e1\nB,e2,C,e1\n", line, "same ports"},
		{"NetBox", "side_a_device,side_a_name,side_b_device,side_b_name\nA,e1,B,e1\nB,e2,C,e1\n", line, ""},
		{"no header", "A,2,B,1\n", "A B | A:2-B:1", ""},
		{"one end", "from,to\nA,B\nC,\n", "A B C | A:1-B:1", "only one end"},
		{"letter case", "from,to\nA,a\n", "A a | A:1-a:1", "look alike"},
		{"lookalikes in links", "links: [[A, B], [B., C]]", "A B B. C | A:1-B:1 B.:1-C:1", "look alike"},
		{"composed accents", "from,to\nA,\u00e9\ne\u0301,C\n", "A é C | A:1-é:1 é:2-C:1", ""},
		{"mixed encodings", "A \xe9\né C\n", "A é C | A:1-é:1 é:2-C:1", "Windows-1252"},
		{"untitled notes", "from,to,\nA,B,new\nB,C,\n", line, ""},
	})
}

// reading is a text, the network in it, and part of a warning. Without that, only one about the root may come.
type reading struct{ about, text, want, warning string }

func checkReadings(t *testing.T, readings []reading) {
	t.Helper()
	for _, c := range readings {
		network, err := Read("f", []byte(c.text))
		if err != nil {
			t.Errorf("%s: %v", c.about, err)
			continue
		}
		warnings := strings.Join(slices.DeleteFunc(network.Warnings, func(w string) bool { return strings.HasPrefix(w, rootWarning) || w == tieWarning }), "\n")
		if describe(network) != c.want || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: got %s with warnings %q", c.about, describe(network), warnings)
		}
	}
}

func TestReadErrorsNameTheLineAndCause(t *testing.T) {
	aliases := "a0: &a0 [x, x]\n"
	for i := range 40 {
		aliases += fmt.Sprintf("a%d: &a%d [*a%d, *a%[3]d]\n", i+1, i+1, i)
	}
	checkRefusals(t, map[string]string{
		" \n":                                              "f: the file is empty",
		"\x7fELF\x02\x01\x00\x00":                          "not a text file",
		"words\n":                                          "no known format",
		"version: 2\nnovel: 1":                             "f:1: the topology is in version 2",
		"links:\n- {a: A, b: B,\n   cots: 2}":              `f:3: in a link: unknown key "cots"; did you mean "cost"?`,
		"{\"bridges\": [\n{\"nam\": \"A\"}]}":              `f:2: in a bridge: unknown key "nam"; did you mean "name"?`,
		"links:\n- {a: A}":                                 `f:2: a link has no "b"`,
		"links:\n- {a: A, b: B, b: C}":                     `f:2: a link has the key "b" twice`,
		"links:\n- {a: A, b: B, cost: 0}":                  "f:2: cost must be",
		"links:\n- {a: A, b: B, a_port: 4096}":             "f:2: port must be",
		"bridges: [Ab, B]\nlinks: [[AB, B]]":               `f:2: unknown bridge "AB"; did you mean "Ab"?`,
		"bridges: [A, A]":                                  `f:1: bridge "A" is listed twice`,
		"bridges: [\"\\e[2J\", \"\\e[2J\"]":                `"\x1b[2J"`,
		"links: []":                                        "no bridges",
		"links: &x [*x]":                                   "refers to itself",
		"links: [[A, B]]\n---\nlinks: []":                  "second YAML document",
		"{\"links\": []}\n{}":                              "f:2: more follows",
		"{\"links\": [\n[\"A\"":                            "f:2: the JSON stops short",
		aliases:                                            "limit of 8000000 values",
		`{"x":` + strings.Repeat("[", 999):                 "nested deeper",
		strings.Repeat("graph [", 999):                     "nested deeper",
		strings.Repeat("<graphml>", 999):                   "nested deeper",
		"graph [\nnode [ id 1 label \"x ]]":                "f:2: a quotation mark",
		"graph [\nnode [ id 1 ]":                           "f:1: the \"[\" here is never closed",
		"graph [\nedge [ source 1 target 2 ]]":             `f:2: unknown bridge "1"`,
		"<graphml>\n<graph></graphml>":                     "f:2: bad XML",
		"graph [ node [id 1]\nnode [id +1] ]":              `f:2: bridge "1" is listed twice`,
		"graph {\n a -- ; }":                               "f:2: bad DOT",
		"graph { a:p -- b; a:p -- c }":                     `port "p" of bridge "a" has two cables`,
		"Bw\nBg\n":                                         "holds 2 graphs",
		"[tunnel.t]\n":                                     "give the folder",
		"A B\nB C D E F\n":                                 "f:2: expected two bridges",
		"A B -1\n":                                         "f:1: cost must be",
		"Von;Nach\nA;B\nB;C\n":                             `f:1: "Von" and "Nach" may be titles`,
		"from;to;cost\nA;B;20.000\n":                       "f:2: in the cost",
		"from,to\nA,\"B\nC,D\n":                            "f:2: a cell runs over several lines",
		"from,source,to\nA,B,C\n":                          `f:1: the column "source"`,
		"a,a_port,b,b_port\nA,1,B,1\n,2,C,1\n":             "f:3: port \"2\" has no bridge",
		"bridges:\n- {name: A, id: 1}\n- {name: B, id: 1}": "f:3: bridges \"A\" and \"B\" both have id 1",
		"topology:\n  nodes: {r1: }\n  links:\n  - endpoints: [r1:a, r2:a]": `f:4: unknown bridge "r2"`,
		"Topology: ( 2 Nodes, 1 Edges )\nNodes: (2)\n0\n1\nEdges: (1)\n":    "announces 2 nodes and 1 edges",
		"graph " + strings.Repeat("{", 999) + strings.Repeat("}", 999):      "nested deeper",
		strings.Repeat("A B\n", 4096):                                       "limit of 4095 ports",

		graphML("both", ""): `f:2: edgedefault must be "directed" or "undirected", not "both"`,
		graphML("directed", thereAndBack("", "directed='up'")):                                                           `f:3: directed must be true or false, not "up"`,
		graphML("directed", "<edge source='A' target='g'/>\n<node id='g'><data key='label'>Floor</data><graph/></node>"): `f:3: an edge ends at the group "Floor"`,
		graphML("directed", "<node id='g'><locator href='floor.graphml'/></node>"):                                       "f:3: a locator points to another file",
		graphML("directed", "<node id='g'><graph><locator href='floor.graphml'/></graph></node>"):                        "f:3: a locator points to another file",
		"graph [ node [id 1] node [id 2 isGroup 1]\nedge [source 2 target 1] ]":                                          `f:2: an edge ends at the group "2"`,
	})
}

func checkRefusals(t *testing.T, causes map[string]string) {
	t.Helper()
	for text, want := range causes {
		if _, err := Read("f", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %s", text, err, want)
		}
	}
}

func TestLoadTellsSourcesApart(t *testing.T) {
	for source, want := range map[string]string{
		"-":                "A B | A:1-B:1",
		"2-0=5, 0-1":       "0 1 2 | 2:1-0:1=5 0:2-1:1",
		"ring:3":           "0 1 2 | 0:1-1:1 1:2-2:1 2:2-0:2",
		"rign:3":           `did you mean "ring"?`,
		"mesh:3":           "write it like mesh:3x3",
		"ring:0":           "from 1 to",
		"hypercube:99":     "limit of 100000 bridges",
		"complete:9999":    "limit of 1000000 links",
		"leafspine:5000x2": "limit of 4095 ports",
		"regular:5,3":      "one port over",
		"0-1,1":            `"1" is not a link`,
		"0-1=0":            "cost must be",
		"testdata":         "this one has none",
	} {
		network, err := Load(source, strings.NewReader("A B\n"), 1)
		if err == nil && describe(network) != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, %v; want %s", source, network, err, want)
		}
	}
	for _, source := range []string{"my-net.yaml", "labs/a-b", `C:\nets\a`, "Abilene"} {
		if _, err := Load(source, nil, 1); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("%s: got %v, want a missing file", source, err)
		}
	}
}
