package campaign

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/job"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
)

// Record is the result of one job, as it is stored and sent.
type Record struct {
	// Campaign is that of the [header].
	Campaign   string           `json:"campaign"`
	Job        int              `json:"job"`
	Name       string           `json:"name"`
	Properties []propertyRecord `json:"properties"`
	States     string           `json:"states"`
	Seconds    float64          `json:"seconds"`
	// Bounds holds those beyond the scenario's.
	Bounds []string `json:"bounds,omitempty"`
	// Engine is not set for random runs.
	Engine  string `json:"engine,omitempty"`
	Stopped string `json:"stopped,omitempty"`
	// Limit is the text of the one of [limits] that Stopped stands for, unless that is all of Stopped.
	Limit string       `json:"limit,omitempty"`
	Fault *faultRecord `json:"fault,omitempty"`
	Runs  *runsRecord  `json:"runs,omitempty"`
	// NeverOccurred may be absent, and then the sum of the records names nothing.
	NeverOccurred []string `json:"never_occurred,omitempty"`
}

type propertyRecord struct {
	Name        string              `json:"name"`
	Verdict     checker.Verdict     `json:"verdict"`
	Vacuous     bool                `json:"vacuous,omitempty"`
	Reason      string              `json:"reason,omitempty"`
	Races       checker.Races       `json:"races,omitempty"`
	Shortest    bool                `json:"shortest,omitempty"`
	Cut         bool                `json:"cut,omitempty"`
	Persistence checker.Persistence `json:"persistence,omitempty"`
	// Repeat is set for an unknown that an earlier job's violation makes moot.
	Repeat bool `json:"repeat,omitempty"`
	// Trace is left unread until it is needed, and then read as any trace is, whatever its version.
	Trace json.RawMessage `json:"trace,omitempty"`
	// A property of some state holds with an Example, which is a trace, or is not found and Unreached.
	Example   json.RawMessage `json:"example,omitempty"`
	Unreached bool            `json:"unreached,omitempty"`
}

type faultRecord struct {
	Error string          `json:"error"`
	Trace json.RawMessage `json:"trace,omitempty"`
}

// runsRecord is what a block of random runs adds to a [Record].
type runsRecord struct {
	checker.Coverage
	FoundIn       map[string]int `json:"found_in,omitempty"`
	FailedLinks   []int          `json:"failed_links,omitempty"`
	FailedBridges []int          `json:"failed_bridges,omitempty"`
}

func newRecord(r checker.Outcome) Record {
	record := Record{States: r.States.String(), Seconds: r.Elapsed.Seconds(), NeverOccurred: r.NeverOccurred}
	if f := r.Fuzz; f != nil {
		record.Runs = &runsRecord{f.Coverage, f.FoundIn, f.FailedLinks, f.FailedBridges}
	} else {
		record.Engine = r.Engine
	}
	racing := r.Job.Scenario
	racing.AnyHellos = true
	for _, bound := range r.Bounds {
		if !slices.Contains(r.Job.Scenario.Bounds(), bound) && !slices.Contains(racing.Bounds(), bound) {
			record.Bounds = append(record.Bounds, bound)
		}
	}
	for _, p := range r.Properties {
		entry := propertyRecord{Name: p.Property.Name, Verdict: p.Verdict, Vacuous: p.Vacuous, Reason: p.Reason, Races: p.Races, Cut: p.Cut}
		entry.Persistence = p.Persistence
		if c := p.Counterexample; c != nil {
			entry.Shortest, entry.Trace = c.Shortest, encodeRun(c.Run)
		}
		entry.Example, entry.Unreached = encodeRun(p.Example), p.Verdict == checker.NotFound && p.Property.Scope == invariants.SomeState
		record.Properties = append(record.Properties, entry)
	}
	if r.Stopped != nil {
		record.Stopped = r.Stopped.Error()
	}
	for _, limit := range limits {
		if errors.Is(r.Stopped, limit) && record.Stopped != limit.Error() {
			record.Limit = limit.Error()
		}
	}
	if r.Fault != nil {
		record.Fault = &faultRecord{r.Fault.Err.Error(), encodeRun(r.Fault.Run)}
	}
	return record
}

func encodeRun(run *network.Run) json.RawMessage {
	if run == nil {
		return nil
	}
	return mustEncode(run.Trace)
}

