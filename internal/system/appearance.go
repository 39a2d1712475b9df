package system

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/loopfree/loopfree/internal/plain"
	"github.com/loopfree/loopfree/model"
)

// appearance is what shows of a bridge's state. Equal ids of a part of it mean equal parts at the same bridge.
type appearance struct {
	view                       *model.View
	viewID, settledID, planeID uint32
	observedID                 uint32 // the view with the observers' memory
}

// internedView is a view with the ids of its parts. An id is 0 if the part is the whole view.
type internedView struct {
	*model.View
	settledID, planeID uint32
}

// appearanceOf runs a protocol's View so many times, and interns the result.
func (sys *System) appearanceOf(bridge, runs int, n *node) (a appearance, err error) {
	defer sys.guard(bridge, &err)
	view, err := sys.viewChecked(bridge, runs, n)
	if err != nil {
		return a, err
	}
	st := &sys.store
	id := st.internView(bridge, view, false)
	known := st.views.all()[id]
	a = appearance{known.View, id, cmp.Or(known.settledID, id), cmp.Or(known.planeID, id), id}
	if len(n.memory) > 0 {
		a.observedID = st.views.add(plain.Key([]any{id, n.memory}), known)
	}
	return a, nil
}

// internView numbers the parts of a view only if that is new. Many states share one.
func (st *store) internView(bridge int, view *model.View, onlyPlane bool) uint32 {
	key := newKey()
	defer key.free()
	// The first byte is that of no value, so the key is unlike one with a memory.
	key.bytes = plain.Append(binary.AppendUvarint(append(key.bytes, 0), uint64(bridge)), view)
	if id, ok := st.views.find(key.borrow()); ok {
		return id
	}
	added := internedView{View: view}
	if !isSettled(view) {
		added.settledID = st.internView(bridge, new(settledPart(view)), false)
	}
	if !onlyPlane {
		added.planeID = st.internView(bridge, &model.View{Plane: view.Plane, Address: view.Address, Gateway: view.Gateway, Limit: view.Limit, Damage: view.Damage}, true)
	}
	return st.views.add(string(key.bytes), added)
}

// settledPart returns what must stop changing for a network to have converged.
func settledPart(view *model.View) model.View {
	withoutLearning := func(tree model.Tree) model.Tree {
		tree.Ports = slices.Clone(tree.Ports)
		for i, p := range tree.Ports {
			if p.State == model.Learning {
				tree.Ports[i].State = model.Discarding
			}
		}
		return tree
	}
	settled := *view
	settled.Tree, settled.Instances = withoutLearning(view.Tree), nil
	for _, tree := range view.Instances {
		settled.Instances = append(settled.Instances, withoutLearning(tree))
	}
	return settled
}

// isSettled reports whether a view is its own [settledPart].
func isSettled(view *model.View) bool {
	learns := func(tree model.Tree) bool {
		return slices.ContainsFunc(tree.Ports, func(p model.PortStatus) bool { return p.State == model.Learning })
	}
	emptyButNotNil := view.Instances != nil && len(view.Instances) == 0
	return !learns(view.Tree) && !slices.ContainsFunc(view.Instances, learns) && !emptyButNotNil
}

// appearance returns what shows of the value in a bridge's slot.
func (r *Runner) appearance(value uint32) *appearance {
	if int(value) < len(r.locals) && r.locals[value].view != nil {
		return &r.locals[value].appearance
	}
	return r.lateAppearance(value)
}

// lateAppearance may have to run View, which a [Walk] puts off for most of its states. Only one
// goroutine uses such a system.
func (r *Runner) lateAppearance(value uint32) *appearance {
	if r.isDown(value) {
		return &r.local(failed).appearance
	}
	r.renew()
	l := &r.locals[value]
	if l.view == nil {
		a, err := r.sys.appearanceOf(l.bridge, 1, l.node)
		if err != nil {
			r.sys.lateFault = cmp.Or(r.sys.lateFault, err)
			return &r.locals[failed].appearance
		}
		l.appearance = a
	}
	return &l.appearance
}

// looksAlike reports whether two values of a bridge's slot have the same view.
func (r *Runner) looksAlike(a, b uint32) bool {
	return a == b || r.appearance(a).viewID == r.appearance(b).viewID
}

// settlesAlike reports whether two values of a bridge's slot have the same [settledPart].
func (r *Runner) settlesAlike(a, b uint32) bool {
	return a == b || r.appearance(a).settledID == r.appearance(b).settledID
}
