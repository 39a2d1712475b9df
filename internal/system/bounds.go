package system

import "github.com/loopfree/loopfree/model"

// SliceBound says what a verdict is limited to if it was reached slice by slice.
func SliceBound(traits model.Traits) string {
	return "one destination at a time" + pick(traits.SliceCaveat == "", "", " ("+traits.SliceCaveat+")")
}

// WithReachBound adds to some bounds what a protocol need not reach, if there is anything.
func WithReachBound(bounds []string, traits model.Traits) []string {
	if traits.Unicast == model.ToRoot {
		return append(bounds, "only the root need be reachable")
	}
	return bounds
}
