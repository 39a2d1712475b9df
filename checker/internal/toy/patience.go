package toy

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/loopfree/loopfree/internal/system"
)

// New is [system.New], but gives up sooner on a small random system that does not converge. Many never do,
// and the rest need far fewer steps than a real protocol is allowed.
func New(ctx context.Context, setup system.Setup) (*system.System, error) {
	const mostBridges, mostSteps = 4, 4096
	if setup.Machine.Info.Name != protocolName || len(setup.Topology.Bridges) > mostBridges {
		return system.New(ctx, setup)
	}
	limited := &impatient{Context: ctx}
	limited.left.Store(mostSteps)
	sys, err := system.New(limited, setup)
	if errors.Is(err, errOutOfPatience) {
		return nil, system.ErrNoConvergence
	}
	return sys, err
}

var errOutOfPatience = errors.New("out of patience")

// impatient ends once it has been asked so many times. A simulation asks before each step.
type impatient struct {
	context.Context
	left atomic.Int64
}

func (c *impatient) Err() error {
	if c.left.Add(-1) < 0 {
		return errOutOfPatience
	}
	return c.Context.Err()
}
