package topology

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"
)

func mustParse(t testing.TB, text string) *Topology {
	t.Helper()
	network, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return network
}

func TestGeneratorsGiveConnectedNetworksOfTheRightSize(t *testing.T) {
	for text, want := range map[string][2]int{
		"line:1": {1, 0}, "line:4": {4, 3}, "ring:2": {2, 2}, "ring:5": {5, 5}, "complete:4": {4, 6},
		"mesh:3x4": {12, 17}, "hypercube:3": {8, 12}, "leafspine:4x2": {6, 8},
		"regular:16,4": {16, 32}, "regular:8,3": {8, 12}, "regular:9,2": {9, 9}, "regular:5,4": {5, 10},
		"waxman:120,4": {120, 240}, "waxman:21,3": {21, 31}, "waxman:6,5": {6, 15}, "waxman:3,2": {3, 3},
		"ba:64,4": {64, 128}, "ba:7,6": {7, 21}, "ba:10,2": {10, 10},
		"brite-waxman:120,4": {120, 240}, "brite-waxman:3,2": {3, 3}, "brite-waxman:5,4": {5, 8}, "brite-ba:5,4": {5, 7},
		// These give the mean degrees that the HURP/HURBA paper prints in its Table 8: 3.81, 5.63 and 7.38.
		"brite-ba:32,4": {32, 61}, "brite-ba:32,6": {32, 90}, "brite-ba:32,8": {32, 118},
	} {
		network := mustParse(t, text)
		if got := [2]int{len(network.Bridges), len(network.Links)}; got != want || len(network.Components()) != 1 {
			t.Errorf("%s has %v bridges and links in %d parts, want %v in one", text, got, len(network.Components()), want)
		}
	}
}

func TestRandomNetworksAreConnectedSimpleAndInline(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 12).Draw(t, "bridges")
		m := rapid.IntRange(n-1, n*(n-1)/2).Draw(t, "links")
		network := Random(rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), n, m)
		pairs := map[[2]int]bool{}
		for _, l := range network.Links {
			if l.A.Bridge < l.B.Bridge {
				pairs[[2]int{l.A.Bridge, l.B.Bridge}] = true
			}
		}
		if _, inline := network.Inline(); !inline || len(pairs) != m || len(network.Links) != m || len(network.Components()) != 1 {
			t.Fatalf("got %s", network.Name)
		}
	})
}

// Saved commands name a seed, so the network that it gives must never change.
func TestSeedsGiveFixedNetworks(t *testing.T) {
	for text, want := range map[string]string{
		"regular:6,3": "2-5,0-1,1-4,0-2,1-5,3-4,3-5,2-3,0-4",
		"waxman:6,3":  "0-5,1-4,1-3,3-5,0-1,0-4,2-4,3-4,4-5",
		"ba:6,3":      "2-3,1-3,1-4,2-5,3-4,1-5,0-5,0-2,3-5",

		"brite-waxman:6,4": "2-1,2-0,3-2,3-0,4-0,4-3,5-0,5-1,1-3,1-4",
		"brite-ba:6,4":     "0-1,0-2,1-2,3-0,3-1,4-3,4-0,5-3,5-1",
	} {
		if got, _ := mustParse(t, text).Inline(); got != want {
			t.Errorf("%s: got %s", text, got)
		}
		if other, err := Load(text, nil, 2); err != nil || other.linkText() == want {
			t.Errorf("%s: seed 2 gives %v, %v", text, other, err)
		}
	}
}

func TestBRITEsNetworksAreInTheOrderOfGrowth(t *testing.T) {
	const bridges, each = 50, 3
	for text, first := range map[string]int{"brite-waxman:50,6": 0, "brite-ba:50,6": each * (each - 1) / 2} {
		links := mustParse(t, text).Links[first:]
		for i, l := range links[each : each*(bridges-each)] {
			if newest := each + 1 + i/each; l.A.Bridge != newest || l.B.Bridge >= newest {
				t.Fatalf("%s: %+v should lead from %d to an older bridge", text, l, newest)
			}
		}
	}
	if _, err := Parse("brite-ba:10,3"); err == nil {
		t.Error("an odd degree was taken")
	}
}

func TestRandomGeneratorsHaveTheirDegrees(t *testing.T) {
	for text, want := range map[string][2]int{"regular:500,4": {4, 4}, "waxman:500,4": {10, 30}, "ba:500,4": {31, 499}} {
		highest := 0
		for _, own := range mustParse(t, text).cables() {
			highest = max(highest, len(own))
		}
		if highest < want[0] || highest > want[1] {
			t.Errorf("%s: the highest degree is %d, want %d to %d", text, highest, want[0], want[1])
		}
	}
}
