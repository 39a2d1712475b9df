package campaign

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"sync"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model/topology"
)

// fuzz has a job for each block of runs.
type fuzz struct {
	plan *Plan
	fuzzSettings
	// violatedIn maps each property to a job in which this process has seen it violated.
	violatedIn *sync.Map
}

// runsRecord is what a block of random runs adds to a [Record].
type runsRecord struct {
	checker.Coverage
	FoundIn       map[string]int `json:"found_in,omitempty"`
	FailedLinks   []int          `json:"failed_links,omitempty"`
	FailedBridges []int          `json:"failed_bridges,omitempty"`
}

// PlanFuzz returns the plan of a fuzz run, without its timeout.
func (h Host) PlanFuzz(job checker.FuzzJob) (*Plan, error) {
	if _, err := job.NewTally(); err != nil {
		return nil, err
	}
	s := settingsOf(job.Job)
	s.Fuzz = &fuzzSettings{job.Topology, job.Runs, job.MinBridges, job.MaxBridges, job.ShrinkNetwork}
	h.Workers, h.Memory = job.Workers, job.Memory
	p, err := h.newPlan(s, 0)
	if err == nil {
		p.earlier = job.Earlier
	}
	return p, err
}

func (f fuzz) job() checker.FuzzJob {
	job := checker.FuzzJob{
		Job: f.plan.job, Runs: f.Runs, MinBridges: f.MinBridges, MaxBridges: f.MaxBridges, ShrinkNetwork: f.ShrinkNetwork,
		Earlier: f.plan.earlier,
	}
	job.Topology = f.Topology
	return job
}

func (f fuzz) jobs() iter.Seq[Job] {
	return func(yield func(Job) bool) {
		for number := 1; number-1 <= (f.Runs-1)/checker.RunsPerBlock; number++ {
			if !yield(Job{Number: number, lot: number}) {
				return
			}
		}
	}
}

func (f fuzz) network(Job) *topology.Topology {
	if f.ShrinkNetwork {
		return nil
	}
	return f.Topology
}

func (f fuzz) name(job Job) string {
	last := min(job.Number*checker.RunsPerBlock, f.Runs)
	return fmt.Sprintf("runs %d to %d", (job.Number-1)*checker.RunsPerBlock+1, last)
}

func (f fuzz) run(ctx context.Context, job Job) (Record, error) {
	var settled []string
	for name, earlier := range f.violatedIn.Range {
		if earlier.(int) < job.Number {
			settled = append(settled, name.(string))
		}
	}
	fuzzed, err := f.job().FuzzBlock(ctx, job.Number, settled...)
	if err != nil {
		return Record{}, err
	}
	record := newRecord(fuzzed.Result)
	for i, p := range record.Properties {
		record.Properties[i].Repeat = p.Verdict == checker.Unknown && slices.Contains(settled, p.Name)
		if p.Verdict == checker.Violated && ctx.Err() == nil {
			f.violatedIn.Store(p.Name, job.Number)
		}
	}
	record.Runs = &runsRecord{fuzzed.Coverage, fuzzed.FoundIn, fuzzed.FailedLinks, fuzzed.FailedBridges}
	return record, nil
}

func (f fuzz) newTally() (tally, error) {
	t, err := f.job().NewTally()
	return fuzzTally{t, f.job()}, err
}

type fuzzTally struct {
	*checker.FuzzTally
	job checker.FuzzJob
}

// begin plays the earlier failures. They change from day to day, so they are never recorded.
func (t fuzzTally) begin(ctx context.Context) (bool, error) {
	if len(t.job.Earlier) == 0 {
		return false, nil
	}
	played, err := t.job.FuzzBlock(ctx, 0)
	if err != nil {
		return false, err
	}
	return t.Add(played), nil
}

func (t fuzzTally) add(_ Job, record Record, result *checker.Result) bool {
	fuzzed := &checker.Fuzzed{Result: result}
	if runs := record.Runs; runs != nil {
		fuzzed.Coverage, fuzzed.FoundIn, fuzzed.FailedLinks, fuzzed.FailedBridges = runs.Coverage, runs.FoundIn, runs.FailedLinks, runs.FailedBridges
	}
	return t.Add(fuzzed)
}

func (t fuzzTally) outcome(leftOut error, jobs *checker.Jobs) Outcome {
	r := t.Result(leftOut)
	if r.Jobs = jobs; jobs.Shard != "" {
		r.Bounds = append(r.Bounds, "shard "+jobs.Shard+" of the runs")
	}
	return Outcome{Result: r.Result, Fuzz: r}
}
