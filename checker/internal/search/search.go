// Package search holds what the engines share: the [Question] and the [Answer], the [Task] that keeps
// a search within its budget, and the checking of states ([Monitor]) and runs ([Judge]) against properties.
package search

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"
	"sync/atomic"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// Engine answers a question. When the context ends, it returns what it has.
type Engine func(context.Context, Question) Answer

// Question asks whether properties hold in a system.
type Question struct {
	System     *system.System
	Properties invariants.Catalogue
	Workers    int
	// MaxStates, if set, ends the search with [ErrStateBudget] after about that many states.
	MaxStates uint64
	// NoReduction forbids an engine to leave out steps that it knows to be redundant.
	NoReduction bool
	// Seed drives an engine that chooses at random.
	Seed uint64
	// More, if set, is called at MaxStates with what is known so far. It returns a larger budget, or
	// zero to end the search. It may block, which is how engines take turns without losing work.
	More func(Answer) uint64
	// OneOfMany says that dozens of searches may wait in More at once, so each should hold little there.
	OneOfMany bool
	// Memory is the limit of the process in bytes, or zero. It tells an engine when to tidy up.
	Memory uint64
	Meter  *Meter
}

// BudgetSpent reports whether so much work reaches MaxStates.
func (q *Question) BudgetSpent(work uint64) bool { return q.MaxStates > 0 && work >= q.MaxStates }

// Extend asks for a larger budget, and reports whether it got one.
func (q *Question) Extend(soFar Answer) bool {
	if q.More == nil {
		return false
	}
	budget := q.More(soFar)
	q.MaxStates = max(q.MaxStates, budget)
	return budget > 0
}

// ErrStateBudget says that a search reached [Question.MaxStates].
var ErrStateBudget = errors.New("the search reached its budget of states")

// Meter is how a running search shows its progress.
type Meter struct {
	States, Depth atomic.Int64
	// Violations counts the properties that are known to be violated.
	Violations atomic.Int64
	// Sought names the properties whose witness is an example, and so no violation.
	Sought []string
	// SeekingCycles is set while the states that were found are searched for fair cycles.
	SeekingCycles atomic.Bool

	// inSets counts the states that the symbolic engine has found, which may not fit 64 bits.
	inSets atomic.Pointer[big.Int]
}

// ViolationsAmong counts those of some properties, each with a witness, that are not Sought.
func (m *Meter) ViolationsAmong(witnessed ...invariants.Property) (n int64) {
	for _, property := range witnessed {
		if !slices.Contains(m.Sought, property.Name) {
			n++
		}
	}
	return n
}

// AddInSets counts states that were found as sets, apart from States.
func (m *Meter) AddInSets(states *big.Int) {
	for {
		old := m.inSets.Load()
		if m.inSets.CompareAndSwap(old, new(big.Int).Add(cmp.Or(old, new(big.Int)), states)) {
			return
		}
	}
}

// Found returns the larger of the two counts, since two engines may have found the same states.
func (m *Meter) Found() *big.Int {
	found := big.NewInt(m.States.Load())
	if inSets := m.inSets.Load(); inSets != nil && inSets.Cmp(found) > 0 {
		found.Set(inSets)
	}
	return found
}

// Answer is what an engine found.
type Answer struct {
	// Findings has an entry for each property.
	Findings []Finding
	States   *big.Int
	// Depth says that every state within fewer steps than this has been checked.
	Depth int
	// Stopped is why the search gave up, if it did. It is the context's cause or an engine's limit.
	Stopped error
	// Overflowed is set if some step was not followed because a queue passed its cap.
	Overflowed bool
	// Work is about how many states the explicit engine would have handled in the same time.
	Work uint64
	// Copy is the system that the engine has interned its values into, if that is not the question's.
	Copy *system.System
	// Fault, if set, ends the search. FaultPath is the way to it.
	Fault     error
	FaultPath []system.Action
}

// Finding is what an engine found for one property.
type Finding struct {
	// Witness is a run that violates the property, or nil.
	Witness *Witness
	// Exhausted is set if everything that could violate the property has been looked at.
	Exhausted bool
	// Arose is set if the property's situation came up.
	Arose bool
	// Doubt describes a doubtful violation that no run confirmed.
	Doubt string
	// Cut is set if some run was cut at a bound on rounds or depth, or at a constraint. Unfinished is set for a property
	// of fair runs if such a run had yet to reach its goal, which leaves the property undecided.
	Cut, Unfinished bool
	// Unproved says why the engine has given the property up, or refuses it.
	Unproved string

	// The rest comes from an engine that looks at more states than can be reached.

	// Suspected says that one of those states violates the property.
	Suspected bool
	// MayArise is set if the property's situation came up in one of them.
	MayArise bool
}

// Witness is a run from the first state.
type Witness struct {
	Actions []system.Action
	// RepeatFrom is as in [system.Trace].
	RepeatFrom int
}
