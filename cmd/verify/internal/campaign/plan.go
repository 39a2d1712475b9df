package campaign

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"runtime/debug"
	"sync"
	"time"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// Host is what a process brings to a campaign: the code that settings can only name, and its limits.
type Host struct {
	Protocols  model.Catalogue
	Properties invariants.Catalogue
	// Build is [ThisBuild].
	Build string
	// Workers is how many jobs run at once, and Memory is for all of them. Both have defaults.
	Workers int
	Memory  uint64
	// Warn is told of trouble that does not end the campaign.
	Warn func(format string, args ...any)
}

// Cores returns how many jobs the host can run at once.
func (h Host) Cores() (int, error) {
	return checker.Within(context.Background(), checker.Options{Workers: h.Workers, Memory: h.Memory},
		func(_ context.Context, completed checker.Options) (int, error) { return completed.Workers, nil })
}

// Plan is a campaign's settings, bound to a host's code.
type Plan struct {
	host   Host
	header header
	// networkTimeout limits each check of a sweep, and earlier are the failures that a fuzz run plays first.
	networkTimeout time.Duration
	earlier        []*network.Trace
	// job has its defaults filled in, and no topology.
	job  checker.Job
	kind kind
}

// Job is one check of a sweep, or one block of random runs.
type Job struct {
	// Number counts from 1.
	Number  int                `json:"job"`
	Network *topology.Topology `json:"network,omitempty"`
	// graph is the network's in its family. Jobs of one lot go to one shard.
	graph, lot int
}

// kind is what sweeps and fuzz runs do differently.
type kind interface {
	jobs() iter.Seq[Job]
	name(Job) string
	// network returns the one on which a job's traces must be, or nil for any.
	network(Job) *topology.Topology
	run(context.Context, Job) (Record, error)
	newTally() (tally, error)
}

// tally adds up the results of jobs, in their order.
type tally interface {
	// begin does the work that belongs to no job. Like add, it reports whether the campaign ends.
	begin(context.Context) (done bool, err error)
	add(Job, Record, *checker.Result) (done bool)
	outcome(leftOut error, jobs *checker.Jobs) Outcome
}

// Outcome is a campaign's result. Result is the one within Sweep or Fuzz, of which one is set.
// Its time is the sum of the jobs' times.
type Outcome struct {
	*checker.Result
	Sweep *checker.SweepResult
	Fuzz  *checker.Fuzzed
	// Unfinished is set if there are jobs left to do.
	Unfinished bool
}

// newPlan checks settings, and finds the code that they name.
func (h Host) newPlan(given settings, networkTimeout time.Duration) (_ *Plan, err error) {
	// Every process must see the same settings, and JSON changes a name that is not UTF-8.
	var s settings
	if err := json.Unmarshal(mustEncode(given), &s); err != nil {
		return nil, err
	}
	p := &Plan{host: h, networkTimeout: networkTimeout}
	p.job = checker.Job{Scenario: s.Scenario, NoRaces: !s.Races, Options: checker.Options{Workers: h.Workers, Memory: h.Memory, Seed: s.Seed}}
	if p.job.Machine, err = h.Protocols.Configure(s.Protocol, s.Options); err != nil {
		return nil, err
	}
	if p.job.Properties, err = h.Properties.Select(s.Properties...); err != nil {
		return nil, err
	}
	switch {
	case s.Sweep != nil && s.Fuzz == nil:
		p.kind = sweep{p, *s.Sweep}
	case s.Fuzz != nil && s.Sweep == nil:
		p.kind = fuzz{p, *s.Fuzz, new(sync.Map)}
	default:
		return nil, errors.New("the settings are not those of a sweep or of a fuzz run")
	}
	empty, err := p.kind.newTally()
	if err != nil {
		return nil, err
	}
	completed := empty.outcome(nil, new(checker.Jobs)).Job
	p.job.Properties, p.job.Workers, p.job.Memory = completed.Properties, completed.Workers, completed.Memory
	s.Properties = completed.Properties.Names()
	p.header = newHeader(h.Build, s)
	return p, nil
}

// brief is what a worker must be told before its first job.
type brief struct {
	header
	NetworkTimeout time.Duration `json:"network_timeout"`
}

// Brief returns the plan as data, for [Host.Join] in another process.
func (p *Plan) Brief() []byte { return mustEncode(brief{p.header, p.networkTimeout}) }

// Join returns the plan of a brief. It refuses one from another build.
func (h Host) Join(data []byte) (*Plan, error) {
	var stamp struct{ Build string }
	if json.Unmarshal(data, &stamp) == nil && stamp.Build != h.Build {
		return nil, fmt.Errorf("the campaign is run by build %s, and this is %s; use the same build on every machine", stamp.Build, h.Build)
	}
	var b brief
	if err := json.Unmarshal(data, &b); err != nil {
		return nil, fmt.Errorf("cannot read the campaign's settings: %w", err)
	}
	p, err := h.newPlan(b.Settings, b.NetworkTimeout)
	if err == nil && p.header.Campaign != b.Campaign {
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
	record, err = p.kind.run(ctx, job)
	if ctx.Err() != nil {
		return Record{}, context.Cause(ctx)
	}
	return p.stamp(job, record), err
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
	record.Campaign, record.Job, record.Name = p.header.Campaign, job.Number, p.kind.name(job)
	return record
}
