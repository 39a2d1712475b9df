package checker

import (
	"context"

	"github.com/loopfree/loopfree/checker/internal/crash"
	"github.com/loopfree/loopfree/checker/internal/symbolic"
	"github.com/loopfree/loopfree/model/network"
)

// Reach returns all of a system's reachable states as a decision diagram. Slots lists the places in
// a [network.State] from the root down. A node is a list of pairs: a value, and an earlier node.
// Each path from the last node to node 0 spells one state.
func (o Options) Reach(ctx context.Context, sys *network.System) (slots []int, nodes [][][2]uint32, err error) {
	diagram, err := symbolic.Reach(ctx, sys, o.Memory)
	return diagram.Slots, diagram.Nodes, publicReason(err)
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
	returned, err := await(ctx, func() (err error) {
		result, err = work(ctx, o)
		return err
	})
	if !returned || err != nil && ctx.Err() != nil && !crash.Is(err) {
		return value, context.Cause(ctx)
	}
	return result, err
}
