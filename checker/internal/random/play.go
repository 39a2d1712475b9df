package random

import (
	"context"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// Play plays those of the actions that are enabled, and goes on to convergence.
func Play(ctx context.Context, sys *system.System, properties invariants.Catalogue, actions []system.Action) *Outcome {
	return playOnce(ctx, sys, properties, func(p *player) {
		for _, a := range actions {
			p.Try(a)
		}
	})
}

// Follow lets each two bytes choose a step, and goes on to convergence. One first byte in four
// asks for a disturbance, and so does any where the network has converged.
func Follow(ctx context.Context, sys *system.System, properties invariants.Catalogue, schedule []byte) *Outcome {
	return playOnce(ctx, sys, properties, func(p *player) {
		var actions []system.Action
		for ; len(schedule) >= 2 && !p.over(); schedule = schedule[2:] {
			disturb, choice := schedule[0]%4 == 3, int(schedule[0]/4)<<8|int(schedule[1])
			actions = actions[:0]
			if disturb || p.status != running || len(p.path) == 0 && !sys.Scenario.Cold {
				actions = p.Disturbances(actions)
			}
			if len(actions) == 0 {
				actions = p.Runner().Progress(p.State(), actions)
			}
			p.Do(actions[choice%len(actions)])
		}
	})
}

func playOnce(ctx context.Context, sys *system.System, properties invariants.Catalogue, steer func(*player)) *Outcome {
	p, err := newPlayer(ctx, sys, properties, affordable(DefaultMemory))
	if err != nil {
		return &Outcome{Fault: err, FaultSystem: sys}
	}
	p.Restart()
	steer(p)
	p.finish()
	o := p.Outcome()
	if p.status != cancelled {
		o.addRun(p)
	}
	return o
}
