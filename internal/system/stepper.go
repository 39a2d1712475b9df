package system

import (
	"context"
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/internal/plain"
	"github.com/loopfree/loopfree/model"
)

// Stepper holds the bridges of a network whose caller carries the messages and keeps the time.
type Stepper struct {
	// Snapshot follows the steps. Its Start is the converged state.
	*Snapshot
	sys   *System
	nodes []*node // nil once failed
	// settled holds the key of each view's [settledPart].
	settled []string
}

// Outgoing is a message that a [Stepper]'s bridge has sent.
type Outgoing struct {
	// End is the one that it leaves by.
	End  int
	Body any
	// Stream is the same for snapshots that outdate one another, and empty for any other message.
	// Kind is that of the [model.Stream].
	Stream, Kind string
}

// NewStepper returns the bridges as [Converge] leaves them if nothing fails.
func NewStepper(ctx context.Context, setup Setup) (*Stepper, error) {
	sys, err := wire(setup, nil)
	if err != nil {
		return nil, err
	}
	if info := sys.Machine.Info; len(info.Timers)+len(info.Choices) > 0 {
		return nil, fmt.Errorf("a timed run covers neither named timers nor choices, and %s has some", info.Name)
	}
	sim, err := sys.simulate(ctx, true, 1)
	if err != nil {
		return nil, err
	}
	s := &Stepper{Snapshot: sys.emptySnapshot(), sys: sys, nodes: sim.nodes, settled: make([]string, len(sim.nodes))}
	s.Views, s.Working = make([]*model.View, len(s.nodes)), sim.working
	for bridge := range s.nodes {
		if _, err := s.look(bridge); err != nil {
			return nil, err
		}
	}
	s.Start = slices.Clone(s.Views)
	return s, nil
}

// Machine returns the one that a bridge runs.
func (s *Stepper) Machine(bridge int) *model.Machine { return MachineAt(s.sys, bridge) }

// Copy returns a stepper that another goroutine may use.
func (s *Stepper) Copy() *Stepper {
	snapshot := *s.Snapshot
	snapshot.Views, snapshot.Working = slices.Clone(s.Views), slices.Clone(s.Working)
	return &Stepper{&snapshot, s.sys, model.Clone(s.nodes), slices.Clone(s.settled)}
}

// Fail takes links and bridges down, and returns the ends that have yet to notice.
func (s *Stepper) Fail(f Failure) (ends []int) {
	for _, bridge := range f.Bridges {
		s.nodes[bridge], s.Views[bridge] = nil, nil
	}
	for i, end := range s.Ends {
		alive := s.nodes[end.Bridge] != nil
		if alive && s.nodes[s.Across(i)] != nil && !slices.Contains(f.Links, end.Link) {
			continue
		}
		s.Working[end.Link] = false
		if alive {
			ends = append(ends, i)
		}
	}
	return ends
}

// Step gives a live bridge an event. Changed says that its view did, as far as convergence is concerned.
func (s *Stepper) Step(bridge int, e model.Event[any]) (sent []Outgoing, changed bool, err error) {
	r, err := s.sys.reactChecked(bridge, s.runs(), s.nodes[bridge], input{kind: e.Kind, port: e.Port, name: e.Name, tagged: tagged{body: e.Message}})
	if err != nil {
		return nil, false, err
	}
	s.nodes[bridge] = &r.next
	for _, envelope := range r.sent {
		out := Outgoing{End: s.EndAt(bridge, envelope.Port), Body: envelope.Message.body}
		if stream := streamOf(envelope.Message); stream.merges {
			out.Stream, out.Kind = plain.Key(stream), stream.Kind
		}
		sent = append(sent, out)
	}
	changed, err = s.look(bridge)
	return sent, changed, err
}

// runs spares the second run of each step where the author vouches for it. Convergence has had two.
func (s *Stepper) runs() int { return pick(s.sys.Machine.IsDeterministic(), 1, 2) }

// look brings a bridge's view up to date.
func (s *Stepper) look(bridge int) (changed bool, err error) {
	defer s.sys.guard(bridge, &err)
	view, err := s.sys.viewChecked(bridge, s.runs(), s.nodes[bridge])
	if err != nil {
		return false, err
	}
	s.Views[bridge] = view
	if !isSettled(view) {
		view = new(settledPart(view))
	}
	if plain.Matches(view, s.settled[bridge]) {
		return false, nil
	}
	s.settled[bridge] = plain.Key(view)
	return true, nil
}

// Digest identifies the bridges' states together with the caller's own, which must be plain data.
func (s *Stepper) Digest(own any) (_ [2]uint64, err error) {
	sim := simulation{sys: s.sys, nodes: s.nodes, cores: 1}
	states, err := sim.digest(func(bridge int) any { return s.nodes[bridge] })
	return digestOf(plain.Append(nil, []any{states, own})), err
}
