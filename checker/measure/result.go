package measure

import (
	"cmp"
	"math"

	"github.com/loopfree/loopfree/model/topology"
)

// Report is the outcome of a [Job].
type Report struct {
	Topology *topology.Topology
	// Flows counts the flows offered, all between connected bridges with hosts.
	Flows int
	// Roots counts the roots that were measured, which is less than Planned if the job was stopped.
	Roots, Planned int
	// Root names the root, if there was only one.
	Root    string
	Results []Result
}

// Result holds one protocol's figures.
type Result struct {
	Protocol Protocol
	// PathLength is the mean number of hops of a delivered flow.
	PathLength Spread
	// Throughput is the flows on the busiest link under shortest paths, divided by those on the
	// busiest link under the protocol. Flows that are not delivered load no link.
	Throughput Spread
	// Bottleneck is the inverse of Throughput under each root.
	Bottleneck Spread
	// ProhibitedTurns is a share of the ordered turns. For HURP it is averaged over destinations.
	ProhibitedTurns Spread
	// Undelivered counts the flows that are dropped or loop, and Lost is one of them.
	Undelivered Spread
	Lost        *Flow
	// Simulated says that the protocol's messages were run.
	Simulated bool
	// Raised holds the limits, such as "levels", that the network outgrows, and values that suffice.
	Raised map[string]int
	// WideAddresses says that addresses were taken to have room for higher port numbers than they do.
	WideAddresses bool
	// Limit names a limit that was in force and that the network has outgrown.
	Limit string
}

// Flow names a source and a destination, under a root.
type Flow struct{ From, To, Root string }

// Spread is a figure over the roots.
type Spread struct {
	Mean, Min, Max float64
	// Count is 0 if there is no figure, as for the length of paths where none is delivered.
	Count int
}

func (s *Spread) add(x float64) {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return
	}
	s.Count++
	if s.Count == 1 {
		s.Min, s.Max = x, x
	}
	s.Mean += (x - s.Mean) / float64(s.Count)
	s.Min, s.Max = min(s.Min, x), max(s.Max, x)
}

// sample holds one protocol's figures under one root.
type sample struct {
	pathLength, busiest, prohibitedTurns, undelivered float64

	lost          *Flow
	raised        map[string]int
	wideAddresses bool
	limit         string
}

// add takes a sample, or nil, for each result.
func (report *Report) add(samples []*sample, busiestOfShortest float64) {
	for i, x := range samples {
		if x == nil {
			continue
		}
		r := &report.Results[i]
		r.PathLength.add(x.pathLength)
		r.Throughput.add(busiestOfShortest / x.busiest)
		r.Bottleneck.add(x.busiest / busiestOfShortest)
		r.ProhibitedTurns.add(x.prohibitedTurns)
		r.Undelivered.add(x.undelivered)
		r.Lost, r.Limit = cmp.Or(r.Lost, x.lost), cmp.Or(r.Limit, x.limit)
		r.WideAddresses = r.WideAddresses || x.wideAddresses
		for name, need := range x.raised {
			r.Raised[name] = max(r.Raised[name], need)
		}
	}
}
