package checker

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/fuzzing"
)

// Split cuts a fuzz run into blocks of runs. Its Timeout is not used. It needs a number of Runs: without
// one, a block that hangs could not be told from one that was never due.
func (j FuzzJob) Split() (*Split, error) {
	if j.Runs == 0 {
		return nil, errors.New("to be split into jobs, a fuzz run needs a number of runs, such as --runs 1000000")
	}
	completed, err := j.Completed()
	if err != nil {
		return nil, err
	}
	sum := completed.newFuzzed()
	s := &Split{tally: newTally(sum.Result, NotFound, "there was no run to make")}
	s.parts = &runParts{&s.tally, j, sum}
	return s, nil
}

// runParts are the parts of a fuzz run.
type runParts struct {
	*tally
	fuzz   FuzzJob
	result *Fuzzed
}

// list first plays the earlier failures, which change from day to day and so belong to no part.
func (r *runParts) list(ctx context.Context, _ Job) (iter.Seq[Part], error) {
	const size = fuzzing.RunsPerBlock
	runs, done := r.fuzz.Runs, false
	if len(r.fuzz.Earlier) > 0 {
		played, err := r.fuzz.block(ctx, 0, nil)
		if err != nil {
			return nil, err
		}
		done = r.add(Part{}, Outcome{Result: played.Result, Fuzz: played}) || played.Fault != nil
	}
	return func(yield func(Part) bool) {
		for n := 1; !done && n-1 <= (runs-1)/size; n++ {
			if !yield(Part{Number: n, Name: fmt.Sprintf("runs %d to %d", (n-1)*size+1, min(n*size, runs)), Group: n}) {
				return
			}
		}
	}, nil
}

func (r *runParts) do(ctx context.Context, _ Job, part Part) (Outcome, error) {
	fuzzed, err := r.fuzz.block(ctx, part.Number, part.Violated)
	if err != nil {
		return Outcome{}, err
	}
	return Outcome{Result: fuzzed.Result, Fuzz: fuzzed}, nil
}

// block makes one block of runs, on one core and with no timeout. Block 0 only plays the earlier failures.
func (j FuzzJob) block(ctx context.Context, number int, violated []string) (*Fuzzed, error) {
	options, err := j.Options.completed()
	if err != nil {
		return nil, err
	}
	if number < 0 || number > math.MaxInt/fuzzing.RunsPerBlock-1 {
		return nil, fmt.Errorf("there is no block %d", number)
	}
	j.Workers, j.Timeout = 1, 0
	if number > 0 {
		j.Earlier = nil
	}
	return fuzz(ctx, j, fuzzing.Runs{Block: number, Sharers: options.Workers}, violated)
}

func (r *runParts) add(_ Part, outcome Outcome) (done bool) {
	all, one := r.result, outcome.Fuzz
	if one.Fault != nil && one.Fault.Run != nil {
		all.Failures = append(all.Failures, one.Fault.Run.Trace)
	}
	for i, p := range one.Properties {
		if name := p.Property.Name; p.Verdict == Violated && all.Properties[i].Verdict != Violated {
			all.FoundIn[name] = one.FoundIn[name]
			all.Failures = append(all.Failures, p.Counterexample.Trace)
		}
	}
	r.fold(one.Result, "")
	all.Coverage.add(one.Coverage)
	if r.fuzz.Topology != nil {
		all.Coverage.Networks = 1
	}
	all.FailedLinks = append(all.FailedLinks, one.FailedLinks...)
	all.FailedBridges = append(all.FailedBridges, one.FailedBridges...)
	all.countFailed()
	return r.allWitnessed() && len(all.FoundIn) > 0
}

func (c *Coverage) add(other Coverage) {
	c.Runs += other.Runs
	c.Converged += other.Converged
	c.Overflowed += other.Overflowed
	c.Overlong += other.Overlong
	c.Cut += other.Cut
	c.Replayed += other.Replayed
	c.Networks += other.Networks
	for kind, n := range other.Disturbances {
		c.Disturbances[kind] += n
	}
}

func (r *runParts) total(leftOut error) Outcome {
	all, bounds := r.result, slices.Clone(r.result.Bounds)
	r.close(leftOut, Unknown)
	all.Bounds = bounds // Random runs always have all the races that the job allows.
	for i, p := range all.Properties {
		if p.Verdict == NotFound && all.Coverage.Runs == 0 {
			all.Properties[i].Reason = "there was no run to make"
		}
	}
	all.sumUp()
	return Outcome{Result: all.Result, Fuzz: all}
}