// validate refuses a record that no job of these settings could have given.
func (r Record) validate(s job.Description) error {
	passed := checker.Holds
	if s.Fuzz != nil {
		passed = checker.NotFound
	}
	switch {
	case r.Job < 1:
		return errors.New("it has no job number")
	case r.States == "" || strings.Trim(r.States, "0123456789") != "":
		return fmt.Errorf("%q is not a number of states", r.States)
	case !slices.EqualFunc(r.Properties, s.Properties, func(p propertyRecord, name string) bool { return p.Name == name }):
		return errors.New("its properties are not the campaign's")
	}
	for _, p := range r.Properties {
		if p.Verdict != passed && p.Verdict != checker.Violated && p.Verdict != checker.Unknown && !p.isOfSomeState() {
			return fmt.Errorf("%q is not a verdict", p.Verdict)
		}
		// Only results that were made without races may be silent about them.
		known := slices.Contains([]checker.Races{checker.RacesSearched, checker.RacesSampled, checker.RacesNone}, p.Races)
		if !known && (p.Races != "" || s.Races && p.Verdict == checker.Holds && len(p.Example) == 0) {
			return fmt.Errorf("%q does not say how far races were searched", p.Races)
		}
		if p.Repeat && (s.Fuzz == nil || p.Verdict != checker.Unknown) {
			return errors.New("only an unknown of a fuzz run can be a repeat")
		}
	}
	return nil
}

func (r Record) count(verdict checker.Verdict) (n int) {
	for _, p := range r.Properties {
		if p.Verdict == verdict {
			n++
		}
	}
	return n
}

// contradiction returns a property that passes in one record of a job and is violated in the other.
func (r Record) contradiction(other Record) (property string) {
	for i, p := range r.Properties {
		if q := other.Properties[i]; p.Verdict != q.Verdict && p.Verdict != checker.Unknown && q.Verdict != checker.Unknown {
			return p.Name
		}
	}
	return ""
}

// outranks reports whether a record says more than another of the same job. No finding is ever
// given up. Of two that say as little, the newer reason for that is the one to act on.
func (r Record) outranks(other Record) bool {
	worth := func(r Record) []int {
		faults := 0
		if r.Fault != nil {
			faults = 1
		}
		return []int{faults, r.count(checker.Violated), r.examples(), -r.count(checker.Unknown)}
	}
	order := slices.Compare(worth(r), worth(other))
	return order > 0 || order == 0 && r.undecided() && r.Stopped != other.Stopped
}

// outcome returns a valid record as a job's outcome, without its traces.
func (r Record) outcome(job checker.Job) checker.Outcome {
	result := &checker.Result{Job: job, Verdict: r.verdict(), Bounds: r.Bounds, Engine: r.Engine, States: new(big.Int), NeverOccurred: r.NeverOccurred}
	result.States.SetString(r.States, 10)
	for i, p := range r.Properties {
		result.Properties = append(result.Properties, checker.PropertyResult{
			Property: job.Properties[i], Verdict: p.Verdict, Vacuous: p.Vacuous, Reason: p.Reason, Races: p.Races, Cut: p.Cut, Persistence: p.Persistence,
		})
	}
	if r.Stopped != "" {
		result.Stopped = stopError{r.Stopped, cmp.Or(r.Limit, r.Stopped)}
	}
	if r.Fault != nil {
		result.Fault = &checker.Fault{Err: errors.New(r.Fault.Error)}
	}
	runs := cmp.Or(r.Runs, new(runsRecord))
	return checker.Outcome{Result: result, Fuzz: &checker.Fuzzed{
		Result: result, Coverage: runs.Coverage, FoundIn: runs.FoundIn, FailedLinks: runs.FailedLinks, FailedBridges: runs.FailedBridges,
	}}
}

// undecided reports whether doing the job again could tell more.
func (r Record) undecided() bool {
	return r.Fault == nil && slices.ContainsFunc(r.Properties, func(p propertyRecord) bool { return p.Verdict == checker.Unknown && !p.Repeat })
}

func (r Record) verdict() checker.Verdict {
	switch {
	case slices.ContainsFunc(r.Properties, func(p propertyRecord) bool { return p.Verdict == checker.Violated || p.Repeat }):
		return checker.Violated
	case r.count(checker.Unknown) > 0:
		return checker.Unknown
	}
	return r.Properties[0].Verdict
}

// limits are the reasons to stop that keep their identity in a record.
var limits = []error{checker.ErrTimeout, checker.ErrMemory, checker.ErrInterrupted}

// stopError is why a recorded job stopped.
type stopError struct{ text, limit string }

func (e stopError) Error() string { return e.text }

func (e stopError) Is(target error) bool {
	return slices.Contains(limits, target) && target.Error() == e.limit
}
