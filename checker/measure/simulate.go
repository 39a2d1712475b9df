package measure

import (
	"cmp"
	"context"
	"fmt"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// converged is a protocol after its messages have run.
type converged struct {
	*network.Snapshot
	g *graph
	// at is the bridge whose data plane is being asked, which a panic is blamed on.
	at int

	// copies and crossed serve [converged.send].
	copies   []frameCopy
	crossed  []bool
	arrivals []int
}

// frameCopy is a frame at a bridge. At the source, end and previous are none.
type frameCopy struct{ bridge, end, previous int }

func (m *method) simulate(ctx context.Context, t *tree) (tables, error) {
	settings, err := m.raisedSettings(ctx, t)
	if err != nil {
		return tables{}, err
	}
	setup := network.Setup{Topology: t.g.topology, Scenario: network.Scenario{Queue: network.DefaultScenario().Queue}, Sampling: true}
	setup.Machine, err = m.definition.Configure(settings)
	if err != nil {
		return tables{}, err
	}
	if t.root != none {
		setup.Topology, err = setup.Topology.WithRoot(t.g.Name(int(t.root)))
		if err != nil {
			return tables{}, err
		}
	}
	snapshot, err := network.Converge(ctx, setup)
	if err != nil {
		return tables{}, err
	}
	c := &converged{Snapshot: snapshot, g: t.g, crossed: make([]bool, len(t.g.Ends))}
	result := tables{traffic: c.traffic}
	if snapshot.Traits.Unicast == model.Flooded || m.treeOnly {
		inTree := snapshot.TreeLinks()
		result.prohibitedTurns = t.g.crossTurns(func(end int32) bool { return inTree[t.g.Ends[end].Link] })
	} else {
		result.prohibitedTurns = c.prohibitedTurns(settings["extra-turns"])
	}
	for _, view := range snapshot.Views {
		result.limit = cmp.Or(result.limit, view.Limit)
	}
	return result, nil
}

// prohibitedTurns is the share of turns that the views prohibit, less HURP's extra turns.
func (c *converged) prohibitedTurns(extraTurns string) float64 {
	excused := make([]int, len(c.Views))
	for next, view := range c.Views {
		for _, to := range c.g.hosts[c.g.part[next]] {
			if extraTurns == ontoBranch && view.Address.OnBranch(c.Views[to].Address) || extraTurns == ontoDestination && int(to) == next {
				excused[next]++
			}
		}
	}
	var turns float64
	for b, view := range c.Views {
		for _, turn := range view.Prohibited {
			x, y := c.EndAt(b, turn.A), c.EndAt(b, turn.B)
			if min(x, y) >= 0 && c.Across(x) != b && c.Across(y) != b {
				turns += c.g.unexcused(int32(b), excused[c.Across(x)]) + c.g.unexcused(int32(b), excused[c.Across(y)])
			}
		}
	}
	return c.g.share(turns)
}

func (c *converged) traffic(ctx context.Context) (_ *traffic, err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *network.Fault:
			err = cause
		default:
			err = &network.Fault{Bridge: c.Name(c.at), Cause: fmt.Sprint("panics while it forwards: ", cause)}
		}
	}()
	return routeAll(ctx, c.g, func(to int32, t *traffic) {
		for _, source := range c.g.senders[to] {
			if source == to {
				continue
			}
			last := c.send(int(source), int(to))
			if last == none {
				t.lose(source, to)
				continue
			}
			var hops int32
			for ; last > 0; last = c.copies[last].previous {
				t.load[c.Ends[c.copies[last].end].Peer]++
				hops++
			}
			t.delivered, t.longest = t.delivered+1, max(t.longest, hops)
		}
	})
}

// send follows a frame, and returns the first copy that the destination takes up, or none. The
// other copies of a flooded frame do not count, since address learning soon prunes them.
func (c *converged) send(source, to int) int {
	frame := model.Frame{Bridge: c.Bridges[to].ID}
	switch view := c.Views[to]; {
	case c.Traits.Unicast == model.Flooded:
		frame = model.Frame{Broadcast: true, Bridge: c.Bridges[source].ID}
	case c.Traits.Unicast != model.ByAddress:
	case view.Address.Valid():
		frame.Address = view.Address
	case view.Gateway.Valid():
		frame.Address, frame.Beyond = view.Gateway, true
	default:
		return none
	}
	for _, old := range c.copies {
		if old.end != none {
			c.crossed[old.end] = false
		}
	}
	c.copies = append(c.copies[:0], frameCopy{source, none, none})
	for i := 0; i < len(c.copies); i++ {
		in := model.NoPort
		c.at = c.copies[i].bridge
		if i > 0 {
			in = c.Ends[c.copies[i].end].Port
		}
		var decision model.Decision
		decision, c.arrivals = c.Forward(c.at, frame, in, c.arrivals[:0])
		if decision.Deliver && c.at == to {
			return i
		}
		for _, end := range c.arrivals {
			if !c.crossed[end] {
				c.crossed[end], c.copies = true, append(c.copies, frameCopy{c.Ends[end].Bridge, end, i})
			}
		}
	}
	return none
}
