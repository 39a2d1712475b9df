package model

import (
	"fmt"
	"time"

	"github.com/loopfree/loopfree/internal/effect"
)

// Choose returns one of the options, and the checker explores what follows from each. It is for a tie,
// a jitter or a free decision in Step. The name must be one of [Info.Choices].
//
// The checker is an adversary, not a coin: a run that takes the same option for ever is fair. One step
// may have up to 256 outcomes. Before a converged start, every choice takes its first option.
func Choose[T any](b Bridge, name string, options ...T) T {
	log := b.log()
	if len(options) == 0 {
		panic(fmt.Sprintf("the choice %q has no options", name))
	}
	picked := 0
	if n := len(log.Choices); n < len(log.Picks) {
		picked = log.Picks[n]
	}
	log.Choices = append(log.Choices, effect.Choice{Name: name, Picked: picked, Options: len(options), Value: options[picked]})
	return options[picked]
}

// SetTimer starts one of [Info.Timers], or starts it afresh. When its length has passed, the bridge gets a
// [Timeout]. The length is from 0 to 24 hours, in whole milliseconds. For a timer of each port or
// route, give one more argument. It tells the timers of one name apart, and comes back in [Event.About].
//
// Messages take no time, so a timer outlasts all that they bring about, unless its length is 0.
// A round takes [Traits.HelloTime]. Rounds that only wait for a timer are searched as one step.
func (b Bridge) SetTimer(name string, length time.Duration, about ...any) {
	b.useTimer(effect.Timer{Name: name, Length: length}, about)
}

// CancelTimer stops a timer, if it is running.
func (b Bridge) CancelTimer(name string, about ...any) {
	b.useTimer(effect.Timer{Name: name, Cancelled: true}, about)
}

func (b Bridge) useTimer(timer effect.Timer, about []any) {
	if len(about) > 1 {
		panic(fmt.Sprintf("the timer %q can be about one value, not %d; put them in a struct", timer.Name, len(about)))
	}
	if len(about) == 1 {
		timer.About = about[0]
	}
	log := b.log()
	log.Timers = append(log.Timers, timer)
}

// Keep writes plain data to stable storage, in place of what was there. If the bridge fails and
// restarts, Start finds it in [Bridge.Kept].
func (b Bridge) Keep(value any) { b.log().Kept = value }

func (b Bridge) log() *effect.Log {
	if b.Effects == nil {
		panic("only Start and Step can choose, keep or use timers, and only with the Effects of the Bridge that the checker gave them")
	}
	return b.Effects
}
