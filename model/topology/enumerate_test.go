package topology

import (
	"fmt"
	"iter"
	"slices"
	"testing"
)

func names(networks iter.Seq[*Topology]) []string {
	var all []string
	for network := range networks {
		all = append(all, network.Name)
	}
	return all
}

func requireInline(t *testing.T, network *Topology) {
	t.Helper()
	if text, ok := network.Inline(); !ok || text != network.Name || len(network.Components()) != 1 {
		t.Fatalf("%q is not a connected network named by its inline text", network.Name)
	}
}

// The counts are sequences A001349, A126100 and A001187 of the OEIS.
func TestEnumerationCounts(t *testing.T) {
	shapes := []int{1: 1, 1, 2, 6, 21, 112, 853, 11117}
	rooted := []int{1: 1, 1, 3, 11, 58, 407, 4306}
	labelled := []int{1: 1, 1, 4, 38, 728, 26704}
	for n := 1; n < len(shapes); n++ {
		var gotShapes, links int
		gotRooted, gotLabelled := map[string]int{}, map[string]int{}
		for network := range Connected(n, 0) {
			if len(network.Links) < links {
				t.Fatalf("%s comes after a network with more links", network.Name)
			}
			gotShapes, links = gotShapes+1, len(network.Links)
			if n < len(rooted) {
				for variant := range Rootings(network) {
					requireInline(t, variant)
					gotRooted[variant.Name]++
				}
			}
			if n < len(labelled) {
				for variant := range IDOrders(network) {
					gotLabelled[variant.Name]++
					if gotLabelled[variant.Name] > 1 {
						t.Fatalf("%s came twice", variant.Name)
					}
				}
			}
		}
		if gotShapes != shapes[n] || n < len(rooted) && len(gotRooted) != rooted[n] || n < len(labelled) && len(gotLabelled) != labelled[n] {
			t.Errorf("%d bridges: %d shapes, %d rootings, %d id orders", n, gotShapes, len(gotRooted), len(gotLabelled))
		}
	}
}

func TestConnectedStopsAtMaxLinks(t *testing.T) {
	for maxLinks, want := range map[int]int{7: 0, 8: 47, 9: 47 + 240} {
		if got := len(names(Connected(9, maxLinks))); got != want {
			t.Errorf("%d networks of up to %d links, want %d", got, maxLinks, want)
		}
	}
}

func TestRootings(t *testing.T) {
	for text, want := range map[string][]string{
		"ring:4":      {"0-1,0-2,1-3,2-3"},
		"line:3":      {"0-1,1-2", "0-1,0-2"},
		"0-1=7,1-2":   {"0-1=7,1-2", "0-1=7,0-2", "0-1,1-2=7"},
		"0-1,0-1,1-1": {"0-1,0-1,1-1", "0-0,0-1,0-1"},
	} {
		if got := names(Rootings(mustParse(t, text))); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestPortOrders(t *testing.T) {
	network := mustParse(t, "0-1,0-2,0-3,1-2,3-3")
	all := slices.Collect(PortOrders(network))
	distinct := map[string]bool{}
	for _, variant := range all {
		if err := variant.Validate(); err != nil {
			t.Fatal(err)
		}
		distinct[fmt.Sprint(variant.Links)] = true
	}
	const want = 6 * 2 * 2 * 6
	if len(all) != want || len(distinct) != want || !slices.Equal(all[0].Links, network.Links) {
		t.Errorf("%d numberings, %d distinct, starting with %v", len(all), len(distinct), all[0].Links)
	}
}

func BenchmarkConnected(b *testing.B) {
	for n, want := range map[int]int{8: 11117, 9: 261080} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				if got := len(names(Connected(n, 0))); got != want {
					b.Fatalf("%d networks, want %d", got, want)
				}
			}
		})
	}
}

func TestAnEndKeepsItsCostAndDefencesWhenRenumbered(t *testing.T) {
	network, err := Read("f", []byte("links: [{a: 0, b: 1, a_cost: 7, a_defences: [edge, bpdu-guard]}]"))
	if err != nil {
		t.Fatal(err)
	}
	want := []string{"0 1 | 0:1(7 edge,bpdu-guard)-1:1", "0 1 | 0:1-1:1(7 edge,bpdu-guard)"}
	for _, variants := range [][]*Topology{slices.Collect(Rootings(network)), slices.Collect(IDOrders(network))} {
		var got []string
		for _, variant := range variants {
			got = append(got, describe(variant))
		}
		if !slices.Equal(got, want) {
			t.Errorf("got %q", got)
		}
	}
}
