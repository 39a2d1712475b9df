package system

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/topology"
)

const allMishaps = "all"

// MishapKinds replaces "all" in a list of kinds by those that a protocol can meet.
func MishapKinds(m *model.Machine, kinds []string) (names []string) {
	for _, name := range MishapOptions.Names() {
		if slices.Contains(kinds, name) || slices.Contains(kinds, allMishaps) && refuseMishap(m, name) == nil {
			names = append(names, name)
		}
	}
	return names
}

// EachMishap returns a [Failure] for each place at which some kinds of mishap can strike.
func EachMishap(sys *System, kinds []string) (each []Failure, _ error) {
	known := append(MishapOptions.Names(), allMishaps)
	for _, name := range kinds {
		if !slices.Contains(known, name) {
			return nil, model.UnknownName("mishap", name, known)
		}
	}
	for _, name := range MishapKinds(sys.Machine, kinds) {
		kind := mishapKinds[slices.Index(known, name)]
		for _, value := range kind.everywhere(sys.Topology) {
			// A bridge's own settings may refuse what the others take.
			trial := System{Setup: sys.Setup, Wiring: sys.Wiring, machines: sys.machines}
			switch err := trial.addMishap(kind, value); {
			case err == nil:
				each = append(each, Failure{Mishap: name + " " + value})
			case slices.Contains(kinds, name):
				return nil, fmt.Errorf("%s %s: %w", name, value, err)
			}
		}
	}
	return each, nil
}

// Within returns a scenario in which the failure's mishap, if it has one, takes the place of the budgets of failures.
func (f Failure) Within(s Scenario) (Scenario, error) {
	if f.Mishap == "" {
		return s, nil
	}
	name, value, _ := strings.Cut(f.Mishap, " ")
	i := slices.Index(MishapOptions.Names(), name)
	if i < 0 {
		return s, model.UnknownName("mishap", name, MishapOptions.Names())
	}
	list := mishapKinds[i].list(&s)
	*list = append(slices.Clone(*list), value)
	s.LinkFailures, s.BridgeFailures, s.FailOnly = 0, 0, ""
	return s, nil
}

// Under returns the system whose runs are those of a failure. For a mishap that is not sys, since a cable
// that is yet to be plugged in gives another start.
func Under(ctx context.Context, sys *System, f Failure) (*System, error) {
	if f.Mishap == "" {
		return sys.Confined(f)
	}
	setup := sys.Setup
	var err error
	if setup.Scenario, err = f.Within(setup.Scenario); err != nil {
		return nil, err
	}
	part, err := wire(setup, sys.Slice)
	if err != nil {
		return nil, err
	}
	part.linkMayFail, part.pureCalls = sys.linkMayFail, sys.pureCalls
	return part, part.begin(ctx)
}

// PlacesOf returns the links and bridges at which a failure that has been searched strikes. One may be listed twice.
func PlacesOf(f Failure, m *model.Machine, w *Wiring) (links, bridges []int) {
	trial := System{Setup: Setup{Machine: m, Topology: w.topology}, Wiring: w}
	trial.Scenario, _ = f.Within(Scenario{})
	_ = trial.resolveMishaps() // The search has resolved it too.
	links, bridges = slices.Concat(f.Links, trial.unplugged), slices.Clone(f.Bridges)
	for _, one := range trial.mishaps {
		if end := w.EndAt(one.bridge, one.port); end >= 0 {
			links = append(links, w.Ends[end].Link)
		} else {
			bridges = append(bridges, one.bridge)
		}
	}
	return links, bridges
}

func isHost(t *topology.Topology, bridge int) bool { return t.Bridges[bridge].Kind == edge.EndHost }

// betweenBridges yields the links that end at no host.
func betweenBridges(t *topology.Topology) iter.Seq2[int, topology.Link] {
	return func(yield func(int, topology.Link) bool) {
		for i, l := range t.Links {
			if !isHost(t, l.A.Bridge) && !isHost(t, l.B.Bridge) && !yield(i, l) {
				return
			}
		}
	}
}

func eachLink(t *topology.Topology) (values []string) {
	for link := range betweenBridges(t) {
		values = append(values, t.LinkName(link))
	}
	return values
}

func eachPort(t *topology.Topology) (values []string) {
	for _, l := range betweenBridges(t) {
		values = append(values, t.EndName(l.A), t.EndName(l.B))
	}
	return values
}

func eachDirection(t *topology.Topology) (values []string) {
	for _, l := range betweenBridges(t) {
		for _, ends := range [][2]topology.End{{l.A, l.B}, {l.B, l.A}} {
			pair := t.Bridges[ends[0].Bridge].Name + "," + t.Bridges[ends[1].Bridge].Name
			end, err := t.FindEnd(pair)
			values = append(values, pick(err == nil && end == ends[0], pair, t.EndName(ends[0])))
		}
	}
	return values
}

// eachUnmanaged includes a host with several cables, which may come to bridge them.
func eachUnmanaged(t *topology.Topology) (values []string) {
	for bridge, self := range NewWiring(t).Bridges {
		for _, manner := range manners {
			if len(self.Ports) > 1 && (manner != boots || !isHost(t, bridge)) {
				values = append(values, t.Bridges[bridge].Name+"="+manner)
			}
		}
	}
	return values
}

// eachPriority makes each bridge the best and the worst that IEEE 802.1D allows.
func eachPriority(t *topology.Topology) (values []string) {
	for i, bridge := range t.Bridges {
		for _, priority := range []uint16{0, 61440} {
			if !isHost(t, i) && priority != bridge.Priority {
				values = append(values, fmt.Sprintf("%s=%d", bridge.Name, priority))
			}
		}
	}
	return values
}

// ExtremeCosts lists the values "A,B=N" that make a link between bridges the cheapest, or dearer than any way round it.
func ExtremeCosts(t *topology.Topology) (values []string) {
	dear := prohibitive(t)
	for link, l := range betweenBridges(t) {
		for _, cost := range []uint32{1, dear} {
			if cost != l.CostAt(l.A) || cost != l.CostAt(l.B) {
				values = append(values, fmt.Sprintf("%s=%d", t.LinkName(link), cost))
			}
		}
	}
	return values
}

// prohibitive returns a round cost above that of all links together, as far as a cost can be.
func prohibitive(t *topology.Topology) uint32 {
	const most = 200_000_000
	var sum uint64
	for _, l := range t.Links {
		sum += uint64(max(l.CostAt(l.A), l.CostAt(l.B)))
	}
	cost := uint64(10)
	for cost <= sum {
		cost *= 10
	}
	return uint32(min(cost, most))
}

// ByPorts returns a scenario that names by a port each link that it may fail or damage, so that another cable
// between the same two bridges leaves it clear.
func ByPorts(s Scenario, t *topology.Topology) Scenario {
	for _, list := range []*[]string{&s.FailLinks, &s.OneWay, &s.DropBPDUs, &s.StuckPorts, &s.ChangeCost} {
		*list = slices.Clone(*list)
		for i, text := range *list {
			link, cost := text, ""
			if at := strings.LastIndex(text, "="); list == &s.ChangeCost && at >= 0 {
				link, cost = text[:at], text[at:]
			}
			if end, err := t.FindEnd(link); err == nil {
				(*list)[i] = t.EndName(end) + cost
			}
		}
	}
	return s
}
