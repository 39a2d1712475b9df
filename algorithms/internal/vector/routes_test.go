package vector_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/algorithms/hurp"
	"github.com/loopfree/loopfree/algorithms/internal/vector/vectortest"
	"github.com/loopfree/loopfree/algorithms/updown"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// trial is a random network, with parallel links, self-loops and costs, and a protocol for it.
type trial struct {
	protocol model.Definition
	settings model.Settings
	links    string
	failures int
}

func drawTrial(t *rapid.T, choices, hurpChoices map[string][]string) trial {
	n := rapid.IntRange(2, 8).Draw(t, "bridges")
	ids := rapid.Permutation([]int{0, 1, 2, 3, 4, 5, 6, 7}[:n]).Draw(t, "ids")
	var links []string
	for i := range n - 1 + rapid.IntRange(0, 6).Draw(t, "more links") {
		a, b := i+1, rapid.IntRange(0, min(i, n-1)).Draw(t, "end")
		if a >= n {
			a = rapid.IntRange(0, n-1).Draw(t, "other end")
		}
		links = append(links, fmt.Sprintf("%d-%d=%d", ids[a], ids[b], rapid.SampledFrom([]int{1, 1, 1, 2, 5}).Draw(t, "cost")))
	}
	c := trial{
		protocol: updown.Definition(), settings: model.Settings{},
		links: strings.Join(rapid.Permutation(links).Draw(t, "links"), ","), failures: rapid.IntRange(0, 1).Draw(t, "failures"),
	}
	choices = maps.Clone(choices)
	if rapid.Bool().Draw(t, "hurp") {
		c.protocol = hurp.Definition()
		maps.Copy(choices, hurpChoices)
	}
	for _, name := range slices.Sorted(maps.Keys(choices)) {
		c.settings[name] = rapid.SampledFrom(choices[name]).Draw(t, name)
	}
	return c
}

func (c trial) converge(t *testing.T) *network.Snapshot {
	var settings string
	for name, value := range c.settings {
		settings += " " + name + "=" + value
	}
	on := vectortest.Parse(t, c.links)
	return vectortest.Converge(t, c.protocol, settings, on, []string{on.LinkName(0)}[:c.failures]...).Snapshot
}

// way is a route as the central computation finds it. Its end is -1 at the destination.
type way struct{ cost, hops, end int }

// central works out the routes from the whole graph, taking only the tree from the protocol.
type central struct {
	trial
	*network.Snapshot
	inTree []bool
}

func (c central) before(a, b int) bool {
	x, y := c.Views[a].Address, c.Views[b].Address
	switch {
	case c.settings["order"] != "numeric" && x.Depth() != y.Depth():
		return x.Depth() < y.Depth()
	case c.protocol.Name == "updown":
		return c.Bridges[a].ID < c.Bridges[b].ID
	}
	return x.MAC(model.PaperLayout).String() < y.MAC(model.PaperLayout).String()
}

// descends reports whether a is b or below it, by following root ports.
func (c central) descends(a, b int) bool {
	up := c.EndAt(a, c.Views[a].Tree.RootPort())
	return a == b || up >= 0 && c.descends(c.Across(up), b)
}

func (c central) onBranch(a, to int) bool {
	return c.protocol.Name == "hurp" && (c.descends(a, to) || c.descends(to, a))
}

// legal reports whether a frame may leave by an end and go on by the neighbour's way.
func (c central) legal(end int, next way, to int) bool {
	a, b := c.Ends[end].Bridge, c.Across(end)
	if !c.Working[c.Ends[end].Link] || !c.Views[a].Address.Valid() ||
		c.onBranch(a, to) && (!c.inTree[c.Ends[end].Link] || !c.onBranch(b, to)) {
		return false
	}
	if next.end < 0 {
		return true
	}
	after, extra := c.Across(next.end), c.settings["extra-turns"]
	return !c.before(a, b) || !c.before(after, b) || extra == "branch" && c.onBranch(after, to) || extra == "destination" && after == to
}

