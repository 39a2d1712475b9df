package topology

import (
	"strings"
	"testing"
)

const cableHeader = "Local device,Local port,Neighbor,Neighbor port\n"

func TestSpellingsOfADeviceOrPortAreOne(t *testing.T) {
	const pair = "oak elm | oak:1-elm:1"
	checkReadings(t, []reading{
		{"domain", cableHeader + "oak,1,elm.wood.test,1\nelm,1,oak.wood,1\n", pair, `"elm.wood.test = elm"`},
		{"serial and case", cableHeader + "oak,1,ELM.wood(FOC1234X),1\nelm,1,oak(SAL98765),1\n", pair, "merged 2 names"},
		{"dots", cableHeader + "oak,1,el...,1\nelm,1,oak,1\n", pair, `"el... = elm"`},
		{"cut", cableHeader + "oak,1,second-floor-switch-,1\nsecond-floor-switch-2,1,oak,1\nsecond-floor-switch-3,1,oak,2\n",
			"oak second-floor-switch-2 second-floor-switch-3 | oak:1-second-floor-switch-2:1 second-floor-switch-3:1-oak:2", "merged 1 name"},
		{"not cut", cableHeader + "oak,1,second-floor-sw-1,1\noak,2,second-floor-sw-10,1\n",
			"oak second-floor-sw-1 second-floor-sw-10 | oak:1-second-floor-sw-1:1 oak:2-second-floor-sw-10:1", ""},
		{"two domains", "from,to\noak.dc1,elm\noak.dc10,elm\n", "oak.dc1 elm oak.dc10 | oak.dc1:1-elm:1 oak.dc10:1-elm:2", ""},
		{"two serials", "from,to\ns(FOC00001),x\ns(FOC00002),x\n", "s(FOC00001) x s(FOC00002) | s(FOC00001):1-x:1 s(FOC00002):1-x:2", ""},
		{"addresses", "from,to\n10.0.0,x\n10.0.0.1,x\n", "10.0.0 x 10.0.0.1 | 10.0.0:1-x:1 10.0.0.1:1-x:2", ""},
		{"exact names", "oak x\noak.wood x\n", "oak x oak.wood | oak:1-x:1 oak.wood:1-x:2", "look alike"},
		{"a cable to itself", cableHeader + "oak,1,oak.wood,2\noak,2,oak.wood,1\n", "oak | oak:1-oak:2", "merged 1 name"},
		{"ports", cableHeader + "oak,Gig 1/0/1,elm,TenGigabitEthernet1/1\nelm,te1/1,oak,GigabitEthernet1/0/1\n", pair, "merged 2 port names"},
		{"other ports", cableHeader + "oak,Tw1/1,elm,eth0\noak,Twe1/1,ash,1\nelm,Ethernet0,fir,1\n", "oak elm ash fir | oak:1-elm:1 oak:2-ash:1 elm:2-fir:1", ""},
	})
	checkRefusals(t, map[string]string{
		"from,to\noak.east,elm\noak.west,elm\noak,ash\n":            `f:4: "oak" could be any of "oak.east", "oak.west"; which is it?`,
		cableHeader + "oak,1,oak.west,2\n":                          "f:2: are \"oak\" and \"oak.west\" one device",
		cableHeader + "oak,Gi1,elm,1\noak,GigabitEthernet1,ash,1\n": `f:3: port "Gi1" of bridge "oak" has two cables`,
	})
}

