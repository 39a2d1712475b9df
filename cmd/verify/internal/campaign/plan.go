package campaign

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/job"
)

// Host is a process that takes part in a campaign. Of its Limits, Workers is how many jobs run at once.
type Host struct {
	job.Host
	// Build is [ThisBuild].
	Build string
	// Warn is told of trouble that does not end the campaign.
	Warn func(format string, args ...any)
}

// Cores returns how many jobs the host can run at once.
func (h Host) Cores() (int, error) {
	return checker.Within(context.Background(), h.Limits,
		func(_ context.Context, completed checker.Options) (int, error) { return completed.Workers, nil })
}

// Plan is a campaign's settings, bound to a host's code.
type Plan struct {
	host   Host
	header header
	// split only does jobs. Each sum has its own.
	split *checker.Split
	// violatedIn maps each property to a job in which this process has seen it violated.
	violatedIn sync.Map
}

// Job is one failure of a check, one network of a sweep, or one block of random runs.
type Job = checker.Part

// Plan checks a description, and finds the code that it names.
func (h Host) Plan(given job.Description) (_ *Plan, err error) {
	// Every process must see the same settings, and JSON changes a name that is not UTF-8.
	var d job.Description
	if err := json.Unmarshal(mustEncode(given), &d); err != nil {
		return nil, err
	}
	p := &Plan{host: h}
	if p.split, err = h.Split(d); err != nil {
		return nil, err
	}
	d.Options, d.Properties = p.split.Job().Machine.Settings, p.split.Job().Properties.Names()
	d.Scenario = p.split.Job().Scenario // The properties may have added to it.
	p.header = newHeader(h.Build, d)
	return p, nil
}

// manifest is what a worker must be told before its first job.
type manifest struct {
	header
	JobTimeout time.Duration `json:"job_timeout"`
}

// Manifest returns the plan as data, for [Host.Join] in another process.
func (p *Plan) Manifest() []byte { return mustEncode(manifest{p.header, p.host.PartTimeout}) }

// Join returns the plan of a manifest. It refuses one from another build.
func (h Host) Join(data []byte) (*Plan, error) {
	var stamp struct{ Build string }
	if json.Unmarshal(data, &stamp) == nil && stamp.Build != h.Build {
		return nil, fmt.Errorf("the campaign is run by build %s, and this is %s; use the same build on every machine", stamp.Build, h.Build)
	}
	var m manifest
	if err := json.Unmarshal(data, &m); err != nil {
		return nil, fmt.Errorf("cannot read the campaign's settings: %w", err)
	}
	h.PartTimeout = m.JobTimeout
	p, err := h.Plan(m.Settings)
	if err == nil && p.header.Campaign != m.Campaign {
		err = errors.New("the campaign's settings mean something else here than to the coordinator")
	}
	return p, err
}

// do runs a job. If ctx ends before the job does, there is no record, and the error is ctx's cause.
func (p *Plan) do(ctx context.Context, job Job) (record Record, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			record, err = p.giveUp(job, "a fault stopped the search"), nil
			record.Fault = &faultRecord{Error: fmt.Sprintf("internal error: %v\n%s", cause, debug.Stack())}
		}
	}()
	for name, earlier := range p.violatedIn.Range {
		if earlier.(int) < job.Number {
			job.Violated = append(job.Violated, name.(string))
		}
	}
	one, err := p.split.Do(ctx, job)
	if ctx.Err() != nil {
		return Record{}, context.Cause(ctx)
	}
	if err != nil {
		return p.stamp(job, Record{}), err
	}
	record = newRecord(one)
	for i, entry := range record.Properties {
		record.Properties[i].Repeat = entry.Verdict == checker.Unknown && slices.Contains(job.Violated, entry.Name)
		if entry.Verdict == checker.Violated && one.Fuzz != nil {
			p.violatedIn.Store(entry.Name, job.Number)
		}
	}
	return p.stamp(job, record), nil
}

// giveUp returns the record of a job that decides nothing.
func (p *Plan) giveUp(job Job, reason string) Record {
	record := Record{States: "0", Stopped: reason}
	for _, name := range p.header.Settings.Properties {
		record.Properties = append(record.Properties, propertyRecord{Name: name, Verdict: checker.Unknown, Reason: reason})
	}
	return p.stamp(job, record)
}

func (p *Plan) stamp(job Job, record Record) Record {
	record.Campaign, record.Job, record.Name = p.header.Campaign, job.Number, job.Name
	return record
}
