package measure

import "context"

// traffic is where the flows went under one protocol and one root.
type traffic struct {
	g *graph
	// load counts, by end, the delivered flows that leave by it.
	load      []int64
	delivered int
	// lost is the first source and destination whose flow did not arrive, or nil.
	lost []int32
	// longest is the most hops of any route, for the protocols that have a limit on them.
	longest int32
}

func newTraffic(g *graph) *traffic {
	return &traffic{g: g, load: make([]int64, len(g.Ends))}
}

// routeAll has route add the flows to each destination in turn.
func routeAll(ctx context.Context, g *graph, route func(to int32, t *traffic)) (*traffic, error) {
	t := newTraffic(g)
	for to, senders := range g.senders {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if len(senders) > 0 {
			route(int32(to), t)
		}
	}
	return t, nil
}

func (t *traffic) lose(source, to int32) {
	if t.lost == nil {
		t.lost = []int32{source, to}
	}
}

// pathLength is the mean number of hops of a delivered flow.
func (t *traffic) pathLength() float64 {
	var hops int64
	for _, flows := range t.load {
		hops += flows
	}
	return float64(hops) / float64(t.delivered)
}

// busiest counts the flows on the busiest link.
func (t *traffic) busiest() float64 {
	var most int64
	for end, flows := range t.load {
		if !t.g.byDirection {
			flows += t.load[t.g.peer[end]]
		}
		most = max(most, flows)
	}
	return float64(most)
}

func fill[T any](s []T, value T) {
	for i := range s {
		s[i] = value
	}
}
