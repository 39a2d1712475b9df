package checker

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/loopfree/loopfree/checker/internal/limit"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// Replayed is the outcome of running a saved trace again. The verdict is Violated if the
// violation came back, and Holds if an example reaches its property again. Otherwise it is Unknown,
// since one run proves nothing.
type Replayed struct {
	*Result
	// Run is as much of the trace as could be played. It may be nil.
	Run *network.Run
	// Departure is set if the protocol no longer does what the trace says.
	Departure *network.Departure
}

// Replay runs a trace again and judges its end. The error is for a trace that names a protocol,
// option or property that the catalogues do not have, or another protocol's property.
func Replay(ctx context.Context, trace *network.Trace, protocols model.Catalogue, properties invariants.Catalogue) (*Replayed, error) {
	began := time.Now()
	job := Job{Topology: trace.Topology, Scenario: trace.Scenario}
	var err error
	if job.Machine, err = protocols.Configure(trace.Protocol, trace.Options); err != nil {
		return nil, err
	}
	job.Topology = system.StoredNetwork(job.Machine, trace.Topology, trace.IdleHosts)
	stored := *trace
	stored.Topology, trace = job.Topology, &stored // Reports tell a run's network from the job's by identity.
	if trace.Property != "" {
		if job.Properties, err = properties.Select(trace.Property); err != nil {
			return nil, err
		}
		if _, err := job.Properties.For(trace.Protocol); err != nil {
			return nil, err
		}
	}
	r := &Replayed{Result: job.newResult()}
	r.Engine = "replay"
	// The trace of a fault names no property, and the fault may be in any of the protocol's.
	properties, _ = properties.For(trace.Protocol)
	if trace.Property != "" {
		properties = job.Properties
	}
	r.Run, err = trace.Replay(ctx, protocols, properties.Observers())
	switch {
	case err != nil:
	case trace.Property != "":
		err = r.judge(ctx)
	case trace.Walk:
		r.giveUp(errors.New("every step replays, but the trace is of a walk that found no violation"))
	default:
		err = r.seekFault(ctx, properties)
	}
	if r.Run != nil {
		r.States.SetInt64(int64(len(r.Run.Moments)))
	}
	_, faulty := errors.AsType[*network.Fault](err)
	switch {
	case err == nil:
	case errors.As(err, &r.Departure), errors.Is(err, network.ErrQueueCap), errors.Is(err, system.ErrCut), errors.Is(err, network.ErrNoConvergence):
		r.giveUp(err)
	case ctx.Err() != nil:
		r.giveUp(limit.Reason(ctx))
	case faulty || r.Run != nil:
		if r.Run != nil {
			r.Run.Trace.Property = ""
		}
		r.Fault = &Fault{Err: err, Run: r.Run}
		r.giveUp(errFault)
	default:
		return nil, err
	}
	r.Elapsed = time.Since(began)
	return r, nil
}

// seekFault is for a run in which no step failed. The fault may still be in a data plane or a property.
func (r *Replayed) seekFault(ctx context.Context, properties invariants.Catalogue) error {
	for _, property := range append(invariants.Catalogue{invariants.LoopFree()}, properties...) {
		if _, err := search.Judge(ctx, r.Run, dual(property)); err != nil {
			return err
		}
	}
	r.giveUp(errors.New("every step replays, and the fault does not come back"))
	return nil
}

func (r *Replayed) judge(ctx context.Context) error {
	p := &r.Properties[0]
	v, err := search.Judge(ctx, r.Run, dual(p.Property))
	switch {
	case v != nil:
		p.witness(&Counterexample{Run: r.Run, Violation: v})
		r.conclude()
	case err != nil:
	case isSometimes(p.Property):
		r.giveUp(fmt.Errorf("every step replays, but the run no longer reaches %s", p.Property.Name))
	default:
		r.giveUp(fmt.Errorf("every step replays, but the run no longer violates %s", p.Property.Name))
	}
	return err
}
