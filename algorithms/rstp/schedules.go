package rstp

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
		for _, which := range [...]portMachine{transmit, information, roleTransitions, stateTransition, topologyChange} {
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
	for moved, passes := true, 0; moved; passes++ {
		r.checkRest(passes)
		moved = selecting || r.reselect
		if selecting {
			r.selectRoles()
		}
		selecting = r.reselect
		for i := range r.ports {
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
