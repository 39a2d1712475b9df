package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
	"github.com/loopfree/loopfree/reports/internal/drawing"
	"github.com/loopfree/loopfree/reports/internal/webpage"
)

func bridgeTopics(run *network.Run, t *topology.Topology) []topic {
	topics := []topic{
		{title: "Status", facts: statusFacts},
		{title: "Ports", facts: func(s *network.Snapshot, bridge int) []webpage.Fact { return portFacts(s, t, bridge) }},
		{title: "Neighbours", facts: neighbourFacts},
		{title: "Routes", limited: true, room: 80_000, facts: viewFacts(func(v *model.View) model.View { return model.View{Routes: v.Routes} })},
		{title: "Other trees", limited: true, room: 80_000, facts: viewFacts(func(v *model.View) model.View { return model.View{Instances: v.Instances} })},
	}
	if run.Trace.On != "" { // Real bridges keep their state to themselves.
		return topics
	}
	return append(topics, topic{title: "Private state", limited: true, room: 40_000, private: true, facts: privateFacts})
}

func plainFact(name, value string) webpage.Fact {
	return webpage.Fact{Name: name, Value: value, Link: webpage.NoLink}
}

// viewFacts spells a part of a view as a trace does.
func viewFacts(part func(*model.View) model.View) func(*network.Snapshot, int) []webpage.Fact {
	return func(s *network.Snapshot, bridge int) (facts []webpage.Fact) {
		if s.Views[bridge] == nil {
			return nil
		}
		for _, fact := range system.Facts(s.Wiring, new(part(s.Views[bridge]))) {
			facts = append(facts, plainFact(fact.What, fact.To))
		}
		return facts
	}
}

func statusFacts(s *network.Snapshot, bridge int) []webpage.Fact {
	view := s.Views[bridge]
	switch {
	case view == nil:
		return []webpage.Fact{plainFact("bridge", "has failed")}
	case drawing.DamageAt(s, bridge).Unmanaged:
		return []webpage.Fact{plainFact("bridge", "runs no protocol, and floods on every port")}
	case s.IsIdleHost(bridge):
		return []webpage.Fact{plainFact("end host", "runs no protocol, and forwards nothing")}
	}
	facts := viewFacts(func(v *model.View) model.View {
		return model.View{Plane: v.Plane, Address: v.Address, Gateway: v.Gateway, Tree: model.Tree{Root: v.Tree.Root, Cost: v.Tree.Cost, Ports: v.Tree.Ports[:0]}}
	})(s, bridge)
	if view.Limit != "" {
		facts = append(facts, plainFact("has outgrown", view.Limit))
	}
	return facts
}

// portFacts joins what the protocol tells each port with what the network and its mishaps make of it.
func portFacts(s *network.Snapshot, t *topology.Topology, bridge int) (facts []webpage.Fact) {
	told := map[string]string{}
	for _, fact := range viewFacts(func(v *model.View) model.View { return model.View{Tree: v.Tree} })(s, bridge) {
		told[fact.Name] = fact.Value
	}
	damage := drawing.DamageAt(s, bridge)
	for end, limit := s.EndsOf(bridge); end < limit; end++ {
		at := s.Ends[end]
		socket := t.Links[at.Link].A
		if end != s.LinkEnds(at.Link)[0] {
			socket = t.Links[at.Link].B
		}
		name := fmt.Sprint("port ", at.Port)
		parts := []string{told[name], fmt.Sprint("cost ", s.CostAt(end))}
		add := func(applies bool, text string) {
			if applies {
				parts = append(parts, text)
			}
		}
		add(socket.Defences != 0, "set to "+socket.Defences.String())
		add(slices.Contains(damage.Mute, at.Port), "nothing leaves by it")
		add(slices.Contains(damage.Filtered, at.Port), "drops the protocol's messages")
		add(slices.Contains(damage.Stuck, at.Port), "stuck: it floods whatever it is told")
		if socket.Label != "" {
			name += " (" + socket.Label + ")"
		}
		facts = append(facts, webpage.Fact{Name: name, Value: strings.TrimPrefix(strings.Join(parts, ", "), ", "), Link: at.Link})
	}
	return facts
}

func neighbourFacts(s *network.Snapshot, bridge int) (facts []webpage.Fact) {
	for _, neighbour := range cmp.Or(s.Views[bridge], new(model.View)).Neighbours {
		told := system.Facts(s.Wiring, &model.View{Neighbours: []model.Neighbour{neighbour}})[0]
		fact := plainFact(told.What, told.To)
		if end := s.EndAt(bridge, neighbour.Port); end >= 0 {
			fact.Link = s.Ends[end].Link
		}
		facts = append(facts, fact)
	}
	return facts
}

func privateFacts(s *network.Snapshot, bridge int) (facts []webpage.Fact) {
	inside := system.PrivateOf(s, bridge)
	add := func(path, value string) { facts = append(facts, plainFact(cmp.Or(path, "state"), value)) }
	if !inside.Down && !s.IsIdleHost(bridge) && !drawing.DamageAt(s, bridge).Unmanaged {
		visitFields("", inside.State, add)
	}
	for _, timer := range inside.Timers {
		add(timer.What, timer.To+" left")
	}
	if inside.Kept != "" {
		visitFields("kept", inside.Kept, add)
	}
	return facts
}

// linkHistory returns a link's two topics: the cable, and the queues.
func linkHistory(facts *webpage.Facts, run *network.Run, link int) []webpage.Topic {
	var cable, queues webpage.Topic
	ends, pluggedIn := run.Last().LinkEnds(link), drawing.PluggedIn(run)[link]
	for i, m := range run.Moments {
		if i > 0 && sameAtEnd(run.Moments[i-1], m, ends[0]) && sameAtEnd(run.Moments[i-1], m, ends[1]) {
			continue
		}
		state, waiting := []webpage.Fact{plainFact("link", linkState(m.Snapshot, link, i < pluggedIn))}, []webpage.Fact(nil)
		for _, end := range ends {
			at := m.Ends[end]
			place := fmt.Sprintf("%s (port %d)", m.Name(at.Bridge), at.Port)
			if m.Unnoticed != nil && m.Unnoticed[end] {
				state = append(state, plainFact(place, "has yet to notice"))
			}
			for k := 0; m.InFlight != nil && k < len(m.InFlight[end]); k++ {
				waiting = append(waiting, plainFact(fmt.Sprintf("%s → %s, no. %d", m.Name(m.Across(end)), place, k+1), m.InFlight[end][k]))
			}
		}
		facts.Record(&cable, i, state)
		facts.Record(&queues, i, waiting)
	}
	return []webpage.Topic{cable, queues}
}

func sameAtEnd(a, b network.Moment, end int) bool {
	return slices.Equal(a.InFlight[end], b.InFlight[end]) && a.Unnoticed[end] == b.Unnoticed[end] &&
		a.Working[a.Ends[end].Link] == b.Working[a.Ends[end].Link] && a.Carries(end) == b.Carries(end)
}

func linkState(s *network.Snapshot, link int, unplugged bool) string {
	ends := s.LinkEnds(link)
	switch {
	case unplugged:
		return "not plugged in"
	case !s.Working[link]:
		return "down"
	case !s.Carries(ends[0]) && !s.Carries(ends[1]):
		return "up, but carries nothing"
	}
	for _, end := range ends {
		if !s.Carries(end) {
			return "works one way: nothing gets from " + s.Name(s.Ends[end].Bridge) + " to " + s.Name(s.Across(end))
		}
	}
	return "works"
}
