package checker

import (
	"context"

	"github.com/loopfree/loopfree/checker/internal/limit"
	"github.com/loopfree/loopfree/checker/internal/local"
	"github.com/loopfree/loopfree/checker/internal/symbolic"
	"github.com/loopfree/loopfree/internal/crash"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// Reach returns all of a system's reachable states as a decision diagram. Slots lists the places in
// a [system.State] from the root down. A node is a list of pairs: a value, and an earlier node.
// Each path from the last node to node 0 spells one state.
func (o Options) Reach(ctx context.Context, sys *system.System) (slots []int, nodes [][][2]uint32, err error) {
	diagram, err := symbolic.Reach(ctx, sys, o.Memory, 0)
	return diagram.Slots, diagram.Nodes, limit.OfEngine(err)
}

// ReachSoon is [Options.Reach] for a small system. It gives up on any other, after the same work on every machine.
func (o Options) ReachSoon(ctx context.Context, sys *system.System) (slots []int, nodes [][][2]uint32, err error) {
	const effort = 300_000
	diagram, err := symbolic.Reach(ctx, sys, o.Memory, effort)
	return diagram.Slots, diagram.Nodes, limit.OfEngine(err)
}

// Stages returns the local engine's proof of some properties: the stages that begin in the first
// state, and then those of each other set of quiet states. The error says why there is no proof.
func Stages(ctx context.Context, sys *system.System, properties invariants.Catalogue) ([][]system.Stage, error) {
	return local.Stages(ctx, sys, properties)
}

// Within does other work under the limits of time and memory that a search has. If they end it, the
// error is [ErrTimeout], [ErrMemory] or [ErrInterrupted]. Work that ignores its context is left running.
// A panic in the work is returned as a [*network.Fault], with the stack in the error's text.
func Within[T any](ctx context.Context, o Options, work func(context.Context, Options) (T, error)) (value T, err error) {
	if o, err = o.completed(); err != nil {
		return value, err
	}
	o.Progress = nil
	ctx, stop := o.watch(ctx, nil)
	defer stop()
	var result T
	returned, err := limit.Await(ctx, func() (err error) {
		result, err = work(ctx, o)
		return err
	})
	if !returned || err != nil && ctx.Err() != nil && !crash.Is(err) {
		return value, context.Cause(ctx)
	}
	return result, err
}
