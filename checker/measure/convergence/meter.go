package convergence

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/loopfree/loopfree/checker/measure"
	"github.com/loopfree/loopfree/internal/graphs"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

// pair is a source and a destination.
type pair struct{ from, to int }

// meter watches a run from its failure on.
type meter struct {
	s        *system.Snapshot
	delivers func(from, to int) bool
	// parts holds the bridges of each physical component. It is nil before the failure.
	parts [][]int

	lastChange time.Duration
	// stale says that a view has changed since the frames were followed.
	stale bool
	// cut and loops are what became of the frames, from the time since.
	cut   []pair
	loops bool
	since time.Duration

	// The totals of the times are up to since.
	cutFor                        map[pair]time.Duration
	loopedFor                     time.Duration
	messages, triggered           int
	routes, neighbours, instances int
}

// reading is the meter at one time.
type reading struct {
	at                  time.Duration
	messages, triggered int
}

func newMeter(s *system.Snapshot) *meter { return &meter{s: s} }

// begin forgets the warm-up. The failure has just happened.
func (m *meter) begin() error {
	s := m.s
	var links [][2]int
	for i, end := range s.Ends {
		if s.Working[end.Link] && !s.IsIdleHost(end.Bridge) && !s.IsIdleHost(s.Across(i)) {
			links = append(links, [2]int{end.Bridge, s.Across(i)})
		}
	}
	*m = meter{s: s, delivers: measure.Delivery(s), parts: graphs.Components(graphs.New(len(s.Bridges), links)), cutFor: map[pair]time.Duration{}}
	for bridge, view := range s.Views {
		if view != nil {
			m.noteChange(0, bridge)
		}
	}
	return m.follow(0)
}

func (m *meter) noteChange(now time.Duration, bridge int) {
	view := m.s.Views[bridge]
	m.lastChange, m.stale = now, true
	m.routes = max(m.routes, len(view.Routes))
	m.neighbours = max(m.neighbours, len(view.Neighbours))
	m.instances = max(m.instances, len(view.Instances))
}

func (m *meter) noteMessage(routine bool) {
	m.messages++
	if !routine {
		m.triggered++
	}
}

func (m *meter) read(now time.Duration) reading { return reading{now, m.messages, m.triggered} }

// follow adds the time that has passed to the totals, and follows the frames anew.
func (m *meter) follow(now time.Duration) (err error) {
	if !m.stale || m.parts == nil {
		return nil
	}
	defer catchPlane(&err)
	for _, p := range m.cut {
		m.cutFor[p] += now - m.since
	}
	if m.loops {
		m.loopedFor += now - m.since
	}
	m.since, m.stale, m.cut = now, false, m.cut[:0]
	m.loops = invariants.LoopFree().Check(m.s) != nil
	for _, part := range m.parts {
		for _, to := range m.destinations(part) {
			for _, from := range part {
				if from != to && !m.s.Bridges[from].Transit && !m.s.Bridges[to].Transit && !m.delivers(from, to) {
					m.cut = append(m.cut, pair{from, to})
				}
			}
		}
	}
	return nil
}

func (m *meter) destinations(part []int) []int {
	if m.s.Traits.Unicast != model.ToRoot {
		return part
	}
	return []int{slices.MinFunc(part, func(a, b int) int { return cmp.Compare(m.s.Bridges[a].ID, m.s.Bridges[b].ID) })}
}

// outcome sums up a run whose state is now as it was at an earlier reading, and so goes round for ever.
func (m *meter) outcome(first reading, now, hello time.Duration) Outcome {
	if m.lastChange >= first.at && m.lastChange > 0 {
		return unsettled()
	}
	o := Outcome{Figures: map[Figure]float64{
		Converge: m.lastChange.Seconds(), CutOff: 0, Loop: m.loopedFor.Seconds(),
		Triggered: float64(first.triggered), Periodic: float64(m.messages-first.messages) / float64((now-first.at)/hello),
		Routes: float64(m.routes), Neighbours: float64(m.neighbours), Instances: float64(m.instances),
	}}
	if m.loops {
		o.Figures[Loop] = math.Inf(1)
	}
	if p, seconds := m.longestCut(); seconds > 0 {
		o.From, o.To, o.Figures[CutOff] = m.s.Name(p.from), m.s.Name(p.to), seconds
	}
	for _, view := range m.s.Views {
		if view != nil {
			o.Limit = cmp.Or(o.Limit, view.Limit)
		}
	}
	return o
}

// longestCut returns the first of the pairs that were cut off for longest.
func (m *meter) longestCut() (worst pair, seconds float64) {
	if len(m.cut) > 0 {
		return m.cut[0], math.Inf(1)
	}
	for p, total := range m.cutFor {
		if cmp.Or(cmp.Compare(total, m.cutFor[worst]), worst.to-p.to, worst.from-p.from) > 0 {
			worst = p
		}
	}
	return worst, m.cutFor[worst].Seconds()
}

func unsettled() Outcome {
	o := Outcome{Figures: map[Figure]float64{}}
	for _, f := range Figures() {
		o.Figures[f] = math.NaN()
	}
	return o
}

// planePanic is a fault in some bridge's data plane.
type planePanic struct{ cause any }

func (p planePanic) Error() string { return fmt.Sprint("a data plane panicked: ", p.cause) }
func (p planePanic) Unwrap() error {
	return &system.Fault{Cause: fmt.Sprint("panics while it forwards: ", p.cause)}
}

// catchPlane turns a panic while frames are followed into an error. It must be deferred directly.
func catchPlane(err *error) {
	cause := recover()
	raised, _ := cause.(error)
	_, isFault := errors.AsType[*system.Fault](raised)
	switch {
	case isFault, errors.Is(raised, context.Canceled), errors.Is(raised, context.DeadlineExceeded):
		*err = raised
	case cause != nil:
		*err = planePanic{cause}
	}
}
