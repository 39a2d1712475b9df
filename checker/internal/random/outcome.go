package random

import (
	"cmp"
	"maps"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
)

// Outcome is what walks have found.
type Outcome struct {
	Coverage
	// Findings has an entry for each property.
	Findings []Finding
	// Fault is a bug in code, reached in FaultSystem by FaultPath. If FaultSystem is nil, it is a
	// worker's panic, or the error of [Campaign.System] for the batch numbered Batches.
	Fault       error
	FaultSystem *system.System
	FaultPath   []system.Action
}

// NewOutcome returns the outcome of no runs.
func NewOutcome(properties int) *Outcome {
	return &Outcome{Findings: make([]Finding, properties), Coverage: Coverage{Failed: map[system.Action]bool{}}}
}

// Finding is what walks have found for one property.
type Finding struct {
	search.Finding
	// System is the witness's system, and Limit is that of its violation.
	System *system.System
	Limit  string
	// Run numbers the run that found the witness, from 1. Steps had been taken by its end.
	Run   int
	Steps uint64
}

// Coverage counts what walks have done.
type Coverage struct {
	// Sliced counts those of the runs that were of one slice.
	Batches, Runs, Sliced int
	// Converged counts the runs that ended converged. The others count those that ended early.
	Converged, Overflowed, Overlong, Cut int
	Steps                                uint64
	// Disturbances counts by kind, and Failed holds the failures of links and bridges that were tried.
	Disturbances [actionKinds]int
	Failed       map[system.Action]bool
	// work is as in [search.Answer]. Unlike the rest, it depends on which worker made which batch.
	work uint64
}

func (c *Coverage) addRun(p *player) {
	c.Runs, c.Steps = c.Runs+1, c.Steps+uint64(len(p.path))
	if p.origin.Slice != nil {
		c.Sliced++
	}
	switch p.status {
	case converged:
		c.Converged++
	case overflowed:
		c.Overflowed++
	case overlong:
		c.Overlong++
	case cut:
		c.Cut++
	}
	for _, a := range p.path[:min(p.lastDisturbance, len(p.path))] {
		if a.Kind.Disturbs() {
			c.Disturbances[a.Kind]++
		}
		if a.Kind == system.FailLink || a.Kind == system.FailBridge {
			c.Failed[a] = true
		}
	}
}

// Add takes in what later runs found.
func (o *Outcome) Add(batch *Outcome) {
	for i, f := range batch.Findings {
		mine := &o.Findings[i]
		if mine.Witness == nil && f.Witness != nil {
			mine.Witness, mine.System, mine.Limit = f.Witness, f.System, f.Limit
			mine.Run, mine.Steps = o.Runs+f.Run, o.Steps+f.Steps
		}
		mine.Arose, mine.Doubt = mine.Arose || f.Arose, cmp.Or(mine.Doubt, f.Doubt)
	}
	if o.Fault == nil {
		o.Fault, o.FaultSystem, o.FaultPath = batch.Fault, batch.FaultSystem, batch.FaultPath
	}
	if batch.Runs > 0 {
		o.Batches++
	}
	o.Runs, o.Sliced, o.Steps, o.work = o.Runs+batch.Runs, o.Sliced+batch.Sliced, o.Steps+batch.Steps, o.work+batch.work
	o.Converged, o.Overflowed, o.Overlong = o.Converged+batch.Converged, o.Overflowed+batch.Overflowed, o.Overlong+batch.Overlong
	o.Cut += batch.Cut
	for kind, n := range batch.Disturbances {
		o.Disturbances[kind] += n
	}
	maps.Copy(o.Failed, batch.Failed)
}

// Violations counts the properties that have a witness.
func (o *Outcome) Violations() (n int) {
	for _, f := range o.Findings {
		if f.Witness != nil {
			n++
		}
	}
	return n
}
