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
	tally tally
	// done is set once later jobs cannot change the outcome.
	done bool
	// violated says, by property, that the first counterexample is in hand.
	violated      []bool
	seconds       float64
	jobs          checker.Jobs
	missingShards map[Shard]bool
}

func (p *Plan) newSum(ctx context.Context, s *store, shard Shard) (*sum, error) {
	t, err := p.kind.newTally()
	if err != nil {
		return nil, err
	}
	done, err := t.begin(ctx)
	return &sum{
		plan: p, store: s, tally: t, done: done, violated: make([]bool, len(p.job.Properties)),
		jobs: checker.Jobs{Shard: shard.String(), Build: s.header.Build}, missingShards: map[Shard]bool{},
	}, err
}

func (s *sum) take(ctx context.Context, job Job) error {
	record, found, err := s.store.get(job.Number)
	switch name := s.plan.kind.name(job); {
	case err != nil:
		return err
	case !found:
		s.miss(job, name)
	case record.Name != name:
		return fmt.Errorf("%s: job %d is %s, but should be %s", s.store.records[job.Number].journal.Path, job.Number, record.Name, name)
	default:
		s.jobs.Recorded, s.seconds = s.jobs.Recorded+1, s.seconds+record.Seconds
		s.done = s.tally.add(job, record, s.revive(ctx, job, record))
	}
	return nil
}

func (s *sum) miss(job Job, name string) {
	const mostNamed = 1000
	if s.jobs.Missing++; s.jobs.Missing <= mostNamed {
		s.jobs.FirstMissing = append(s.jobs.FirstMissing, checker.MissingJob{Number: job.Number, Name: name})
	}
	if len(s.store.shardCounts) == 1 && s.jobs.Shard == "" {
		for count := range s.store.shardCounts {
			s.missingShards[shardOf(job, count)] = true
		}
	}
}

// revive turns a record into a result. The runs that a report will tell are played again.
func (s *sum) revive(ctx context.Context, job Job, record Record) *checker.Result {
	ctx = context.WithoutCancel(ctx) // What was found is reported even after an interrupt.
	one, counterexamples := s.plan.job, make([]*checker.Counterexample, len(record.Properties))
	one.Topology = job.Network
	for i, entry := range record.Properties {
		if entry.Verdict != checker.Violated || s.violated[i] {
			continue
		}
		var err error
		if counterexamples[i], err = s.plan.counterexample(ctx, job, entry); err != nil {
			reason := fmt.Sprintf("the recorded counterexample does not replay: %v", err)
			s.plan.host.Warn("job %d, %s: %s", job.Number, entry.Name, reason)
			record.Properties[i] = propertyRecord{Verdict: checker.Unknown, Reason: reason}
		}
		s.violated[i] = err == nil
	}
	result := record.result(one)
	for i, c := range counterexamples {
		result.Properties[i].Counterexample = c
	}
	if record.Fault != nil {
		result.Fault.Run = s.plan.faultRun(ctx, job, record.Fault)
	}
	return result
}

// outcome ends the sum. Stopped is why the campaign ended before its jobs did, if it did.
func (s *sum) outcome(stopped error) Outcome {
	byIndex := func(a, b Shard) int { return a.Index - b.Index }
	for _, shard := range slices.SortedFunc(maps.Keys(s.missingShards), byIndex) {
		s.jobs.MissingShards = append(s.jobs.MissingShards, shard.String())
	}
	var leftOut error
	if s.jobs.Missing > 0 || s.jobs.Uncounted {
		leftOut = cmp.Or(stopped, errMissing)
	}
	o := s.tally.outcome(leftOut, &s.jobs)
	o.Elapsed, o.Unfinished = time.Duration(s.seconds*float64(time.Second)), leftOut != nil
	return o
}

var errMissing = errors.New("some jobs are missing")
