package campaign

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
)

// witness names the run that a recorded verdict rests on, or returns "" if it rests on none.
func (p propertyRecord) witness() (noun string, trace []byte) {
	switch {
	case p.Verdict == checker.Violated:
		return "counterexample", p.Trace
	case p.Verdict == checker.Holds && len(p.Example) > 0:
		return "example", p.Example
	}
	return "", nil
}

// confirm plays the witness of a record's property again, if it has one, and has it judged afresh.
func (p *Plan) confirm(ctx context.Context, job Job, entry propertyRecord) (confirmed checker.PropertyResult, err error) {
	noun, trace := entry.witness()
	if noun == "" {
		return confirmed, nil
	}
	replayed, err := p.replay(ctx, job, trace, entry.Name)
	if err != nil {
		return confirmed, err
	}
	if replayed.Verdict != entry.Verdict {
		return confirmed, cmp.Or(replayed.Stopped, errOtherScope)
	}
	if c := replayed.FirstCounterexample(); c != nil {
		c.Shortest = entry.Shortest
	}
	replayed.Properties[0].Persistence = entry.Persistence
	return replayed.Properties[0], nil
}

// faultRun returns the run that led to a recorded fault, if there is one and it can be played.
func (p *Plan) faultRun(ctx context.Context, job Job, fault *faultRecord) *network.Run {
	if replayed, err := p.replay(ctx, job, fault.Trace, ""); err == nil {
		return replayed.Run
	}
	return nil
}

func (p *Plan) replay(ctx context.Context, job Job, data []byte, property string) (*checker.Replayed, error) {
	if len(data) == 0 {
		return nil, errors.New("there is no trace")
	}
	trace, err := network.ParseTrace("the trace", data)
	if err != nil {
		return nil, err
	}
	if err := p.admit(trace, job, property); err != nil {
		return nil, err
	}
	// Reports tell the job's own network from a part of it by identity.
	if own := cmp.Or(job.Network, p.header.Settings.Topology()); own != nil && own.SameWiring(trace.Topology) {
		trace.Topology = own
	}
	return checker.Replay(ctx, trace, p.host.Protocols, p.split.Job().Properties)
}

// admit refuses a trace that may be a true counterexample, but to another question.
func (p *Plan) admit(trace *network.Trace, job Job, property string) error {
	s := p.header.Settings
	if job.Failure != nil {
		var err error
		if s.Scenario, err = job.Failure.Within(s.Scenario); err != nil {
			return err
		}
	}
	scenario := trace.Scenario
	if s.Races {
		scenario.AnyHellos = s.Scenario.AnyHellos
	}
	bounds := scenario.Bounds()
	// If a network never converges, or meets a fault on the way, its trace is from power-on.
	powerOn := network.Scenario{Cold: true, Queue: s.Scenario.Queue, QueueCap: s.Scenario.QueueCap, EachTurn: s.Scenario.EachTurn}
	ofStates := slices.ContainsFunc(p.split.Job().Properties, func(q invariants.Property) bool { return q.Name == property && q.Scope != invariants.FairRuns })
	own := cmp.Or(job.Network, s.Topology())
	if s.Fuzz != nil && s.Fuzz.ShrinkNetwork && !p.isOfSomeState(property) {
		own = nil
	}
	switch {
	case trace.Property != property:
		return fmt.Errorf("the trace is for the property %q", trace.Property)
	case trace.Protocol != s.Protocol || !maps.Equal(trace.Options, s.Options):
		return errors.New("the trace is of another protocol, or other options")
	case !slices.Equal(bounds, s.Scenario.Bounds()) && (ofStates || !slices.Equal(bounds, powerOn.Bounds())):
		return errors.New("the trace has other bounds")
	case own != nil && !own.SameWiring(trace.Topology):
		return errors.New("the trace is on another network")
	}
	return nil
}
