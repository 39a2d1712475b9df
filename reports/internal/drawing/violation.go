package drawing

import (
	"slices"

	"github.com/loopfree/loopfree/invariants"
)

// culprits returns the bridges at which things go wrong, if that is anywhere in particular.
func (s *Scene) culprits() []int {
	if cycle := s.violation.CycleBridges(); cycle != nil {
		return cycle
	}
	bridges := s.wrongBridges()
	for _, hop := range s.violation.Path {
		if !slices.Contains(bridges, hop.Bridge) {
			bridges = append(bridges, hop.Bridge)
		}
	}
	return bridges
}

// wrongBridges returns those that get a warning sign. A cycle needs none.
func (s *Scene) wrongBridges() []int {
	switch v := &s.violation; {
	case len(v.Cycle) > 0:
		return nil
	case len(v.Path) > 0:
		return []int{v.Path[len(v.Path)-1].Bridge}
	case v.Route != nil:
		return []int{v.At}
	case s.run.Trace.RepeatFrom > 0:
		return s.restlessBridges()
	}
	// A property of the user's may name any number.
	return slices.DeleteFunc(slices.Clone(s.violation.Bridges), func(bridge int) bool { return bridge < 0 || bridge >= len(s.Bridges) })
}

// restlessBridges returns those whose views change in the part of a run that goes on for ever.
func (s *Scene) restlessBridges() (bridges []int) {
	for bridge, last := range s.run.Last().Views {
		for _, m := range s.run.Moments[s.run.Trace.RepeatFrom:] {
			if m.Views[bridge] != last {
				bridges = append(bridges, bridge)
				break
			}
		}
	}
	return bridges
}

// violationMarks returns what shows the violation whichever frame is chosen. The way of a frame is among its arrows.
func (s *Scene) violationMarks() (marks []mark) {
	for _, bridge := range s.wrongBridges() {
		marks = append(marks, mark{kind: wrongBridge, at: bridge})
	}
	if s.violation.Frame != nil {
		return marks
	}
	way := s.violation.Path
	if route := s.violation.Route; route != nil {
		way = []invariants.Hop{{Bridge: s.violation.At, Out: route.Port}}
	}
	for _, end := range Arrivals(s.Wiring, way) {
		marks = append(marks, mark{kind: pathArrow, at: end})
	}
	for _, end := range Arrivals(s.Wiring, s.violation.Cycle) {
		marks = append(marks, s.cycleMarks(waitArrow, end)...)
	}
	return marks
}

func (s *Scene) cycleMarks(arrow kind, end int) []mark {
	return []mark{{kind: arrow, at: end}, {kind: loopBand, at: s.Ends[end].Link}, {kind: loopHalo, at: s.Ends[end].Bridge}}
}

// deadEnds marks where a broadcast falls short, given the ends that it arrives at: on each working link from a bridge
// that has it to one that has not. A frame that is wrapped on its way cannot be followed like that.
func (s *Scene) deadEnds(reached []int) (marks []mark) {
	last, f := s.run.Last().Snapshot, *s.violation.Frame
	if !f.Broadcast || s.violation.Bridges == nil || last.Traits.Encapsulates {
		return nil
	}
	source, _ := s.Find(f.Bridge)
	has := map[int]bool{source: true}
	for _, end := range reached {
		has[s.Ends[end].Bridge] = has[s.Ends[end].Bridge] || takes(last, f, end)
	}
	for end, at := range s.Ends {
		if far := s.Across(end); last.Working[at.Link] && has[at.Bridge] && !has[far] && !last.IsIdleHost(far) {
			marks = append(marks, mark{kind: deadEnd, at: end})
		}
	}
	return marks
}
