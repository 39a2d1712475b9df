package checker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/loopfree/loopfree/checker/internal/limit"
	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/checker/internal/portfolio"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// Job is one question for the checker. Machine and Topology are required.
type Job struct {
	Machine  *model.Machine
	Topology *topology.Topology
	Scenario network.Scenario
	// Properties defaults to [invariants.Defaults].
	Properties invariants.Catalogue
	Options
	// NoRaces takes a scenario without extra hellos at its word. Otherwise such a scenario is searched
	// as it is, and then with hellos at any moment. See [Races].
	NoRaces bool
	// EachFailure has [Check] go on past a violation, and fill in [Result.Failures].
	EachFailure bool
	// Mishaps names kinds of mishap by their flags, or is "all". Each place where one can strike is then one
	// more of the failures. It implies EachFailure.
	Mishaps []string

	// effort, if set, bounds the search's work, for a question that the checker asks itself.
	effort uint64
}

// Options say how to search. They never turn one definite verdict into the other.
type Options struct {
	// Engine is one of [Engines]. The default is "auto".
	Engine string
	// NoReduction searches every state of the whole system, without slices or other savings.
	NoReduction bool
	// Workers defaults to the number of cores. Each has tables of its own, so there is at most one
	// for each 64 MiB of Memory.
	Workers int
	// Timeout is unlimited if zero.
	Timeout time.Duration
	// Memory limits the whole process, in bytes. The default is a safe share of the machine or container.
	// It is lowered to what those, the process's resource limits and GOMEMLIMIT allow. A search that
	// comes near it lowers the runtime's memory limit while it runs.
	Memory uint64
	// UntilViolation ends a check soon after it has a violation, which may leave other properties unknown.
	UntilViolation bool
	// Seed drives every random choice.
	Seed uint64
	// Progress, if set, is called a few times a second from another goroutine.
	Progress func(Progress)
}

// Progress is how far a running search has come.
type Progress struct {
	Elapsed time.Duration
	States  *big.Int
	// Depth is how many steps deep the breadth-first search is.
	Depth  int64
	Memory uint64
	// Violations counts the properties that are known to be violated so far.
	Violations int
	// SeekingCycles is set once all states are found and are being searched for fair cycles.
	SeekingCycles bool
}

// Engines lists the values of [Options.Engine].
func Engines() []string { return portfolio.Names() }

// completed checks the options and fills in their defaults.
func (o Options) completed() (Options, error) {
	const mostWorkers, memoryPerWorker = 1024, 64 << 20
	o.Engine = cmp.Or(o.Engine, "auto")
	switch {
	case !slices.Contains(Engines(), o.Engine):
		return o, model.UnknownName("engine", o.Engine, Engines())
	case o.Workers < 0 || o.Workers > mostWorkers:
		return o, fmt.Errorf("workers must be from 1 to %d, not %d", mostWorkers, o.Workers)
	case o.Timeout < 0:
		return o, fmt.Errorf("the timeout cannot be negative (%v)", o.Timeout)
	}
	o.Memory = memory.Allowed(o.Memory)
	o.Workers = min(cmp.Or(o.Workers, runtime.GOMAXPROCS(0)), int(max(1, min(mostWorkers, o.Memory/memoryPerWorker))))
	return o, nil
}

// watch returns a context that ends when a limit is reached, and reports a meter's progress meanwhile.
func (o Options) watch(ctx context.Context, meter *search.Meter) (_ context.Context, stop func()) {
	if o.Progress == nil || meter == nil {
		return limit.Watch(ctx, o.Timeout, o.Memory, nil)
	}
	return limit.Watch(ctx, o.Timeout, o.Memory, func(elapsed time.Duration) {
		o.Progress(Progress{
			Elapsed: elapsed, States: meter.Found(), Depth: meter.Depth.Load(), Memory: memory.InUse(),
			Violations: int(meter.Violations.Load()), SeekingCycles: meter.SeekingCycles.Load(),
		})
	})
}

// completed checks the job and fills in its defaults.
func (j Job) completed() (_ Job, err error) {
	if j.Machine == nil || j.Topology == nil {
		return j, errors.New("a job needs a protocol and a topology")
	}
	if len(j.Properties) == 0 {
		j.Properties = invariants.Defaults(j.Machine.Traits)
	}
	if _, err := j.Properties.For(j.Machine.Info.Name); err != nil {
		return j, err
	}
	for _, property := range j.Properties {
		switch {
		case isSometimes(property) && (property.Arises == nil || property.Check != nil):
			return j, fmt.Errorf("property %q is about some state, so it needs an Arises function and no Check", property.Name)
		case isSometimes(property):
		case property.Scope > invariants.SomeState:
			return j, fmt.Errorf("property %q would never be checked; give it one of the scopes in package invariants", property.Name)
		case property.Check == nil && (property.Scope != invariants.FairRuns || property.Arises != nil):
			return j, fmt.Errorf("property %q has no Check function", property.Name)
		case search.IsLeadsTo(property) && property.Lens == network.EachBridge:
			return j, fmt.Errorf(`property %q is a "leads to", which is about the whole network; give it another lens than EachBridge`, property.Name)
		}
		// Else states that the property can tell apart would be passed over within a round.
		j.Scenario.EachTurn = j.Scenario.EachTurn || system.IsPrivate(property.Lens)
	}
	j.EachFailure = j.EachFailure || len(j.Mishaps) > 0
	j.Options, err = j.Options.completed()
	return j, err
}

func (j Job) setup() network.Setup {
	return network.Setup{Machine: j.Machine, Topology: j.Topology, Scenario: j.Scenario, Observers: j.Properties.Observers()}
}

// newResult returns the job's result before anything is known.
func (j Job) newResult() *Result {
	r := &Result{Job: j, Verdict: Unknown, Engine: j.Engine, Bounds: j.bounds(j.Scenario), States: new(big.Int)}
	for _, property := range j.Properties {
		r.Properties = append(r.Properties, PropertyResult{Property: property, Verdict: Unknown})
	}
	return r
}

func (j Job) bounds(s network.Scenario) []string {
	bounds := append(system.WithReachBound(system.RunBounds(s, j.Machine), j.Machine.Traits), j.settingsBounds()...)
	if len(j.Mishaps) > 0 {
		bounds = append(bounds, "in place of the failures, one mishap: "+strings.Join(system.MishapKinds(j.Machine, j.Mishaps), ", "))
	}
	return bounds
}

// generatedBounds says what networks that were not given leave untried in a protocol.
func (j Job) generatedBounds() (bounds []string) {
	if j.Machine.Traits.Encapsulates {
		bounds = append(bounds, "no legacy bridges or hosts")
	}
	if len(j.namedBridges()) > 0 {
		bounds = append(bounds, "a bridge's own settings not tried in every place")
	}
	return bounds
}
