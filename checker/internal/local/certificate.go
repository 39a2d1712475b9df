package local

import (
	"context"
	"errors"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// Stages proves properties with tuples, and returns the stages of each start set, beginning with the
// first. Their values are interned in sys.
func Stages(ctx context.Context, sys *system.System, properties invariants.Catalogue) ([][]system.Stage, error) {
	e := newEngine(ctx, search.Question{System: sys, Properties: properties}, sys)
	var stages [][]system.Stage
	e.examined = func(s *stage, to *startSet) {
		from := slices.Index(e.startSets, s.from)
		memory.Pad(&stages, from+1)
		stages[from] = append(stages[from], s.export(slices.Index(e.startSets, to)))
	}
	e.attempt(proof{useTuples: true})
	for _, f := range e.Answer.Findings {
		if f.Unproved != "" {
			return nil, errors.New(f.Unproved)
		}
	}
	return stages, e.Answer.Stopped
}

func (s *stage) export(next int) system.Stage {
	exported := system.Stage{Failures: s.actions, FreeTimers: s.freeTimers != nil, Noisy: s.noisy, Next: next}
	for _, g := range s.graphs {
		exported.Vertices = append(exported.Vertices, g.vertices.Values)
	}
	for _, l := range s.links {
		var list [][5]uint32
		if l, ok := l.(*tuples); ok {
			for _, t := range l.found {
				list = append(list, [5]uint32{uint32(t.vertices[0]), uint32(t.vertices[1]), t.queues[0], t.queues[1], t.toggled})
			}
		}
		exported.Tuples = append(exported.Tuples, list)
	}
	return exported
}
