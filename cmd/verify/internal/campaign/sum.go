package campaign

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/loopfree/loopfree/checker"
)

// sum takes in every job of a shard in order, and adds up those that have a record.
type sum struct {
	plan  *Plan
	store *store
	split *checker.Split
	// done is set once later jobs cannot change the outcome.
	done bool
	// witnessed says, by property, that the counterexample or example for the report is in hand.
	witnessed     []bool
	seconds       float64
	jobs          checker.Jobs
	missingShards map[Shard]bool
}

func (p *Plan) newSum(s *store, shard Shard) (*sum, error) {
	split, err := p.host.Split(p.header.Settings)
	return &sum{
		plan: p, store: s, split: split, witnessed: make([]bool, len(p.header.Settings.Properties)),
		jobs: checker.Jobs{Shard: shard.String(), Build: s.header.Build}, missingShards: map[Shard]bool{},
	}, err
}

func (s *sum) take(ctx context.Context, job Job) error {
	record, found, err := s.store.get(job.Number)
	switch {
	case err != nil:
		return err
	case !found:
		s.miss(job)
	case record.Name != job.Name:
		return fmt.Errorf("%s: job %d is %s, but should be %s", s.store.records[job.Number].Journal.Path, job.Number, record.Name, job.Name)
	default:
		s.jobs.Recorded++
		s.seconds += record.Seconds
		s.done = s.split.Add(job, s.load(ctx, job, record))
	}
	return nil
}

func (s *sum) miss(job Job) {
	const mostNamed = 1000
	s.jobs.Missing++
	if s.jobs.Missing <= mostNamed {
		s.jobs.FirstMissing = append(s.jobs.FirstMissing, checker.MissingJob{Number: job.Number, Name: job.Name})
	}
	if len(s.store.shardCounts) == 1 && s.jobs.Shard == "" {
		for count := range s.store.shardCounts {
			s.missingShards[shardOf(job, count)] = true
		}
	}
}

// load turns a record into an outcome. The runs that a report will tell are played again.
func (s *sum) load(ctx context.Context, job Job, record Record) checker.Outcome {
	ctx = context.WithoutCancel(ctx) // What was found is reported even after an interrupt.
	one, confirmed := s.split.Job(), make([]checker.PropertyResult, len(record.Properties))
	for i, entry := range record.Properties {
		var err error
		if confirmed[i], err = s.confirm(ctx, job, i, entry); err != nil {
			s.plan.host.Warn("job %d, %s: %v", job.Number, entry.Name, err)
			record.Properties[i] = propertyRecord{Verdict: checker.Unknown, Reason: err.Error()}
		}
	}
	result := record.outcome(one)
	for i, p := range confirmed {
		result.Properties[i].Counterexample, result.Properties[i].Example = p.Counterexample, p.Example
	}
	if record.Fault != nil {
		result.Fault.Run = s.plan.faultRun(ctx, job, record.Fault)
	}
	return result
}

// confirm is [Plan.confirm] for the witnesses that a report needs.
func (s *sum) confirm(ctx context.Context, job Job, property int, entry propertyRecord) (confirmed checker.PropertyResult, err error) {
	noun, _ := entry.witness()
	switch {
	case !s.plan.fitsScope(entry):
		return confirmed, errOtherScope
	case noun == "" || s.witnessed[property]:
		return confirmed, nil
	}
	if confirmed, err = s.plan.confirm(ctx, job, entry); err != nil {
		return confirmed, fmt.Errorf("the recorded %s does not replay: %w", noun, err)
	}
	s.witnessed[property] = !s.split.Job().EachFailure // That has a row for each.
	return confirmed, nil
}

// outcome ends the sum. Stopped is why the campaign ended before its jobs did, if it did.
func (s *sum) outcome(stopped error) checker.Outcome {
	byIndex := func(a, b Shard) int { return a.Index - b.Index }
	for _, shard := range slices.SortedFunc(maps.Keys(s.missingShards), byIndex) {
		s.jobs.MissingShards = append(s.jobs.MissingShards, shard.String())
	}
	var leftOut error
	if s.jobs.Unfinished() {
		leftOut = cmp.Or(stopped, errMissing)
	}
	o := s.split.Total(leftOut)
	o.Elapsed, o.Jobs = time.Duration(s.seconds*float64(time.Second)), &s.jobs
	if s.jobs.Shard != "" {
		leaveUnreachedOpen(o.Result)
	}
	// The released results of sweeps and fuzz runs have a field of their own.
	if o.Sweep != nil {
		o.Sweep.Jobs = o.Jobs
	}
	if o.Fuzz != nil {
		o.Fuzz.Jobs = o.Jobs
	}
	switch shard := "shard " + s.jobs.Shard + " of "; {
	case s.jobs.Shard == "":
	case o.Sweep != nil:
		o.Bounds[0] = shard + o.Bounds[0]
	case o.Fuzz != nil:
		o.Bounds = append(o.Bounds, shard+"the runs")
	default:
		o.Bounds = append(o.Bounds, shard+"the failures")
	}
	return o
}

var errMissing = errors.New("some jobs are missing")
