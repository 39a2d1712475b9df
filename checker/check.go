package checker

import (
	"cmp"
	"context"
	"time"

	"github.com/loopfree/loopfree/checker/internal/limit"
	"github.com/loopfree/loopfree/checker/internal/portfolio"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/crash"
	"github.com/loopfree/loopfree/internal/system"
)

// Check explores every interleaving that the job's scenario allows. The error is for a job that
// makes no sense. Running out of time or memory, and a bug in the protocol or the checker, are in the result.
func Check(ctx context.Context, job Job) (*Result, error) {
	result, err := check(ctx, job, nil)
	if err == nil {
		result.closeUnreached(Violated)
	}
	return result, err
}

// check is [Check] for one part of a whole: the runs in which only one set of failures can happen, if one is given.
func check(ctx context.Context, job Job, only *Failure) (*Result, error) {
	return checkBy(ctx, job, func(ctx context.Context, r *Result, meter *search.Meter) error { return r.search(ctx, meter, only) })
}

// checkBy has a search fill in the job's result, within the job's limits.
func checkBy(ctx context.Context, job Job, fill func(context.Context, *Result, *search.Meter) error) (*Result, error) {
	job, err := job.completed()
	if err != nil {
		return nil, err
	}
	began, meter := time.Now(), job.newMeter()
	ctx, stop := job.watch(ctx, meter)
	defer stop()

	result := job.newResult()
	returned, err := limit.Await(ctx, func() error { return fill(ctx, result, meter) })
	if cause := context.Cause(ctx); crash.Is(cause) {
		err = cause
	}
	if !returned || crash.Is(err) {
		// The search may still be writing to its result, or may have left it half written.
		unknown := job.newResult()
		unknown.States = meter.Found()
		unknown.giveUp(cmp.Or(err, context.Cause(ctx)))
		return unknown.after(began), nil
	}
	if err != nil {
		return nil, err
	}
	return result.after(began), nil
}

// after completes the result of a search that began at some time.
func (r *Result) after(began time.Time) *Result {
	r.conclude()
	r.Elapsed = time.Since(began)
	return r
}

func (r *Result) search(ctx context.Context, meter *search.Meter, only *Failure) error {
	j := r.Job
	whole, err := system.New(ctx, j.setup())
	sys := whole
	if err == nil && only != nil {
		sys, err = system.Under(ctx, whole, *only)
	}
	if err != nil {
		return r.explainFailedStart(ctx, err)
	}
	searching := ctx
	if len(j.Mishaps) > 0 { // There are so many that some may stay undecided, and the loops of the others still need their time.
		var stop func()
		searching, stop = limit.Watch(ctx, j.Timeout*3/4, j.Memory, nil)
		defer stop()
	}
	err = r.searchSystem(searching, meter, whole, sys)
	switch {
	case err != nil || !j.EachFailure || j.effort > 0:
	case only != nil:
		r.addPersistence(ctx, []FailureResult{{Failure: *only, Properties: r.Properties}})
	default:
		r.addPersistence(ctx, r.Failures)
	}
	return err
}

// searchSystem searches sys, which is the whole system or one that is confined to some of its failures.
func (r *Result) searchSystem(ctx context.Context, meter *search.Meter, whole, sys *system.System) (err error) {
	j := r.Job
	request := portfolio.Request{
		Question: search.Question{
			System: sys, Properties: j.duals(), Workers: j.Workers, Memory: j.Memory, Seed: j.Seed, NoReduction: j.NoReduction, Meter: meter,
		},
		Engine: j.Engine, Races: j.addsRaces(), EachFailure: j.EachFailure && sys == whole, Effort: j.effort, UntilWitness: j.UntilViolation,
	}
	if request.EachFailure {
		if request.Mishaps, _, err = j.listMishaps(sys); err != nil {
			return err
		}
	}
	outcome, err := portfolio.Search(ctx, request)
	if err != nil {
		return r.explainFailedStart(ctx, err)
	}
	r.absorb(ctx, whole, outcome)
	r.addInsight(ctx, &outcome)
	if sys == whole && !system.IsMidway(sys) {
		r.countDecided(whole, outcome)
	}
	r.Bounds = j.bounds(r.Searched())
	if outcome.Sliced {
		r.Bounds = append(r.Bounds, system.SliceBound(j.Machine.Traits))
	}
	return nil
}
