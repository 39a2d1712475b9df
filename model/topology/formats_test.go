package topology

import "testing"

const (
	netlabGroups = `
stp.stub_port_type: edge
groups:
  _auto_create: true
  pcs: {members: [h], device: linux}
  core: {members: [A], stp.priority: 4096}
  switches: {members: [core, B], stp: {priority: 8192, port_type: auto}}
links:
- A: {ifindex: 7, stp.port_type: normal}
  B:
- h-B
`
	sndlibText = "?SNDlib native format; type: network\n# A pair\nNODES (\n A ( 0 0 )\n B\n)\nLINKS (\n L ( A B ) 0 0 2.5 0 ( 1 1 )\n)\n" +
		"ADMISSIBLE_PATHS (\n D (\n  P ( L )\n )\n)\n"
	sndlibXML = `<network xmlns="http://sndlib.zib.de/network"><networkStructure><nodes><node id="A"/><node id="B"/></nodes>` +
		`<links><link id="L"><source>A</source><target>B</target></link></links></networkStructure></network>`
)

func TestLabsAndLibraries(t *testing.T) {
	const pair = "A B | A:1-B:1"
	lab := func(nodes string) string {
		return "topology: {nodes: {" + nodes + "}, links: [{endpoints: ['A:e1', 'B:e1']}]}"
	}
	checkReadings(t, []reading{
		{"groups", netlabGroups, "h* A@4096 B@8192 | A:7-B:1(auto-edge) h:1-B:2(edge)", "1 end host"},
		{"bundle", "nodes: [A, B]\nlinks: [{lag.members: [A-B, A-B]}, {lag: {members: [B-A]}}]", pair + " B:2-A:2", "bundle"},
		{"off", "nodes: [A, B]\nlinks: {x: [A-B, A], y: [{A: , B: , disable: true}, {A: {shutdown: true}, B: }]}", pair, "only one node"},
		{"in a VLAN", "nodes: {A: , B: {device: linux, role: router}}\nvlans.red.links: [{interfaces: [{node: A}, B]}]", pair, ""},
		{"LAN", "nodes: {A: , h: {role: host}, i: {role: host}}\nlinks: [h-i-A]", "A h* i* | A:1-h:1 A:2-i:1", "shared link"},
		{"not dropped", "nodes: [A, B]\nlinks: [{A: {stp.port_priority: 1}, B: , stp.enable: false}]", pair, `"stp.enable", "stp.port_priority"`},
		{"MSTP", "stp.protocol: mstp\nnodes: [A, B]\nlinks: [A-B]", pair, "out of scope"},
		{"a client", lab("A: {kind: ceos}, B: {kind: linux}"), "A B* | A:1-B:1", "1 end host"},
		{"only containers", lab("A: {kind: linux}, B: {kind: linux}"), pair, ""},
		{"a Linux bridge", lab("A: {kind: ceos}, B: {kind: linux, exec: [ip link add b type bridge]}"), pair, ""},
		{"its settings", lab("A: {kind: ceos, startup-config: spanning-tree priority 0}, B: "), pair, `"startup-config"`},
		{"marked", lab("A: {kind: ceos}, B: {kind: linux, labels: {loopfree.end_host: false, stp-priority: 0}}"), pair, `"stp-priority"`},
		{"inner maps", `{"nodes": [{"id": "A", "STP": {"Priority": 0}}, "B"], "links": [{"source": "A", "target": "B", "stp": {"cost": 4}}]}`, "A@0 B | A:1-B:1=4", ""},
		{"SNDlib", sndlibText, pair, "routing cost"},
		{"SNDlib's XML", sndlibXML, pair, ""},
	})
	checkRefusals(t, map[string]string{
		"nodes: [A, B, C]\nlinks:\n- A-B-C":         "f:3: the link joins 3 nodes",
		"nodes: [A, B]\nlinks:\n- A-C":              `f:3: unknown bridge "C"`,
		"nodes:\n  A: {clone.count: 2}":             `f:2: netlab's "clone"`,
		"NODES (\nA\n)\nLINKS (\nL ( A A ) 0 0 0 0": "f:4: the section LINKS is never closed",
		"links: [{a: A, b: B, a_defences: [egde]}]": `f:1: unknown defence "egde"`,
		"links: [[A, B]]\nregions: [x]":             "f:2: unknown key \"regions\": MSTP",
	})
}

func TestOtherFormatsAreRefusedByName(t *testing.T) {
	checkRefusals(t, map[string]string{
		"\xd4\xc3\xb2\xa1\x02\x00":                     "a packet capture",
		"\n\r\r\n\x1c\x00\x00\x00\x4d\x3c\x2b\x1a":     "a packet capture",
		"PK\x03\x04\x00xl/workbook.xml":                "xlsx",
		"PK\x03\x04\x00visio/document.xml":             "Visio",
		"\x1f\x8b\x08":                                 "unpack it",
		"<?xml version='1.0'?>\n<mxfile></mxfile>":     "draw.io",
		`{"topology": {"computes": [], "nodes": []}}`:  "GNS3",
		"nodes:\n  - id: n0\n    node_definition: iol": "CML",
		"sequenceDiagram\nA->>B: x":                    "no flowchart",
		"hostname A\ninterface Gi0/1\n switchport\n":   "running configuration",
		"spanning-tree mst configuration\n name x\n":   "out of scope",
	})
}
