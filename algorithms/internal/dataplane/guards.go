package dataplane

import (
	"slices"

	"github.com/loopfree/loopfree/model"
)

// DropAtGuards returns a view's plane, made to take no frame from a port that a guard blocks.
func DropAtGuards(view model.View) model.DataPlane {
	var blocked []model.Port
	for _, p := range view.Tree.Ports {
		if p.Acting.Has(model.BPDUGuard | model.RootGuard | model.LoopGuard) {
			blocked = append(blocked, p.Port)
		}
	}
	if blocked == nil || view.Plane == nil {
		return view.Plane
	}
	return guarded{view.Plane, blocked}
}

type guarded struct {
	unguarded model.DataPlane
	blocked   []model.Port
}

func (p guarded) Forward(f model.Frame, in model.Port) model.Decision {
	if slices.Contains(p.blocked, in) {
		return model.Decision{Why: "a guard blocks that port"}
	}
	return p.unguarded.Forward(f, in)
}
