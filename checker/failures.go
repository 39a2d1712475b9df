package checker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/checker/internal/portfolio"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model/network"
)

// Failure is a set of links and bridges, by index, on which a scenario's budgets may be spent, or a mishap in their place.
type Failure = system.Failure

// FailureResult is the outcome under one failure, or one set of failures. See [Job.EachFailure].
type FailureResult struct {
	Failure
	// Verdict is Violated if any property is, and Holds only if all do. A failure need not reach those of some state.
	Verdict    Verdict
	Properties []PropertyResult
}

// mostFailures is the most sets of failures that are listed, or counted.
const mostFailures = 100_000

var errTooManyFailures = fmt.Errorf("the budgets allow more than %d sets of failures, which is too many to list", mostFailures)

var errMishapsInTurn = errors.New("only a check takes mishaps in turn")

func countFailures(sys *system.System) (n int) {
	for range sys.Failures() {
		n++
		if n > mostFailures {
			break
		}
	}
	return n
}

// listMishaps returns the mishaps that the job takes in turn, and counts them together with the failures.
func (j Job) listMishaps(sys *system.System) (mishaps []Failure, count int, err error) {
	mishaps, err = system.EachMishap(sys, j.Mishaps)
	count = countFailures(sys) + len(mishaps)
	if err == nil && j.EachFailure && count > mostFailures {
		err = errTooManyFailures
	}
	return mishaps, count, err
}

// addFailures gives each failure its verdicts.
func (r *Result) addFailures(ctx context.Context, whole *system.System, o portfolio.Outcome) {
	for _, failure := range o.Failures {
		properties := r.Job.newResult().Properties
		for i, e := range failure.Evidence {
			r.decide(ctx, &properties[i], whole, e, &o)
		}
		r.Failures = append(r.Failures, FailureResult{failure.Failure, verdictOf(properties), properties})
	}
}

// countDecided adds to the reason for each unknown verdict under how many failures the property holds.
func (r *Result) countDecided(whole *system.System, o portfolio.Outcome) {
	s := whole.Scenario
	noun, failures := "failures", s.LinkFailures+s.BridgeFailures+len(s.FailLinks)+len(s.FailBridges)
	unknown := func(p PropertyResult) bool { return p.Verdict == Unknown }
	if failures == 0 || r.Fault != nil || !slices.ContainsFunc(r.Properties, unknown) {
		return
	}
	if failures > 1 {
		noun = "sets of failures"
	}
	total := max(countFailures(whole), len(o.Failures))
	of := fmt.Sprint(total)
	if total > mostFailures {
		of = fmt.Sprint("more than ", mostFailures)
	}
	for i, e := range o.Evidence {
		if p := &r.Properties[i]; unknown(*p) && !isSometimes(p.Property) {
			p.Reason += fmt.Sprintf("; %d of %s %s decided", e.Decided, of, noun)
		}
	}
}

// Split cuts a check into a part for each failure, or each set of failures that its budgets allow.
// The job's Timeout is for each part.
func (j Job) Split() (*Split, error) {
	j, err := j.completed()
	if err != nil {
		return nil, err
	}
	s := &Split{tally: newTally(j.newResult(), Holds, "there was no failure to check")}
	s.parts = &failureParts{tally: &s.tally}
	return s, j.Scenario.Validate()
}

// failureParts are the parts of a check.
type failureParts struct {
	*tally
	count   int
	engines []string
}

func (f *failureParts) list(ctx context.Context, job Job) (iter.Seq[Part], error) {
	sys, err := Within(ctx, Options{Memory: job.Memory}, func(ctx context.Context, _ Options) (*system.System, error) {
		return system.New(ctx, job.setup())
	})
	_, faulty := errors.AsType[*network.Fault](err)
	switch {
	case faulty || errors.Is(err, network.ErrNoConvergence): // A plain check tells how that comes about.
		f.count = 1
		return slices.Values([]Part{{Number: 1, Name: "power-on", Group: 1}}), nil
	case err != nil:
		return nil, err
	}
	var mishaps []Failure
	if mishaps, f.count, err = job.listMishaps(sys); err != nil {
		return nil, err
	}
	return func(yield func(Part) bool) {
		number := 0
		for failure := range system.FailuresAnd(sys, mishaps) {
			number++
			if !yield(Part{Number: number, Name: failure.Name(job.Topology), Failure: &failure, Group: number}) {
				return
			}
		}
	}, nil
}

func (*failureParts) do(ctx context.Context, job Job, part Part) (Outcome, error) {
	result, err := check(ctx, job, part.Failure)
	return Outcome{Result: result}, err
}

func (f *failureParts) add(part Part, one Outcome) (done bool) {
	r, where := f.sum, ""
	if f.count > 1 {
		where = "for " + part.Name
	}
	f.fold(one.Result, where)
	if one.Engine != "" && one.Engine != "auto" {
		f.engines = append(f.engines, strings.Split(one.Engine, "+")...)
		slices.Sort(f.engines)
		f.engines = slices.Compact(f.engines)
	}
	if r.Job.EachFailure && part.Failure != nil {
		r.Failures = append(r.Failures, FailureResult{*part.Failure, one.Verdict, one.Properties})
	}
	return !r.Job.EachFailure && f.allWitnessed()
}

func (f *failureParts) total(leftOut error) Outcome {
	r := f.close(leftOut, Violated)
	r.Engine = cmp.Or(strings.Join(f.engines, "+"), r.Engine)
	for _, p := range r.Properties {
		if p.Counterexample != nil && f.count > 1 { // Another failure may give a shorter one.
			p.Counterexample.Shortest = false
		}
	}
	return Outcome{Result: r}
}
