package system

// alteration is a change to a bridge's value in which the protocol has no part: it fails, or its timers count down.
type alteration struct {
	from   uint32
	fails  bool
	by     millis
	exempt uint32 // as for [node.aged]
}

// alter returns the value that an alteration leads to. A bridge that fails is left with its stable storage and its damage.
func (r *Runner) alter(a alteration) (uint32, error) {
	from := r.local(a.from)
	if a.fails && from.kept == nil && (from.damage == nil || !r.sys.Scenario.restartsBridges()) {
		return failed, nil
	}
	if id, known := r.sys.store.alterations.find(a); known {
		return r.sys.store.alterations.all()[id], nil
	}
	next := node{down: true, kept: from.kept, damage: from.damage}
	if !a.fails {
		next = from.aged(a.by, a.exempt)
	}
	value, err := r.sys.internNode(from.bridge, 1, next)
	if err != nil {
		return 0, err
	}
	r.sys.store.alterations.add(a, value)
	return value, nil
}
