package hurp_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/algorithms/hurp"
	"github.com/loopfree/loopfree/algorithms/internal/vector/vectortest"
	"github.com/loopfree/loopfree/algorithms/updown"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

// figure builds a network from the addresses in a paper's text, parents first, which also name its
// bridges. The root is R.
func figure(t *testing.T, addresses string, crossLinks ...[2]string) *topology.Topology {
	names := append([]string{"R"}, strings.Fields(addresses)...)
	built, spare := new(topology.Topology), model.Port(300)
	end := func(name string) topology.End {
		spare++
		return topology.End{Bridge: slices.Index(names, name), Port: spare}
	}
	for i, name := range names {
		built.Bridges = append(built.Bridges, topology.Bridge{Name: name, ID: uint64(i)})
		if i == 0 {
			continue
		}
		dot := strings.LastIndex(name, ".")
		port, err := strconv.Atoi(name[dot+1:])
		if err != nil {
			t.Fatal(err)
		}
		parent := topology.End{Port: model.Port(port)}
		if dot > 0 {
			parent.Bridge = slices.Index(names, name[:dot])
		}
		built.Links = append(built.Links, topology.Link{A: parent, B: end(name), Cost: 1})
	}
	for _, link := range crossLinks {
		built.Links = append(built.Links, topology.Link{A: end(link[0]), B: end(link[1]), Cost: 1})
	}
	return built
}

func figure3(t *testing.T) *topology.Topology {
	return figure(t, "32 32.7 32.7.1 32.7.6 32.7.1.5 32.7.6.1 32.7.6.5",
		[2]string{"32.7.6.5", "32.7.6.1"}, [2]string{"32.7.6.1", "32.7.1.5"})
}

// figure4 has the bridges that section 4.1 names. 1.4 is added, as a destination on another branch.
func figure4(t *testing.T) *topology.Topology {
	return figure(t, "1 5 1.3 1.4 5.1 5.2", [2]string{"1", "5"}, [2]string{"5.1", "1.3"}, [2]string{"1.3", "1.4"})
}

// Section 3.1, and Fig. 2 of the 2008 paper: an address is the chain of designated ports from the root.
func TestAddressesOfTheFigures(t *testing.T) {
	chain := figure(t, "5 5.140 5.140.51 5.140.51.195 5.140.51.195.60")
	for _, on := range []*topology.Topology{figure3(t), figure4(t), chain} {
		converged := vectortest.Converge(t, hurp.Definition(), "", on)
		for _, bridge := range on.Bridges[1:] {
			if got := converged.View(bridge.Name).Address.String(); got != bridge.Name {
				t.Errorf("bridge %s has the address %s", bridge.Name, got)
			}
		}
	}
}

// Section 4.2 and Fig. 3: a frame from 32.7.6.5 to 32.7.1.5 takes the cross links a and b. Without
// routes it climbs to the bridge that both branches share, and descends.
func TestFigure3(t *testing.T) {
	for settings, want := range map[string]string{
		"":           "32.7.6.5 32.7.6.1 32.7.1.5",
		"infinity=2": "32.7.6.5 32.7.6 32.7 32.7.1 32.7.1.5",
		// The pseudocode of Fig. 5 fails the paper's own example: the addresses are equally long.
		"branch=printed": "32.7.6.5",
	} {
		if got := vectortest.Converge(t, hurp.Definition(), settings, figure3(t)).Path("32.7.6.5", "32.7.1.5"); got != want {
			t.Errorf("with %q the path is %q, want %q", settings, got, want)
		}
	}
}

// Section 4.1 and Fig. 4: frames for 1.3 may turn at 5 towards 1, and make the turn 5-5.1-1.3.
// Up/Down prohibits both.
func TestFigure4(t *testing.T) {
	for _, c := range []struct {
		protocol            model.Definition
		after, at, to, want string
	}{
		{hurp.Definition(), "R", "5", "1.3", "5 1 1.3"},
		{hurp.Definition(), "5", "5.1", "1.3", "5.1 1.3"},
		{hurp.Definition(), "5", "5.1", "1.4", "5.1 dropped"},
		{updown.Definition(), "R", "5", "1.3", "5 dropped"},
		{updown.Definition(), "5", "5.1", "1.3", "5.1 dropped"},
	} {
		if got := vectortest.Converge(t, c.protocol, "", figure4(t)).PathAfter(c.after, c.at, c.to); got != c.want {
			t.Errorf("%s: from %s, a frame for %s takes %q, want %q", c.protocol.Name, c.after, c.to, got, c.want)
		}
	}
}

// The 2008 paper, V.A.1: the share of prohibited turns in meshes and hypercubes is the same for
// every root. It is a quarter in a hypercube, and one turn for each square of a mesh.
func TestRegularNetworksProhibitAsManyTurnsUnderEveryRoot(t *testing.T) {
	for generator, want := range map[string]int{"hypercube:3": 8 * 3 / 4, "mesh:3x3": 4} {
		for rooted := range topology.Rootings(vectortest.Parse(t, generator)) {
			if got := vectortest.Converge(t, hurp.Definition(), "", rooted).ProhibitedTurns(); len(got) != want {
				t.Errorf("%s prohibits %v, want %d turns", generator, got, want)
			}
		}
	}
}

// Section 3.1, and III.E of the 2008 paper: below the last level, bridges act as standard ones.
func TestBridgesBeyondTheLevelsTakeNoPart(t *testing.T) {
	converged := vectortest.Converge(t, hurp.Definition(), "levels=1", vectortest.Parse(t, "ring:5"))
	deep, edge := converged.View("2"), converged.View("1")
	if deep.Gateway != edge.Address || deep.Neighbours != nil || len(deep.Routes) != 1 {
		t.Errorf("2 should be a standard bridge below 1, but its view is %+v", deep)
	}
	if got := fmt.Sprint(edge.Neighbours); got != "[{1 (root)}]" {
		t.Errorf("1 should know only the root, but knows %s", got)
	}
}
