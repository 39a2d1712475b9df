package corpus

import (
	"strings"

	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/topology"
)

// NamedTopology is a network that can be given by name.
type NamedTopology struct {
	Name    string
	Summary string

	links string
	// names replaces the bridges' numbers, in order.
	names string
	// kinds marks bridges by name.
	kinds map[string]edge.Kind
}

// Topologies lists the named networks.
func Topologies() []NamedTopology {
	return []NamedTopology{
		{
			Name:    "abilene",
			Summary: "The Abilene backbone of 2005, as mapped by the Internet Topology Zoo (University of Adelaide, CC BY 4.0)",
			links:   "0-1,0-2,1-10,2-9,3-4,3-6,4-5,4-6,5-8,6-7,7-8,7-10,8-9,9-10",
			names:   "New York,Chicago,Washington DC,Seattle,Sunnyvale,Los Angeles,Denver,Kansas City,Houston,Atlanta,Indianapolis",
		},
		{Name: "triangle-tail", Summary: "A root on one corner of a triangle: cut it off and RSTP counts", links: "0-1,1-2,1-3,2-3"},
		{Name: "nonce-race", Summary: "Two neighbours, 2 and 3, that can both lose their links to 4", links: "0-1,0-2,0-3,1-4,2-3,2-4,3-4"},
		{Name: "hurp-figure-1", Summary: "Figure 1 of the HURP/HURBA paper, rebuilt from its text", links: "1-2,1-3,1-4,2-4,3-4,2-5,4-6,5-6"},
		{
			Name: "island", Summary: "A core of A, B and C, and the legacy bridges L1 and L2 attached at A and at B",
			links: "0-1,0-2,1-2,0-3,3-4,1-4", names: "A,B,C,L1,L2", kinds: map[string]edge.Kind{"L1": edge.Legacy, "L2": edge.Legacy},
		},
		{
			Name: "island-pair", Summary: "The smallest core, A and B, and the legacy bridges L1 and L2 attached at both",
			links: "0-1,0-2,2-3,1-3", names: "A,B,L1,L2", kinds: map[string]edge.Kind{"L1": edge.Legacy, "L2": edge.Legacy},
		},
		{
			Name: "island-ring", Summary: "A core of A, B and C, and a ring of three legacy bridges attached at A and at B",
			links: "0-1,0-2,1-2,0-3,3-4,3-5,4-5,1-4", names: "A,B,C,L1,L2,L3",
			kinds: map[string]edge.Kind{"L1": edge.Legacy, "L2": edge.Legacy, "L3": edge.Legacy},
		},
		{
			Name: "island-chain", Summary: "A core A-B-C-D that can break in two, and the legacy bridge L attached at A and at D",
			links: "0-1,1-2,2-3,0-4,3-4", names: "A,B,C,D,L", kinds: map[string]edge.Kind{"L": edge.Legacy},
		},
		{
			Name: "roaming-host", Summary: "The host H moves from core bridge A to a legacy bridge behind C when its link to A fails",
			links: "0-1,1-2,2-3,0-4,3-4", names: "A,B,C,L,H",
			kinds: map[string]edge.Kind{"B": edge.Registrar, "L": edge.Legacy, "H": edge.EndHost},
		},
		{
			Name: "two-registrars", Summary: "The ARP registrars R1 and R2 on either side of A, whose hosts H1 and H3 hash to R2",
			links: "0-1,1-2,1-3,1-4,1-5", names: "R1,A,R2,H1,H2,H3",
			kinds: map[string]edge.Kind{
				"R1": edge.Registrar, "R2": edge.Registrar, "H1": edge.EndHost, "H2": edge.EndHost, "H3": edge.EndHost,
			},
		},
		{
			Name: "query-race", Summary: "The host H1 at A asks for H2, which hashes to R2 and moves from registrar R1 to A when its link to R1 fails",
			links: "0-4,1-4,2-4,0-3,3-4", names: "R1,R2,H1,H2,A",
			kinds: map[string]edge.Kind{"R1": edge.Registrar, "R2": edge.Registrar, "H1": edge.EndHost, "H2": edge.EndHost},
		},
	}
}

// Build returns the network.
func (n NamedTopology) Build() (*topology.Topology, error) {
	t, err := topology.Parse(n.links)
	if err != nil {
		return nil, err
	}
	t.Name = n.Name
	if n.names != "" {
		names := strings.Split(n.names, ",")
		for i := range t.Bridges {
			t.Bridges[i].Name = names[t.Bridges[i].ID]
		}
	}
	for i := range t.Bridges {
		t.Bridges[i].Kind = n.kinds[t.Bridges[i].Name]
	}
	return t, nil
}

// FindTopology returns the named network, whatever the case of the name.
func FindTopology(name string) (NamedTopology, bool) {
	for _, named := range Topologies() {
		if strings.EqualFold(named.Name, name) {
			return named, true
		}
	}
	return NamedTopology{}, false
}
