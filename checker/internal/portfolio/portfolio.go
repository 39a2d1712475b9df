// Package portfolio splits a question into parts, and lets the engines take turns on them.
package portfolio

import (
	"cmp"
	"context"
	"errors"
	"math/big"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/model/network"
)

// Names lists the engines that can be asked for. The first stands for all of them.
func Names() []string { return []string{"auto", "explicit", "symbolic"} }

// Outcome is what all engines together have found in all parts.
type Outcome struct {
	// Evidence has an entry for each property.
	Evidence []Evidence
	// Sliced is set if some property was searched one destination at a time.
	Sliced bool
	// States is the sum over the parts, and Counters names the engines that found them.
	States   *big.Int
	Counters []string
	// Stopped is why some part was given up, if one was.
	Stopped error
	// Fault is a bug in code. FaultSystem is nil if it is met at power-on.
	Fault       error
	FaultSystem *network.System
	FaultPath   []network.Action
}

// Evidence is what has been found for one property.
type Evidence struct {
	search.Finding
	// System is that of the witness, which is the shortest of any part's.
	System     *network.System
	Shortest   bool
	Overflowed bool
	// Engines names those that found the witness, or else that exhausted the parts.
	Engines []string
}

// Search answers a question with one of [Names]. When the context ends, it returns what it has.
func Search(ctx context.Context, engine string, q search.Question) Outcome {
	p := newPlan(engine, q)
	p.search(ctx)
	o := Outcome{Sliced: len(p.sliceable) > 0, States: new(big.Int)}
	for i := range q.Properties {
		o.Evidence = append(o.Evidence, p.evidence(i))
	}
	for _, part := range p.parts {
		o.States.Add(o.States, part.states)
		if part.countedBy != "" {
			o.Counters = append(o.Counters, part.countedBy)
		}
		switch {
		case errors.Is(part.fault, network.ErrTooManyValues):
			o.Stopped = part.fault
		case part.fault != nil && o.Fault == nil:
			o.Fault, o.FaultSystem, o.FaultPath = part.fault, part.sys, part.faultPath
		default:
			o.Stopped = cmp.Or(part.whyStopped(), o.Stopped)
		}
	}
	return o
}
