package random

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/loopfree/loopfree/internal/system"
)

// strategy is a way to choose which queue goes next.
type strategy uint8

const (
	uniform    strategy = iota // any ready queue; the baseline in benchmarks
	speeds                     // each queue has a random speed
	priorities                 // the ready queue of highest priority, with a few demotions (PCT)
	straggler                  // one queue beside the first disturbance waits for all others, and for the later ones
	aimed                      // a ready queue near some bridges; for shrinking
)

// schedule orders the deliveries and notices of one run.
type schedule struct {
	rng      *rand.Rand
	strategy strategy
	// salt gives each queue its speed or priority, so that starting a run costs nothing per queue.
	salt uint64
	// demoted lists the ends that lost their priority, the lowest last.
	demoted       []int32
	untilDemotion int
	horizon       int
	// held is the straggler's end, or -1.
	held int32
	// distance holds, by slot, how far its bridge is from those that are aimed at.
	distance []int
	options  []system.Action
}

const mostDemotions = 4

func (s *schedule) begin(strategy strategy, horizon int) {
	s.strategy, s.salt, s.horizon = strategy, s.rng.Uint64(), horizon
	s.demoted, s.untilDemotion, s.held = s.demoted[:0], logUniform(s.rng, horizon), -1
}

// logUniform returns a number up to about limit, as likely to have few digits as many.
func logUniform(rng *rand.Rand, limit int) int {
	return rng.IntN(1 << rng.IntN(bits.Len(uint(limit))+1))
}

func (s *schedule) rank(end int32) uint64 {
	x := (s.salt + uint64(end)) * 0x9E3779B97F4A7C15
	x = (x ^ x>>32) * 0xD6E8FEB86659FD93
	return x ^ x>>32
}

// onlyHeld reports whether nothing is ready but the straggler.
func (s *schedule) onlyHeld(walk *system.Walk) bool {
	return len(walk.Ready()) == 1 && walk.Ready()[0] == s.held
}

// next chooses a step that is not a disturbance.
func (s *schedule) next(walk *system.Walk) system.Action {
	// Choosing among a window of the ready ends keeps a step cheap when thousands are.
	const window = 32
	ready := walk.Ready()
	if len(ready) == 0 {
		return s.oneOf(walk.Rounds(s.options[:0]))
	}
	if len(ready) > window && s.strategy != uniform && s.strategy != aimed {
		ready = ready[s.rng.IntN(len(ready)-window+1):][:window]
	}
	end := ready[0]
	switch {
	case len(ready) == 1:
	case s.strategy == speeds:
		end = s.bySpeed(ready)
	case s.strategy == priorities:
		end = s.byPriority(ready)
	case s.strategy == aimed:
		end = s.nearest(ready)
	default:
		end = s.held
		for end == s.held {
			end = ready[s.rng.IntN(len(ready))]
		}
	}
	return s.oneOf(walk.At(end, s.options[:0]))
}

func (s *schedule) oneOf(options []system.Action) system.Action {
	s.options = options
	if len(options) == 1 {
		return options[0]
	}
	return options[s.rng.IntN(len(options))]
}

func (s *schedule) bySpeed(ready []int32) int32 {
	speed := func(end int32) int { return 1 << (s.rank(end) % 8) }
	total := 0
	for _, end := range ready {
		total += speed(end)
	}
	i := 0
	for roll := s.rng.IntN(total); roll >= speed(ready[i]); i++ {
		roll -= speed(ready[i])
	}
	return ready[i]
}

func (s *schedule) byPriority(ready []int32) (best int32) {
	var highest uint64
	for _, end := range ready {
		priority := s.rank(end) | 1<<63
		for i, demoted := range s.demoted {
			if demoted == end {
				priority = uint64(mostDemotions - i)
			}
		}
		if priority > highest {
			best, highest = end, priority
		}
	}
	s.untilDemotion--
	if s.untilDemotion < 0 && len(s.demoted) < mostDemotions {
		s.demoted, s.untilDemotion = append(s.demoted, best), logUniform(s.rng, s.horizon)
	}
	return best
}

// aimAt measures the distances for the aimed strategy.
func (s *schedule) aimAt(w *system.Wiring, bridges []int) {
	s.distance = make([]int, len(w.Ends)+len(w.Bridges))
	reached := map[int]bool{}
	for distance := 0; len(bridges) > 0; distance++ {
		var next []int
		for _, bridge := range bridges {
			for end, limit := w.EndsOf(bridge); end < limit && !reached[bridge]; end++ {
				s.distance[end], next = distance, append(next, w.Across(end))
			}
			if !reached[bridge] {
				reached[bridge], s.distance[len(w.Ends)+bridge] = true, distance
			}
		}
		bridges = next
	}
}

// nearest blurs the distances, so that queues about as near take turns in any order.
func (s *schedule) nearest(ready []int32) (best int32) {
	blur, least := 2+int(s.salt%4), math.MaxInt
	for _, end := range ready {
		if blurred := s.distance[end]<<8 + s.rng.IntN(blur<<8); blurred < least {
			best, least = end, blurred
		}
	}
	return best
}
