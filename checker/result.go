package checker

import (
	"math/big"
	"slices"
	"time"

	"github.com/loopfree/loopfree/checker/internal/limit"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
)

// Verdict is the answer for a property, or for several together.
type Verdict string

// The verdicts.
const (
	Holds    Verdict = "holds"
	Violated Verdict = "violated"
	Unknown  Verdict = "unknown"
	// NotFound is what [Fuzz] says in place of Holds: its runs showed no violation, and others may.
	// It is also the verdict of one failure or one network that does not reach an [invariants.SomeState] property.
	NotFound Verdict = "not-found"
)

// Why a search stops early. See [Result.Stopped].
var (
	ErrTimeout     = limit.ErrTimeout
	ErrMemory      = limit.ErrMemory
	ErrInterrupted = limit.ErrInterrupted
)

// Result is the outcome of a check or a replay.
type Result struct {
	// Job is what was asked, with defaults filled in.
	Job Job
	// Verdict is Violated if any property is, and Holds only if all do.
	Verdict    Verdict
	Properties []PropertyResult
	// Bounds lists what a verdict of Holds is limited to.
	Bounds []string
	// Engine names the engines that decided the properties, joined by "+", or else the one that was asked for.
	Engine string
	// States counts the states found in the job's own scenario. For a search that is split it is the sum
	// over the slices and failures. The local engine counts none.
	States  *big.Int
	Elapsed time.Duration
	// Stopped is why the search gave up, if it did.
	Stopped error
	// Fault is set if the code of the protocol or of a property is broken.
	Fault *Fault
	// Failures is set if the job asked for each.
	Failures []FailureResult
	// Remedies is for the caller to fill in, from [Suggest], if reports are to list them.
	Remedies *Remedies
	// Jobs is set if the result was put together from recorded jobs.
	Jobs *Jobs
	// NeverOccurred is for a verdict of Holds. It names kinds of event and message that the search never met, as
	// in "link-up", "timer hold" and "message reply". It may lack some that no run reaches.
	NeverOccurred []string
	// MostValues is for a check that ran out of time or memory, or passed the cap on queues. It lists the few
	// fields and queues that took the most distinct values in the largest unfinished part of the search.
	MostValues []Variety
}

// PropertyResult is the verdict for one property.
type PropertyResult struct {
	Property invariants.Property
	Verdict  Verdict
	// Vacuous is set for a property that holds because its situation never arose.
	Vacuous bool
	// Reason says why the pass is vacuous or the verdict unknown, that a race leads to a [Fault], or
	// that an [invariants.SomeState] property was not reached.
	Reason string
	// Counterexample is set if the property is violated, unless its scope is [invariants.SomeState].
	Counterexample *Counterexample
	// Example is set if a property of that scope holds. It is a run to a state that has it.
	Example *network.Run
	// Races is set if the search ended without a counterexample or an example.
	Races Races
	// Cut says that the search has left some runs at the scenario's bound on rounds or depth, or at a constraint.
	Cut bool
	// Persistence may be set for a loop in a [FailureResult].
	Persistence Persistence
}

// Counterexample is a run and what is wrong at its end.
type Counterexample struct {
	*network.Run
	Violation *invariants.Violation
	// Shortest is set if no run with fewer steps violates the property. In a sliced search, that is within any slice.
	Shortest bool
}

// Fault is a bug in code, and the run that reached it. Run is nil if the bug is met at power-on.
type Fault struct {
	Err error
	Run *network.Run
}

// FirstCounterexample returns the counterexample of the first property that has one, or nil.
func (r *Result) FirstCounterexample() *Counterexample {
	for _, p := range r.Properties {
		if p.Counterexample != nil {
			return p.Counterexample
		}
	}
	return nil
}

func (r *Result) conclude() {
	r.Verdict = verdictOf(r.Properties)
	if r.Verdict == Holds && r.Fault != nil { // Examples outlast a fault.
		r.Verdict = Unknown
	}
}

// verdictOf returns the gravest verdict, or Holds if there is none.
func verdictOf(properties []PropertyResult) Verdict {
	for _, verdict := range []Verdict{Violated, Unknown, NotFound} {
		if slices.ContainsFunc(properties, func(p PropertyResult) bool { return p.Verdict == verdict }) {
			return verdict
		}
	}
	return Holds
}
