package topology

import (
	"fmt"
	"maps"
	"regexp"
	"runtime/metrics"
	"slices"
	"strings"
	"testing"
	"unicode"
)

func allocatedBytes() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// requireValidOrRefused accepts a network that survives being saved, or an error fit for a terminal.
// Either must cost memory in proportion to the input and the network.
func requireValidOrRefused(t *testing.T, inputSize int, read func() (*Topology, error)) {
	t.Helper()
	const fixedCost, costPerItem, mostLinksSaved = 32 << 20, 16 << 10, 1000
	before := allocatedBytes()
	network, err := read()
	spent, items := allocatedBytes()-before, inputSize
	var messages []string
	if err != nil {
		messages = []string{err.Error()}
	} else {
		messages, items = network.Warnings, items+len(network.Bridges)+len(network.Links)
	}
	if spent > fixedCost+costPerItem*uint64(items) {
		t.Fatalf("%d bytes of input cost %d bytes of memory", inputSize, spent)
	}
	for _, message := range messages {
		if strings.ContainsFunc(message, func(r rune) bool { return unicode.IsControl(r) && r != '\n' }) {
			t.Fatalf("control character in %q", message)
		}
		if strings.Contains(message, "runtime error: ") {
			t.Fatalf("a panic was recovered: %s", message)
		}
	}
	if err != nil || len(network.Links) > mostLinksSaved {
		return
	}
	data, err := network.MarshalJSON()
	if err != nil {
		t.Fatal(err)
	}
	var back Topology
	if err := back.UnmarshalJSON(data); err != nil || !back.SameWiring(network) || !slices.Equal(back.Links, network.Links) {
		t.Fatalf("got %v, %v from %s", back, err, data)
	}
}

// fuzzReader reads what the fuzzer makes of the seeds, which are texts or the paths of samples.
func fuzzReader(f *testing.F, filename string, seeds ...string) {
	for _, seed := range seeds {
		if strings.HasPrefix(seed, "testdata/") {
			seed = string(mustReadFile(f, seed))
		}
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		requireValidOrRefused(t, len(data), func() (*Topology, error) { return Read(filename, data) })
	})
}

func TestASmallFileCannotMergeItsWayToMuchMemory(t *testing.T) {
	var keys strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&keys, "k%d,", i)
	}
	text := "description: &m {" + keys.String() + "}\nobserved: [" + strings.Repeat("{<<: *m},", 1000) + "]\nlinks: [[a, b]]"
	if _, err := Read("f.yaml", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), `f.yaml:2: "<<" repeats`) {
		t.Errorf("got %v", err)
	}
}

func FuzzDetection(f *testing.F) {
	fuzzReader(f, "f", append(officeFiles(f), "0-1,1-2=3\n2-0", "a-b, b-c", "Bw", "[tunnel.a]",
		"\xff\xfea\x00 \x00b\x00\r\x00\n\x00", "\x00\x00\x00a\x00\x00\x00 \x00\x00\x00b", "\ufeffM\xfcller b\r\x1a")...)
}

func FuzzGML(f *testing.F) {
	fuzzReader(f, "f.gml", "testdata/office/office.gml",
		`graph [ directed 1 Creator "Topology Zoo Toolset" node [ id 1 label "&#x41;" legacy 1 ] node [ id 2 label "A" ] `+
			`edge [ source 2 target 1 cost 0.5 ] edge [ source 1 target 2 weight 2 a_port 3 ] ]`)
}

func FuzzGraphML(f *testing.F) {
	fuzzReader(f, "f.graphml", "testdata/office/office.graphml",
		`<?xml version="1.0" encoding="latin1"?><graphml><key id="c" attr.name="cost"><default>2</default></key>`+
			`<graph edgedefault="directed"><node id="a"><data key="g"><NodeLabel>`+"\xfc"+`</NodeLabel></data>`+
			`<graph><node id="b"/></graph></node><node id="c"/><edge source="c" target="b" sourceport="1" directed="0"/></graph></graphml>`)
}

func FuzzGraph6(f *testing.F) { fuzzReader(f, "f.g6", "Bw", ">>graph6<<DQc", "~??Bw") }

func FuzzYAML(f *testing.F) {
	fuzzReader(f, "f.yaml", "testdata/v1/native.yaml", "testdata/v1/settings.yaml", "testdata/office/office.yaml",
		"bridges: [{name: a, id: '02:00:00:00:00:07'}, b]\nlinks: [&l {a: a, b: b}, {<<: [*l], cost: 0x10}, [b, b]]\n---\n")
}

func FuzzContainerlab(f *testing.F) {
	fuzzReader(f, "f.clab.yml", "testdata/v1/lab.clab.yml", "testdata/office/office.clab.yml",
		"topology: {defaults: {kind: k}, kinds: {k: {group: g}}, groups: {g: {labels: {loopfree.legacy: 1}}}, nodes: {a: {}, b: }}",
		"topology: {nodes: {a: {labels: {loopfree.name: b}}}, links: [{type: host, endpoint: {node: a, interface: e}}]}")
}

func FuzzJSON(f *testing.F) { fuzzReader(f, "f.json", "testdata/v1/native.json", "{links: [[a, b]]}") }

