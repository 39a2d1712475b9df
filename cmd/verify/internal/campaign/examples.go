package campaign

import (
	"errors"
	"slices"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/invariants"
)

// isOfSomeState reports whether a recorded verdict is one that only a property of some state can have.
func (p propertyRecord) isOfSomeState() bool {
	return p.Unreached && p.Verdict == checker.NotFound || len(p.Example) > 0 && p.Verdict == checker.Holds
}

func (p *Plan) isOfSomeState(property string) bool {
	return slices.ContainsFunc(p.split.Job().Properties, func(q invariants.Property) bool {
		return q.Name == property && q.Scope == invariants.SomeState
	})
}

var errOtherScope = errors.New("the verdict is for a property of another scope")

// fitsScope reports whether a recorded verdict means to this build what it meant to the one that gave it.
func (p *Plan) fitsScope(entry propertyRecord) bool {
	return entry.Verdict == checker.Unknown || entry.isOfSomeState() == p.isOfSomeState(entry.Name)
}

func (r Record) examples() (n int) {
	for _, p := range r.Properties {
		if len(p.Example) > 0 {
			n++
		}
	}
	return n
}

// leaveUnreachedOpen is for the result of one shard. What that does not reach, another may.
func leaveUnreachedOpen(r *checker.Result) {
	for i, p := range r.Properties {
		if p.Property.Scope == invariants.SomeState && p.Verdict == checker.Violated {
			r.Properties[i] = checker.PropertyResult{Property: p.Property, Verdict: checker.Unknown, Reason: "this shard does not reach it, but another may"}
		}
	}
	violated := func(p checker.PropertyResult) bool { return p.Verdict == checker.Violated }
	if r.Verdict == checker.Violated && !slices.ContainsFunc(r.Properties, violated) {
		r.Verdict = checker.Unknown
	}
}
