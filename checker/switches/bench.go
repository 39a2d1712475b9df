package switches

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/device"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

// Options say which implementation runs.
type Options struct {
	// On is "ovs", for a private Open vSwitch, or "exec:PROGRAM", for an adapter.
	On string
	// ReplyTimeout is how long it may take over one event. The default is 10 s.
	ReplyTimeout time.Duration
	// Record, if set, is given a line for each run, as [Conform] reads it.
	Record io.Writer
}

// bench is an implementation, and the job that it is there for.
type bench struct {
	options Options
	job     checker.Job
	device  *device.Device
	maxAge  int
	model   rstp.Protocol
	// deadline is zero if there is none. It is looked at between requests, so that a reply that never comes is seen as such.
	deadline time.Time
	began    time.Time
	// start holds the converged views of the job's network, once a run has found them.
	start map[model.BridgeID]model.View
}

// open checks a job and starts its implementation. Of the model's settings, the machine keeps only max-age.
func open(ctx context.Context, job checker.Job, o Options) (_ *bench, err error) {
	b := &bench{options: o, job: job, began: time.Now(), start: map[model.BridgeID]model.View{}}
	if err := cmp.Or(device.Check(o.On), b.check()); err != nil {
		return nil, err
	}
	if job.Timeout > 0 {
		b.deadline = b.began.Add(job.Timeout)
	}
	settings := model.Settings{"max-age": job.Machine.Settings["max-age"]}
	b.maxAge, b.model = int(settings.Number("max-age")), rstp.New(settings)
	b.device, err = device.Open(ctx, o.On, cmp.Or(o.ReplyTimeout, 10*time.Second))
	if errors.Is(err, context.Canceled) {
		return nil, checker.ErrInterrupted
	}
	if err != nil {
		return nil, err
	}
	options := slices.DeleteFunc(rstp.Options(), func(o model.Option) bool { return o.Name != "max-age" })
	b.job.Machine = &model.Machine{
		Protocol: portrait{o.On, b.device.Name, b.start}, Settings: settings, Traits: b.model.Traits(),
		Info: model.Info{Name: job.Machine.Info.Name, Options: options, Terse: true},
	}
	return b, nil
}

// On names the implementation.
func (b *bench) On() string { return b.options.On }

// check refuses by name what real bridges cannot do.
func (b *bench) check() error {
	j, s := b.job, b.job.Scenario
	switch {
	case j.Machine.Info.Name != "rstp":
		return fmt.Errorf("real bridges run rstp, not %s", j.Machine.Info.Name)
	case j.Timeout < 0 || b.options.ReplyTimeout < 0:
		return errors.New("a timeout cannot be negative")
	case j.Topology != nil && len(j.Topology.Settings) > 0:
		return errors.New("the topology gives bridges settings of their own, which real ones do not have")
	case s.AnyHellos:
		return errors.New("real bridges send hellos only as time passes: give --hellos a number of seconds, or use --timers eager")
	case s.Repairs > 0 && s.BridgeFailures+len(s.FailBridges) > 0:
		return errors.New("a real bridge cannot be restarted alone, so --repairs goes only with link failures")
	case s.Cold && (s.FailOnly != "" || b.options.Record != nil):
		return errors.New("on real bridges, --fail-only and --record need a converged start")
	case s.MaxRounds+s.MaxDepth+len(s.Constraints) > 0 || s.FullRounds || s.EachTurn:
		return errors.New("--max-rounds, --max-depth, --constraint, --rounds and --turns are for models, not for real bridges")
	}
	for _, p := range j.Properties {
		if system.IsPrivate(p.Lens) || p.Observer != nil || p.Scope == invariants.SomeState || p.Scope == invariants.FairRuns && p.Check != nil {
			return fmt.Errorf("property %q needs more than the ports' states in one run, so it cannot be checked on real bridges", p.Name)
		}
	}
	return s.Validate()
}

// checkSettings refuses options that only the model has.
func checkSettings(m *model.Machine) error {
	for _, setting := range m.Changed() {
		if !strings.HasPrefix(setting, "max-age=") {
			return fmt.Errorf("%s is a setting of the model; real bridges take only max-age", setting)
		}
	}
	return nil
}

// stopped returns why no more steps are to be taken, or nil.
func (b *bench) stopped(ctx context.Context) error {
	switch {
	case ctx.Err() != nil:
		return checker.ErrInterrupted
	case !b.deadline.IsZero() && time.Now().After(b.deadline):
		return checker.ErrTimeout
	}
	return nil
}

// isLimit reports whether an error only says that the work was not done.
func isLimit(err error) bool {
	return errors.Is(err, checker.ErrTimeout) || errors.Is(err, checker.ErrInterrupted) || errors.Is(err, system.ErrNoConvergence)
}

func (b *bench) newResult(engine string) *checker.Result {
	r := &checker.Result{Job: b.job, Verdict: checker.Unknown, Engine: engine, Bounds: system.LiveBounds(b.job.Scenario), States: new(big.Int)}
	for _, property := range b.job.Properties {
		r.Properties = append(r.Properties, checker.PropertyResult{Property: property, Verdict: checker.Unknown})
	}
	return r
}
