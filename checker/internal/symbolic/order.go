package symbolic

import (
	"cmp"
	"math"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// slotOrder lists the slots from the top level down. Each queue lies under the bridge that sends
// into it, and next to the lower of its two bridges.
func slotOrder(sys *system.System) []int {
	bridges := bridgeOrder(sys.Wiring)
	place := places(bridges)
	var slots []int
	for _, bridge := range bridges {
		var upward []int
		for end, limit := sys.EndsOf(bridge); end < limit; end++ {
			if place[sys.Across(end)] <= place[bridge] {
				upward = append(upward, end)
			}
		}
		slices.SortStableFunc(upward, func(a, b int) int { return place[sys.Across(a)] - place[sys.Across(b)] })
		for _, end := range upward {
			if sys.Across(end) != bridge {
				slots = append(slots, sys.QueueSlot(end))
			}
		}
		slots = append(slots, sys.BridgeSlot(bridge))
		for _, end := range upward {
			slots = append(slots, sys.QueueSlot(sys.Ends[end].Peer))
		}
	}
	return slots
}

func places(order []int) []int {
	place := make([]int, len(order))
	for i, bridge := range order {
		place[bridge] = i
	}
	return place
}

// bridgeOrder lines the bridges up so that few links cross any gap. Of the lines that are equally
// good, it takes one with the best bridge low down: information spreads from there, and saturation works upwards.
func bridgeOrder(w *system.Wiring) []int {
	const mostStarts, largestImproved = 32, 32
	n := len(w.Bridges)
	root, _ := w.Find(slices.MinFunc(w.Bridges, func(a, b model.Bridge) int { return cmp.Compare(a.ID, b.ID) }).ID)
	var best []int
	for offset := 0; offset < n; offset += (n + mostStarts - 1) / mostStarts {
		order := growOrder(w, (root+offset)%n)
		if n <= largestImproved {
			improveOrder(w, order)
		}
		if slices.Index(order, root) < n/2 {
			slices.Reverse(order)
		}
		if best == nil || cmp.Or(cmp.Compare(orderCost(w, order), orderCost(w, best)), slices.Index(best, root)-slices.Index(order, root)) < 0 {
			best = order
		}
	}
	return best
}

// orderCost guesses a diagram's size: each link that crosses a gap multiplies the nodes there.
func orderCost(w *system.Wiring, order []int) float64 {
	const bitsPerLink, widest = 2, 400
	place, crossing, cost := places(order), 0, 0.0
	for i, bridge := range order {
		for end, limit := w.EndsOf(bridge); end < limit; end++ {
			crossing += cmp.Compare(place[w.Across(end)], i)
		}
		cost += math.Ldexp(1, bitsPerLink*min(crossing, widest))
	}
	return cost
}

// growOrder always takes the bridge that leaves the fewest links crossing, and of those the one
// whose neighbour was taken last.
func growOrder(w *system.Wiring, start int) []int {
	n := len(w.Bridges)
	widening, touched, taken := make([]int, n), make([]int, n), make([]bool, n)
	for end, e := range w.Ends {
		if w.Across(end) != e.Bridge {
			widening[e.Bridge]++
		}
	}
	var order []int
	for next := start; next >= 0; {
		order, taken[next] = append(order, next), true
		for end, limit := w.EndsOf(next); end < limit; end++ {
			widening[w.Across(end)] -= 2
			touched[w.Across(end)] = len(order)
		}
		next = -1
		for b := range n {
			if !taken[b] && (next < 0 || cmp.Or(widening[b]-widening[next], touched[next]-touched[b]) < 0) {
				next = b
			}
		}
	}
	return order
}

// improveOrder moves one bridge at a time for as long as that lowers the cost.
func improveOrder(w *system.Wiring, order []int) {
	trial := make([]int, len(order))
	for cost, improved := orderCost(w, order), true; improved; {
		improved = false
		for from := range order {
			for to := range order {
				trial = slices.Insert(slices.Delete(append(trial[:0], order...), from, from+1), to, order[from])
				if c := orderCost(w, trial); c < cost {
					cost, improved = c, true
					copy(order, trial)
				}
			}
		}
	}
}
