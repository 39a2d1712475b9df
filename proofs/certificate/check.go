package certificate

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"reflect"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

// Report is the outcome of checking a certificate.
type Report struct {
	Claim
	Machine *model.Machine
	// Rejection says why the certificate proves nothing. It is empty if it was accepted.
	Rejection string
	// Covered lists the properties that are proved, and Uncovered the claim's others.
	Covered, Uncovered []string
	// Vacuous holds the reason for each covered property whose situation never arises, or for
	// which the bounds promise failures that cannot happen.
	Vacuous map[string]string
	// Bounds lists what the proof is limited to.
	Bounds []string
	// States and Sets measure a certificate of kind [Reachable], Tuples and Sets one of kind
	// [Links], and Ranks one of the third kind.
	States      *big.Int
	Sets, Ranks int
	Tuples      int
}

// rejection and halt are the panics that end a check from deep in a recursion. Only guarded recovers them.
type (
	rejection string
	halt      struct{ error }
)

func reject(format string, args ...any) { panic(rejection(fmt.Sprintf(format, args...))) }

// stopOn ends the check without a verdict.
func stopOn(err error) {
	if err != nil {
		panic(halt{err})
	}
}

// guarded runs a check. Any other panic comes from a data plane or a property, and proves nothing either.
func guarded(check func()) (rejected string, err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case rejection:
			rejected = string(cause)
		case halt:
			err = cause.error
		default:
			rejected = fmt.Sprintf("checking it ended in a panic: %v", cause)
		}
	}()
	check()
	return "", nil
}

// Check decides whether the evidence proves the claim. The error is the context's, or says that the
// claim names something that the catalogues do not have or another protocol's property, or that the
// protocol cannot even start.
func (c *Certificate) Check(ctx context.Context, protocols model.Catalogue, properties invariants.Catalogue) (*Report, error) {
	machine, err := protocols.Configure(c.Protocol, c.Options)
	claimed, unknown := properties.Select(c.Properties...)
	if err := errors.Join(err, unknown, c.validate()); err != nil {
		return nil, err
	}
	return c.check(ctx, machine, claimed)
}

func (c *Certificate) check(ctx context.Context, machine *model.Machine, claimed invariants.Catalogue) (_ *Report, err error) {
	if _, err := claimed.For(machine.Info.Name); err != nil {
		return nil, err
	}
	r := &Report{Claim: c.Claim, Machine: machine, States: new(big.Int), Vacuous: map[string]string{}}
	r.Topology = system.StoredNetwork(machine, c.Topology, c.IdleHosts)
	setup := system.Setup{Machine: machine, Topology: r.Topology, Scenario: c.Scenario}
	r.Rejection, err = guarded(func() {
		switch {
		case c.altered:
			reject("it does not match its digest, so it has been edited or damaged")
		case c.Kind == Ranks:
			c.requireOneState()
			n := converge(ctx, setup)
			c.checkRanks(n, r)
			n.flagVacuous(r)
		default:
			c.checkSets(ctx, setup, claimed, r)
		}
		if len(r.Covered) == 0 {
			reject("none of the properties is one that a set of states can show")
		}
	})
	if err != nil {
		return nil, err
	}
	if r.Rejection != "" {
		r.Covered, r.Vacuous = nil, nil
	}
	r.Uncovered = slices.DeleteFunc(claimed.Names(), func(name string) bool { return slices.Contains(r.Covered, name) })
	return r, nil
}

