package reports

import (
	"cmp"
	"slices"

	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
	"github.com/loopfree/loopfree/reports/internal/drawing"
	"github.com/loopfree/loopfree/reports/internal/webpage"
	"github.com/loopfree/loopfree/reports/internal/words"
)

// topic is a part of what a web page tells of each bridge.
type topic struct {
	title string
	facts func(s *network.Snapshot, bridge int) []webpage.Fact
	// private says that it may change while the bridge's view does not.
	private bool
	// If it is limited, room is about how many more facts the page may hold of it.
	limited bool
	room    int
}

// The advice that goes with what a page leaves out.
const (
	leftOutOfRun = `Left out at this step, to keep the page small. To see it, save the run with --trace FILE, ` +
		`open that with "verify step --from FILE", and use "back" and "bridge NAME".`
	leftOutOfStill = `Left out, to keep the page small. "verify show --json" has every table, and "bridge NAME" in "verify step" the private state.`
)

// inspect gathers the history of each bridge and link of a run on a network.
func inspect(run drawing.Run, t *topology.Topology) *webpage.Facts {
	facts, wiring := &webpage.Facts{Links: []webpage.Subject{}}, run.Last().Wiring
	names := words.Unique{}
	for bridge := range wiring.Bridges {
		subject := webpage.Subject{Name: names.Take(wiring.Name(bridge)), Joins: []int{}}
		for end, limit := wiring.EndsOf(bridge); end < limit; end++ {
			if link := wiring.Ends[end].Link; !slices.Contains(subject.Joins, link) {
				subject.Joins = append(subject.Joins, link)
			}
		}
		facts.Bridges = append(facts.Bridges, subject)
	}
	order := byImportance(run)
	for _, topic := range bridgeTopics(run.Run, t) {
		for _, bridge := range order {
			facts.Bridges[bridge].Topics = append(facts.Bridges[bridge].Topics, topic.history(facts, run.Run, bridge))
		}
	}
	clear(names)
	for link, l := range t.Links {
		subject := webpage.Subject{Name: names.Take(t.LinkName(link)), Joins: []int{l.A.Bridge, l.B.Bridge}, Topics: linkHistory(facts, run.Run, link)}
		facts.Links = append(facts.Links, subject)
	}
	return facts
}

func leftOut(run *network.Run) string {
	if run.System == nil {
		return leftOutOfStill
	}
	return leftOutOfRun
}

// byImportance puts first the bridges at which things go wrong, and then those that take the most steps that lead there.
func byImportance(run drawing.Run) []int {
	wiring, weight := run.Last().Wiring, map[string]int{}
	for i, step := range run.Trace.Steps {
		if run.Steps[i+1].Cause {
			weight[step.Bridge]++
		}
	}
	if v := run.Violation; v != nil {
		for _, hop := range slices.Concat(v.Path, v.Cycle) {
			weight[wiring.Name(hop.Bridge)] += len(run.Steps)
		}
	}
	order := make([]int, len(wiring.Bridges))
	for bridge := range order {
		order[bridge] = bridge
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(weight[wiring.Name(b)], weight[wiring.Name(a)]) })
	return order
}

// history records a topic at a bridge, as far as there is room.
func (t *topic) history(facts *webpage.Facts, run *network.Run, bridge int) webpage.Topic {
	history, moments := webpage.Topic{Title: facts.Number(t.title)}, t.changes(run, bridge)
	if t.limited {
		moments = t.afford(run, bridge, moments)
	}
	if len(moments) == 0 || moments[0] > 0 {
		history.Omission, history.From = facts.Number(leftOut(run)), len(run.Moments)
	}
	for _, moment := range moments {
		history.From = min(history.From, moment)
		facts.Record(&history, moment, t.facts(run.Moments[moment].Snapshot, bridge))
	}
	return history
}

// changes returns the first moment, and those at which the topic may have changed at a bridge.
func (t *topic) changes(run *network.Run, bridge int) []int {
	moments := []int{0}
	for i, is := range run.Moments[1:] {
		was, slot := run.Moments[i], run.System.BridgeSlot(bridge)
		if was.Views[bridge] != is.Views[bridge] || t.private && was.State[slot] != is.State[slot] {
			moments = append(moments, i+1)
		}
	}
	return moments
}

// afford spends the topic's room on a bridge. It returns all the moments, or only the last, or none.
func (t *topic) afford(run *network.Run, bridge int, moments []int) []int {
	// A step changes a small part of the facts, and a long value takes the room of several.
	const stepsForAll, bytesOfOne = 8, 40
	if t.room <= 0 {
		return nil
	}
	last, size := moments[len(moments)-1:], 0
	for _, fact := range t.facts(run.Moments[last[0]].Snapshot, bridge) {
		size += 1 + len(fact.Value)/bytesOfOne
	}
	if whole := size + size*(len(moments)-1)/stepsForAll; whole <= t.room {
		t.room -= whole
		return moments
	}
	t.room -= size
	return last
}
