package invariants

import (
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// NoCountToInfinity is the property that no route that has gone round a cycle climbs to 2N hops
// (for N bridges) or to the protocol's own limit, whichever is less.
func NoCountToInfinity() Property {
	return noCounting("no-count-to-infinity", "route", func(model.Route) bool { return true })
}

// NoCountToInfinityIn is [NoCountToInfinity] for one kind of route.
func NoCountToInfinityIn(kind model.RouteKind) Property {
	return noCounting("no-count-to-infinity:"+kind.String(), kind.String()+" route",
		func(route model.Route) bool { return route.Kind == kind })
}

func noCounting(name, noun string, counts func(model.Route) bool) Property {
	return Property{
		Name: name, Summary: "No " + noun + " goes round a cycle until it reaches its limit",
		Lens: network.EachBridge, Sliceable: true, Confirm: wentRound,
		Check:   func(s *network.Snapshot) *Violation { return findCountingRoute(s, counts) },
		Vacuous: "no bridge ever had a " + noun,
		Arises: func(s *network.Snapshot) bool {
			return slices.ContainsFunc(s.Views, func(view *model.View) bool {
				return view != nil && slices.ContainsFunc(view.Routes, counts)
			})
		},
	}
}

func findCountingRoute(s *network.Snapshot, counts func(model.Route) bool) *Violation {
	n := countBridges(s)
	var doubtful *Violation
	for bridge, view := range s.Views {
		if view == nil {
			continue
		}
		for _, route := range view.Routes {
			atLimit := route.MaxHops > 0 && route.Hops >= route.MaxHops
			switch {
			case !counts(route) || !atLimit && route.Hops < 2*n:
			case route.Hops >= n:
				return climbed(s, bridge, route)
			case doubtful == nil && route.Hops > fewestHops(s, bridge, route):
				doubtful = climbed(s, bridge, route)
				doubtful.Doubtful = true
			}
		}
	}
	return doubtful
}

func countBridges(s *network.Snapshot) (n int) {
	for bridge := range s.Bridges {
		if !s.IsIdleHost(bridge) {
			n++
		}
	}
	return n
}

func climbed(s *network.Snapshot, bridge int, route model.Route) *Violation {
	to := s.NameOf(route.To)
	if route.Address.Valid() {
		to = "address " + route.Address.String()
	}
	return &Violation{At: bridge, Route: &route, Summary: fmt.Sprintf(
		"the %s route from %s to %s has climbed to %d hops in a network of %d bridges",
		route.Kind, s.Name(bridge), to, route.Hops, countBridges(s))}
}

// fewestHops returns the distance to a route's destination with all links working, or 0 if the
// route does not say which bridge that is. A route that short cannot have gone round.
func fewestHops(s *network.Snapshot, bridge int, route model.Route) int {
	target, known := s.Find(route.To)
	if !known || route.Address.Valid() {
		return 0
	}
	_, previous := breadthFirst([]int{bridge}, func(from int, to []int) []int {
		for end, limit := s.EndsOf(from); end < limit; end++ {
			to = append(to, s.Across(end))
		}
		return to
	}, target)
	if _, reached := previous[target]; !reached {
		return 0
	}
	return len(pathTo(target, previous)) - 1
}

// wentRound follows a route back through the messages that brought it, and reports whether it
// passed a bridge twice.
func wentRound(run *network.Run, v *Violation) bool {
	sys := run.System
	bridge, route, moment := v.At, *v.Route, len(run.Actions)
	for passed := map[int]bool{}; !passed[bridge]; {
		passed[bridge] = true
		end := sys.EndAt(bridge, route.Port)
		if end < 0 {
			return false
		}
		bridge, moment = lastSender(run, end, moment)
		view := run.Moments[moment].Views[bridge]
		if view == nil {
			return false
		}
		i := slices.IndexFunc(view.Routes, func(r model.Route) bool {
			return r.Kind == route.Kind && r.To == route.To && r.Address == route.Address && r.Hops == route.Hops-1
		})
		if i < 0 {
			return false
		}
		route = view.Routes[i]
	}
	return true
}

// lastSender returns who sent the last message that an end had received by some moment, and when. It looks
// past the unmanaged bridges that only passed it on.
func lastSender(run *network.Run, end, moment int) (bridge, sent int) {
	for i := moment - 1; i >= 0; i-- {
		if a := run.Actions[i]; int(a.At) == end && (a.Kind == network.Deliver || a.Kind == network.Overtake) {
			sent = run.Trace.Steps[i].Cause
			break
		}
	}
	bridge = run.System.Across(end)
	if view := run.Moments[sent].Views[bridge]; view != nil && view.Damage != nil && view.Damage.Unmanaged && sent > 0 {
		return lastSender(run, int(run.Actions[sent-1].At), sent)
	}
	return bridge, sent
}
