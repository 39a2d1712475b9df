package topology

import (
	"cmp"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/model"
)

func TestEveryLinkIsFoundByItsName(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		network := anyNetwork.Draw(t, "network")
		for i := range network.Links {
			if got, err := network.FindLink(network.LinkName(i)); got != i {
				t.Fatalf("link %d is called %q, which gives %d, %v", i, network.LinkName(i), got, err)
			}
		}
	})
}

func TestFindLink(t *testing.T) {
	network, err := Read("f", []byte(`graph { core:swp1 -- "x,y:z"; core -- edge1; edge1 -- core; lone }`))
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]int{"core:swp1": 0, "x,y:z,core": 0, "x,y:z:1": 0, "edge1:2": 2} {
		if got, err := network.FindLink(text); got != want {
			t.Errorf("%s: got %d, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		"core,edge1": `"core:2" or "edge1:2"`, "core:swp2": `"swp1"`, "cor,edge1": `mean "core"`, "core,edge": `mean "edge1"`,
		"core,lone": "no link between", "core": "write A,B or A:PORT",
	} {
		if _, err := network.FindLink(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func ranking(t *Topology) []string {
	var names []string
	for _, b := range slices.SortedFunc(slices.Values(t.Bridges), func(a, b Bridge) int { return cmp.Compare(a.BridgeID(), b.BridgeID()) }) {
		names = append(names, b.Name)
	}
	return names
}

func TestWithRootMovesOneBridgeToTheFront(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		network := anyNetwork.Draw(t, "network")
		for i := range network.Bridges {
			network.Bridges[i].Priority %= 2
		}
		before := ranking(network)
		root := rapid.SampledFrom(before).Draw(t, "root")
		rooted, err := network.WithRoot(root)
		if err != nil || rooted.Validate() != nil || !slices.Equal(ranking(network), before) {
			t.Fatalf("got %v, %v", rooted, err)
		}
		want := append([]string{root}, slices.DeleteFunc(before, func(name string) bool { return name == root })...)
		if got := ranking(rooted); !slices.Equal(got, want) {
			t.Fatalf("got %q, want %q", got, want)
		}
	})
}

func TestComponents(t *testing.T) {
	if got := mustParse(t, "4-1,2-2,3-0,0-3").Components(); !reflect.DeepEqual(got, [][]int{{0, 3}, {1, 4}, {2}}) {
		t.Error(got)
	}
}

func TestInlineRefusesWhatItCannotSay(t *testing.T) {
	const text = "0-1=5,1-2"
	if got, ok := mustParse(t, text).Inline(); !ok || got != text {
		t.Errorf("got %q", got)
	}
	for i, change := range []func(*Topology){
		func(t *Topology) { t.Bridges[0].ID = 9 },
		func(t *Topology) { t.Bridges[0].Priority = 0 },
		func(t *Topology) { t.Bridges[0].Name = "a-b" },
		func(t *Topology) { t.Links[0].A.Port = 2 },
		func(t *Topology) { t.Links[0].A.Cost = 2 },
		func(t *Topology) { t.Links[0].B.Defences = model.LoopGuard },
		func(t *Topology) { t.Links = t.Links[:1] },
	} {
		network := mustParse(t, text)
		change(network)
		if got, ok := network.Inline(); ok {
			t.Errorf("change %d: got %q", i, got)
		}
	}
}

func TestValidateRefusesBrokenNetworks(t *testing.T) {
	for want, change := range map[string]func(*Topology){
		"two bridges are named":    func(t *Topology) { t.Bridges[0].Name = "1" },
		"48 bits":                  func(t *Topology) { t.Bridges[0].ID = 1 << 48 },
		"no bridge with index":     func(t *Topology) { t.Links[0].B.Bridge = 3 },
		"port 0":                   func(t *Topology) { t.Links[0].B.Port = 0 },
		"link 2: port 1":           func(t *Topology) { t.Links[1].A.Port = 1 },
		"cost 200000001 at port 1": func(t *Topology) { t.Links[0].B.Cost = maxCost + 1 },
		"defence of no known kind": func(t *Topology) { t.Links[0].B.Defences = 1 << 7 },
		"cost 0":                   func(t *Topology) { t.Links[0].Cost = 0 },
	} {
		network := mustParse(t, "line:3")
		change(network)
		if err := network.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