// ways is Dijkstra's algorithm, in which a bridge may build only on its neighbour's one best way.
func (c central) ways(to int) map[int]way {
	k, _ := strconv.ParseFloat(cmp.Or(c.settings["k"], "1"), 64)
	for settled := map[int]way{to: {end: -1}}; ; {
		best, bestRank := way{end: -1}, 0
		for end, e := range c.Ends {
			next, reached := settled[c.Across(end)]
			if _, done := settled[e.Bridge]; done || !reached || !c.legal(end, next, to) {
				continue
			}
			cost, tieBreak := int(10*k), 0
			if c.inTree[e.Link] {
				cost, tieBreak = 10, 1
			}
			if c.settings["metric"] == "cost" {
				cost *= int(e.Cost)
			}
			if rank := 2*(next.cost+cost) + tieBreak; best.end < 0 || rank < bestRank {
				best, bestRank = way{next.cost + cost, next.hops + 1, end}, rank
			}
		}
		if best.end < 0 {
			return settled
		}
		settled[c.Ends[best.end].Bridge] = best
	}
}

var sharedChoices = map[string][]string{"metric": {"hops", "cost"}, "levels": {"6", "6", "2", "1"}, "alternates": {"keep", "forget"}}

var routeChoices = map[string][]string{
	"order": {"level", "numeric"}, "k": {"1", "0.5", "0.1"}, "extra-turns": {"branch", "destination", "none"},
}

func TestConvergedRoutesAgreeWithACentralComputation(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		c := central{trial: drawTrial(r, sharedChoices, routeChoices)}
		c.Snapshot = c.converge(t)
		c.inTree = c.TreeLinks()
		got, want := map[string]string{}, map[string]string{}
		note := func(in map[string]string, from int, to model.Address, port model.Port, hops int) {
			in[fmt.Sprintf("%s to %s", c.Name(from), to)] = fmt.Sprintf("port %d, %d hops", port, hops)
		}
		for bridge, view := range c.Views {
			for _, route := range view.Routes {
				if route.Kind == model.TableRoute {
					note(got, bridge, route.Address, route.Port, route.Hops)
				}
			}
			for from, w := range c.ways(bridge) {
				if from != bridge && view.Address.Valid() {
					note(want, from, view.Address, c.Ends[w.end].Port, w.hops)
				}
			}
		}
		if !maps.Equal(got, want) {
			r.Fatalf("%s %v on %s:\n got %v\nwant %v", c.protocol.Name, c.settings, c.links, got, want)
		}
	})
}

func TestEveryCombinationOfOptionsDeliversEveryFrame(t *testing.T) {
	hurpChoices := map[string][]string{"aggregate": {"off", "on"}, "neighbour-shortcut": {"off", "on"}}
	maps.Copy(hurpChoices, routeChoices)
	choices := map[string][]string{"cross-flood": {"off", "off", "on"}, "confirm": {"off", "on"}}
	maps.Copy(choices, sharedChoices)
	rapid.Check(t, func(r *rapid.T) {
		c := drawTrial(r, choices, hurpChoices)
		properties := invariants.Catalogue{invariants.Connectivity(), invariants.ConvergedLoopFree()}
		if c.settings["cross-flood"] == "off" && (c.protocol.Name == "updown" || c.settings["extra-turns"] == "none") {
			properties = append(properties, invariants.DeadlockFreeWithBroadcasts())
		}
		snapshot := c.converge(t)
		for _, property := range properties {
			if v := property.Check(snapshot); v != nil {
				r.Fatalf("%s %v on %s: %s", c.protocol.Name, c.settings, c.links, v.Summary)
			}
		}
	})
}

func BenchmarkConverge(b *testing.B) {
	on := vectortest.Parse(b, "waxman:256,8")
	for b.Loop() {
		vectortest.Converge(b, hurp.Definition(), "", on)
	}
}