func TestColumnsOfACableList(t *testing.T) {
	const pair = "A B | A:1-B:1"
	checkReadings(t, []reading{
		{"types", "from,to,type\nA,B,cat6\nA,P,Power\nA,T,console\n", pair, `2 cables that no frames are bridged over: "A,P (Power, line 3)"`},
		{"ports' names", cableHeader + "A,1,B,1\nA,Console,T,3\nA,mgmt0,B,2\n", pair, "skipped 2 cables"},
		{"states", "from,to,Admin status\nA,B,Up\nA,B,admin down\nA,C,Planned\n", pair, "skipped 2 cables"},
		{"shut at one end", "Switch,Port,Peer,Port,Enabled\nA,1,B,1,yes\nA,2,B,2,no\nB,2,A,2,yes\n", pair, "skipped 2 cables"},
		{"unknown state", "from,to,status\nA,B,dusty\n", pair, `"dusty"`},
		{"bundle", "a,a_port,a_lag,b,b_port,b_lag\nA,1,Po1,B,1,ae0\nB,2,ae0,A,2,Port-channel1\nA,3,-,B,3,-\n", pair + " A:3-B:3", "member of a bundle"},
		{"the bundle's own row", "a,a_port,b,lag\nA,Po1,B,\nA,Gi1,B,Po1\n", pair, "member of a bundle"},
		{"MLAG", "from,to,bond\nA,B,bond0\nA,C,bond0\n", "A B C | A:1-B:1 A:2-C:1", "MLAG"},
		{"cost's title", "From;To;RSTP Path-Cost\nA;B;19\n", pair + "=19", ""},
		{"each end", "Start device,End device,Cost (A),Cost (B)\nA,B,4,0.5\n", "A B | A:1(40)-B:1=5", "by 10"},
		{"from the left", "Switch,Cost,Switch,Cost\nA,4,B,19\n", "A B | A:1-B:1(19)=4", ""},
		{"from each end", "Switch,Port,Peer,Port,Cost\nA,1,B,1,4\nB,1,A,1,19\n", "A B | A:1-B:1(19)=4", "same ports"},
		{"priorities", "from,to,Bridge priority A,PRIO_B\nA,B,\"4,096\",0\n", "A@4096 B@0 | A:1-B:1", ""},
		{"a subject's", "Switch,Priority,BPDU guard,Peer,Capability\nA,0,on,B,H\n", "A@0 B* | A:1(bpdu-guard)-B:1", "1 end host"},
		{"defences", "from,to,PortFast A,Guard A,b_defences\nA,B,x,root,\"auto-edge, loop-guard\"\n", "A B | A:1(edge,root-guard)-B:1(auto-edge,loop-guard)", ""},
		{"whose defence", "from,to,loop guard\nA,B,yes\n", "A B | A:1(loop-guard)-B:1(loop-guard)", "both ends"},
		{"roles", "from,to,Role A,Role B\nA,B,server room,Web server\n", "A B* | A:1-B:1", `"B"`},
		{"unused", "from,to,Priority,Cost (USD),Kosten,\nA,B,1,2,3,4\n", pair, `not used: "Priority", "Cost (USD)", "Kosten", number 6`},
		{"MSTP", "from,to,MST instance\nA,B,1\n", pair, "out of scope"},
		{"# in a name", "from,to\n#mill,A\nB,#mill\n# a note, no more\n", "#mill A B | #mill:1-A:1 B:1-#mill:2", ""},
		{"# and a number", "from,to\nA,B\n#3,A\n", "A B #3 | A:1-B:1 #3:1-A:2", "line 3 as data"},
		{"a spreadsheet's", "from,to,a_port,a_priority,cost\nA,B,２,4.096E+03,４\nTotal,,2,4096,4\n", "A@4096 B | A:2-B:1=4", "line 3 as a row of totals"},
		{"pasted", "```csv\nfrom,to\n\x1b[32mA\x1b[0m,B\n```\n", pair, ""},
		{"commented out", "from,to\nA,B\n#B,A\n", pair, "line 3 as commented out"},
	})
	checkRefusals(t, map[string]string{
		"from,to,priority a\nA,B,0\nA,C,4096\n":     `f:3: bridge "A" has priority 4096 here, but 0 above`,
		"from,to,portfast a\nA,B,perhaps\n":         "f:2: edge must be yes or no",
		"from,to,side_b_type\nA,P,dcim.frontport\n": "f:2: the cable ends at a patch panel",
		"from,to,cost,weight\nA,B,1,2\n":            `f:1: the column "weight"`,
	})
}

func TestGuessesAreToldOnlyWhereTheyMatter(t *testing.T) {
	const rooted = "graph { A [priority=0]; "
	for text, want := range map[string]string{
		"A B\nB C\nC A\n":                                     `decides the root, so "A" was taken`,
		"A B 4\nB C\n":                                        "",
		"0 1\n1 2\n2 0\n":                                     "",
		"A-B=4,B-C,C-A":                                       "",
		rooted + "A--B--C--A }":                               "the file's order breaks their ties",
		rooted + "C [priority=1]; A--B--C--A }":               "",
		rooted + "B [priority=0]; A--B--C--A }":               "decides the root",
		rooted + "A--B [cost=4]; B--A [a_cost=4] }":           `cost of 1 link as 1, though others have costs: "B,A"`,
		rooted + `A--B [speed=1000]; B--A [label="10G"] }`:    "differ in speed",
		rooted + "A--B [speed=1000]; B--A [speed=1000] }":     "",
		rooted + "A:Te1--B; A:Gi2--B }":                       "differ in speed",
		rooted + "A:swp10--B; A:swp9--B }":                    `out of the order of their names: "A:swp9"`,
		rooted + "C [priority=1]; A:swp10--B--C; A:swp9--C }": "",
		rooted + "B [priority=1]; A--B--server1--A }":         `host's name as a bridge: "server1"`,
	} {
		network, err := Read("f", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(network.Warnings, "\n"); !strings.Contains(got, want) || len(network.Warnings) != min(1, len(want)) {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
		if chosen, err := network.WithRoot(network.Bridges[1].Name); err != nil || strings.Contains(strings.Join(chosen.Warnings, "\n"), rootWarning) {
			t.Errorf("%s with a root: got %v, %v", text, chosen, err)
		}
	}
}