func (c *Certificate) checkSets(ctx context.Context, setup system.Setup, claimed invariants.Catalogue, r *Report) {
	covered := ofStates(claimed)
	if c.Scenario.MaxDepth > 0 {
		reject("a set of states cannot show a bound on depth")
	}
	for _, property := range covered {
		if system.IsPrivate(property.Lens) && !c.Scenario.EachTurn {
			reject("its rounds pass over states that %s can tell apart", property.Name)
		}
		if property.Arises != nil {
			r.Vacuous[property.Name] = property.Vacuous
		}
	}
	var idle string
	eachSystem(ctx, setup, covered, c.Sliced, func(sys *system.System, properties invariants.Catalogue) {
		idle = sys.Idle()
		checkProperty := c.checkInvariant(ctx, sys, r)
		for _, property := range properties {
			if arose := checkProperty(property); arose {
				delete(r.Vacuous, property.Name)
			}
		}
	})
	r.Covered, r.Bounds = covered.Names(), system.RunBounds(c.Scenario, setup.Machine)
	for _, name := range r.Covered {
		if _, vacuous := r.Vacuous[name]; !vacuous && idle != "" {
			r.Vacuous[name] = idle
		}
	}
	if c.Sliced {
		r.Bounds = append(r.Bounds, system.SliceBound(setup.Machine.Traits))
	}
	r.Bounds = system.WithReachBound(r.Bounds, setup.Machine.Traits)
}

// checkInvariant requires evidence that holds every reachable state of a system. It returns the
// function that holds those states to a property.
func (c *Certificate) checkInvariant(ctx context.Context, sys *system.System, r *Report) func(invariants.Property) (arose bool) {
	isOurs := func(slice *system.SliceName) bool { return reflect.DeepEqual(slice, sys.SliceName()) }
	if i := slices.IndexFunc(c.Links, func(sets linkSets) bool { return isOurs(sets.Slice) }); i >= 0 && c.Kind == Links {
		proof := checkLinks(ctx, sys, &c.Links[i])
		for _, group := range proof.reached {
			for _, st := range group.stages {
				r.Sets += len(st.tuples)
				st.eachTuple(func(int, tuple) { r.Tuples++ })
			}
		}
		return proof.checkProperty
	}
	i := slices.IndexFunc(c.Sets, func(set stateSet) bool { return isOurs(set.Slice) })
	if i < 0 || c.Kind != Reachable {
		reject("it has no set of states for %s", describeSlice(sys))
	}
	states := load(ctx, sys, &c.Sets[i])
	states.checkStart()
	states.checkClosure()
	r.Sets++
	r.States.Add(r.States, states.count(states.root, map[node]*big.Int{unit: big.NewInt(1)}))
	return states.checkProperty
}

// ofStates returns the properties that a set of states can prove.
func ofStates(properties invariants.Catalogue) invariants.Catalogue {
	return slices.DeleteFunc(slices.Clone(properties), func(p invariants.Property) bool {
		return p.Scope != invariants.EveryState && p.Scope != invariants.ConvergedStates
	})
}

// eachSystem visits the systems that between them decide the properties. The file has no say in
// which slices there are: each address that a bridge takes during a visit adds its own.
func eachSystem(ctx context.Context, setup system.Setup, properties invariants.Catalogue, sliced bool, visit func(*system.System, invariants.Catalogue)) {
	if sliced && !setup.Machine.Traits.Sliced {
		reject("%s cannot be taken one destination at a time", setup.Machine.Info.Name)
	}
	var inWhole, inSlices invariants.Catalogue
	for _, property := range properties {
		if sliced && property.Sliceable {
			inSlices = append(inSlices, property)
		} else {
			inWhole = append(inWhole, property)
		}
	}
	setup.Observers = properties.Observers()
	whole, err := system.New(ctx, setup)
	stopOn(err)
	if len(inWhole) > 0 {
		visit(whole, inWhole)
	}
	needed := whole.Slices()
	for i := 0; i < len(needed) && len(inSlices) > 0; i++ {
		sys, err := whole.Sliced(ctx, needed[i])
		stopOn(err)
		visit(sys, inSlices)
		for _, slice := range sys.Slices() {
			if !slices.Contains(needed, slice) {
				needed = append(needed, slice)
			}
		}
	}
}

func describeSlice(sys *system.System) string {
	switch slice := sys.Slice; {
	case slice == nil:
		return "the whole system"
	case slice.ByBridge:
		return "destination " + sys.NameOf(slice.Bridge)
	case slice.Address.Valid():
		return "address " + slice.Address.String()
	}
	return "the part that no destination owns"
}
