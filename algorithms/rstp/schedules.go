package rstp

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/loopfree/loopfree/model"
)

// runToRest lets the machines of an [interleaving] move until none can.
func (r *interleaving) runToRest() {
	if r.config.like == likeOVS {
		r.runInLockstep()
	} else {
		r.runInPasses()
	}
}

// runInPasses is mstpd's schedule. In each pass, one machine after another goes as far as it can on every port.
func (r *interleaving) runInPasses() {
	for taken, before := 0, -1; taken > before; {
		before = taken
		for _, which := range [...]portMachine{portReceive, transmit, information, roleTransitions, stateTransition, topologyChange} {
			for i := range r.ports {
				for t := r.choose(which, i); t != noTransition; t = r.choose(which, i) {
					r.enter(which, i, t)
					taken++
					r.checkRest(taken)
				}
			}
			if which == information && r.reselect {
				r.selectRoles()
				taken++
			}
		}
	}
}

// runInLockstep is Open vSwitch's schedule. In each pass, every machine enters the state that it chose in the
// last, and chooses the next. They rest when every choice is the same as the last.
func (r *interleaving) runInLockstep() {
	chosen, selecting := make([][portMachines]transition, len(r.ports)), false
	order := hashOrder(r.bridge.Ports)
	for moved, passes := true, 0; moved; passes++ {
		r.checkRest(passes)
		moved = selecting || r.reselect
		if selecting {
			r.selectRoles()
		}
		selecting = r.reselect
		for _, i := range order {
			for which := range portMachines {
				last := chosen[i][which]
				if last != noTransition {
					r.enter(which, i, last)
				}
				chosen[i][which] = r.choose(which, i)
				moved = moved || chosen[i][which] != last
			}
		}
	}
}

// hashOrder lists a bridge's ports as Open vSwitch visits them, if they were added in the order of their
// numbers. They are in a hash table, where the newest is first in its bucket, and growth reverses each bucket.
func hashOrder(ports []model.Interface) (order []int) {
	buckets := uint32(1)
	for i, p := range ports {
		order = slices.Insert(order, 0, i)
		if n := uint32(len(order)); n >= 2*buckets {
			buckets = max(4, n)
			if uint32(p.Port) == n {
				slices.Reverse(order)
			} else { // It came with the first free number, and is put in again with its own.
				slices.Reverse(order[1:])
			}
		}
	}
	bucket := func(i int) uint32 { return murmur3(uint32(ports[i].Port)) % buckets }
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(bucket(i), bucket(j)) })
	return order
}

// murmur3 is Appleby's 32-bit MurmurHash3 of eight zero bytes.
func murmur3(seed uint32) uint32 {
	h := seed
	for range 2 {
		h = bits.RotateLeft32(h, 13)*5 + 0xe6546b64
	}
	h ^= 8 // The length in bytes.
	h = (h ^ h>>16) * 0x85ebca6b
	h = (h ^ h>>13) * 0xc2b2ae35
	return h ^ h>>16
}