func FuzzNodeLink(f *testing.F) {
	fuzzReader(f, "f.json", "testdata/office/office.json",
		`{"directed":true,"nodes":[{"id":[0,1]},"b"],"links":[{"source":[0,1],"target":"b","cost":2.5}]}`,
		`{"nodes":[{"name":"a"},{"name":"a"}],"links":[{"source":0,"target":1}]}`)
}

func FuzzDOT(f *testing.F) {
	fuzzReader(f, "f.dot", "testdata/v1/plan.dot", "testdata/office/office.dot",
		"strict digraph { edge [cost=2]; a -> {b c} -> a }", `graph { node [transit=1]; subgraph s { "a":p:n -- <b> [headport="1:s"] } }`,
		`graph { subgraph s { a, "b" + "c" [role=host] } d -- subgraph s {} [key=1, label="cost 2"] /* x */ }`)
}

func FuzzCSV(f *testing.F) {
	fuzzReader(f, "f.csv", "testdata/office/office.csv", "sep=;\nCables\n\nSwitch;Port;Switch;Port;Cost\n\"a\";1;b;e0;1 000,5\nc;;;\n",
		"a,1,b,2\nb,2,a,1\n", "from\tto\n#12\tb\n", "a:1|b:2\n")
}

func FuzzEdgeList(f *testing.F) {
	fuzzReader(f, "f.edges", "testdata/office/office.edges", "% title\n0 1 {'weight': 0.25}\n1 0 2 # back\n", "\"New York\" -> b\nb:1 c:2\nd\n")
}

func FuzzCableList(f *testing.F) {
	fuzzReader(f, "f.csv", "Local device,Port,Neighbor,Port,Cost,LAG,Status,Priority,Portfast,Capability\na,Gi1,B.x,1,4,Po1,up,0,yes,S I\nb,1,a(FOC12345),gig 1,5\n#3,1,a...,2\n")
}

func FuzzNeighbours(f *testing.F) {
	for _, c := range neighbourTables {
		f.Add([]byte(c.text))
	}
	fuzzReader(f, "f.txt")
}

func FuzzNetlab(f *testing.F) {
	fuzzReader(f, "f.yml", netlabGroups, "nodes: [a, b, c]\nlinks: {x: [a-b, [a, b, c], {lag.members: [a-b, a-c]}, {interfaces: [a, {node: b}], bridge: c}]}")
}

func FuzzMermaid(f *testing.F) {
	fuzzReader(f, "f.mmd", "graph LR\nsubgraph s [x]\na[A]:::host & b((B)) -- cost 4 --> c -.-|Po1| d\nend\nclass a,b host; c e1@~~~ d %% x\n")
}

func FuzzSNDlib(f *testing.F) { fuzzReader(f, "f", sndlibText, sndlibXML) }

func FuzzBRITE(f *testing.F) {
	fuzzReader(f, "f.brite", "Nodes: (2)\n0\n1\nEdges: (1)\n0 0 1 U\n",
		"Topology: ( 2 Nodes, 2 Edges )\nModel (1):\x00\n\nNodes: ( 2 )\n0 5 5\n1 7 7\n\nEdges: ( 2 )\n0 0 1 2.8 D\n1 1 0 2.8 D\n")
}

// FuzzInline also looks up a link, as --fail-link does.
func FuzzInline(f *testing.F) {
	f.Add("0-1=5,a-b", "a,b")
	f.Add("ü.1 - b_2, b_2-ü.1,", "b_2:2")
	f.Add("mesh:2×3", "0:9")
	f.Fuzz(func(t *testing.T, text, link string) {
		if isGenerator(strings.TrimSpace(text)) && threeDigits.MatchString(text) {
			t.Skip("a large network takes too long")
		}
		requireValidOrRefused(t, len(text)+len(link), func() (*Topology, error) {
			network, err := Parse(text)
			if err != nil {
				return nil, err
			}
			if i, err := network.FindLink(link); err == nil {
				if again, err := network.FindLink(network.LinkName(i)); again != i {
					t.Fatalf("link %d is named %q, which gives %d, %v", i, network.LinkName(i), again, err)
				}
			}
			return network, nil
		})
	})
}

var threeDigits = regexp.MustCompile(`\d{3}|0x|cube:\D*\d\d`)

// FuzzGenerators starts past the syntax, which FuzzInline covers. The random ones must not draw for ever.
func FuzzGenerators(f *testing.F) {
	names := slices.Sorted(maps.Keys(generators))
	for i := range names {
		f.Add(uint8(i), uint8(6), uint8(3), uint64(1))
	}
	f.Fuzz(func(t *testing.T, family, x, y uint8, seed uint64) {
		name := names[int(family)%len(names)]
		if name == "hypercube" {
			x %= 10
		}
		text := fmt.Sprintf("%s:%d", name, x%64)
		if _, example, _ := strings.Cut(generators[name].example, ":"); argumentSeparator.MatchString(example) {
			text += fmt.Sprintf(",%d", y%64)
		}
		requireValidOrRefused(t, len(text), func() (*Topology, error) {
			network, err := parse(text, seed)
			if err == nil && len(network.Components()) != 1 {
				t.Fatalf("%s is not connected", text)
			}
			return network, err
		})
	})
}
