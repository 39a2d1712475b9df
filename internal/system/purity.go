package system

import (
	"hash/maphash"
	"slices"

	"github.com/loopfree/loopfree/internal/plain"
	"github.com/loopfree/loopfree/model"
)

const (
	// Go begins a range over a small map at one of eight places, so the rarer order of two entries
	// comes up once in eight runs. So many runs miss it once in 26 million times.
	runsAgainstMaps = 128
	// A fresh copy of the arguments has its maps laid out anew.
	runsPerCopy = 4
	// Where most steps are new, as in a walk or a simulation, all those runs would make the work fifty
	// times as long. So they go to the first steps, up to so many bytes of states. A megabyte takes about a second.
	checkedInWalk, checkedInSimulation, checkedInSearch = 1 << 18, 1 << 20, 2 << 20
	// Two runs of each step triple the cost of a simulation or a walk. It is the same code on a
	// network of any size.
	largestRunTwice = 32
	// A walk that does not run each new step twice does so with the first so many, and then with one in so many.
	runTwiceInWalk = 128
)

// forwardCall is a frame that a data plane is asked about.
type forwardCall struct {
	view  *model.View
	frame model.Frame
	in    model.Port
}

// mayUseMapOrder reports whether the protocol's answers must be tried against the order of maps.
func (sys *System) mayUseMapOrder() bool { return !sys.Sampling && !sys.Machine.IsDeterministic() }

// runs says how often a new step or view is run to see that it is pure. With 1, it is not checked.
func (sys *System) runs() int {
	switch {
	case sys.live != nil:
		return 1
	case sys.mayUseMapOrder() && sys.checkedBytes.Load() < pick[int64](sys.walking, checkedInWalk, checkedInSearch):
		return runsAgainstMaps
	case sys.walking && (len(sys.Bridges) > largestRunTwice || sys.Machine.IsDeterministic()):
		n := len(sys.store.transitions.all())
		return pick(n < runTwiceInWalk || n%runTwiceInWalk == 0, 2, 1)
	}
	return 2
}

var hashSeed = maphash.MakeSeed()

// repeat calls a protocol's code so many times, and reports the first impurity. It passes copies, so
// code that is not pure does no harm to shared values.
func repeat[A, R any](sys *System, bridge, runs int, arguments A, call func(model.Bridge, A) (R, error), mutated, varied string) (r R, err error) {
	if runs == 1 {
		return call(sys.Bridges[bridge], arguments)
	}
	self, copied := sys.Bridges[bridge], model.Clone(arguments)
	self.Ports = slices.Clone(self.Ports)
	before := plain.Key(&copied)
	r, err = call(self, copied)
	if err != nil {
		return r, err
	}
	if !plain.Matches(&copied, before) || !slices.Equal(self.Ports, sys.Bridges[bridge].Ports) {
		return r, &Fault{sys.Name(bridge), mutated}
	}
	// The copies of a system meet the same calls again, and need not pay for them again.
	var digest uint64
	if runs > 2 {
		digest = maphash.String(hashSeed, plain.Key(self)+before)
		if _, checked := sys.pureCalls.Load(digest); checked {
			runs = 2
		}
	}
	first := plain.Key(r)
	for run := 1; run < runs; run++ {
		if run%runsPerCopy == 0 {
			copied = model.Clone(arguments)
		}
		again, err := call(self, copied)
		if err != nil {
			return r, err
		}
		if !plain.Matches(again, first) {
			return r, &Fault{sys.Name(bridge), varied + rangeHint}
		}
	}
	if runs > 2 {
		sys.pureCalls.Store(digest, nil)
		const perCall = 64
		sys.checkedBytes.Add(int64(perCall + len(before) + len(first)))
	}
	return r, nil
}

const rangeHint = "; if it ranges over a map, sort the keys first"

// reactChecked is react, with a check that the step is pure.
func (sys *System) reactChecked(bridge, runs int, from *node, in input) (_ reaction, err error) {
	defer sys.guard(bridge, &err)
	type arguments struct {
		from *node
		in   input
	}
	step := func(self model.Bridge, a arguments) (reaction, error) { return sys.react(bridge, self, a.from, a.in) }
	return repeat(sys, bridge, runs, arguments{from, in}, step,
		"changed its input; a step must copy what it changes (see model.Clone)", "answered the same event differently the second time")
}

// checkForwarding panics with a [*Fault] unless a data plane always forwards a frame in the same way.
func (sys *System) checkForwarding(bridge int, q forwardCall) {
	if sys.runs() <= 2 {
		return
	}
	if _, checked := sys.store.pureForwards.Load(q); checked {
		return
	}
	type arguments struct {
		plane model.DataPlane
		frame model.Frame
		in    model.Port
	}
	forward := func(_ model.Bridge, a arguments) (model.Decision, error) { return a.plane.Forward(a.frame, a.in), nil }
	_, err := repeat(sys, bridge, runsAgainstMaps, arguments{q.view.Plane, q.frame, q.in}, forward,
		"changed its data plane in Forward", "forwarded one frame in two different ways")
	if err != nil {
		panic(err)
	}
	sys.store.pureForwards.Store(q, nil)
}
