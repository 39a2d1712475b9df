package reports

import (
	"fmt"
	"maps"
	"slices"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/reports/internal/drawing"
)

// effectOf says which part of a run's end needs explaining. Only a frame's way or a route pins a violation on some
// bridges. Any other may rest on all of them, and so may an example. A fault is in the last step.
func effectOf(c *checker.Counterexample) (effect system.Effect) {
	if c.Trace.RepeatFrom > 0 {
		effect.LastSteps = len(c.Actions) - c.Trace.RepeatFrom + 1
	}
	if c.Violation == nil && c.Trace.Property == "" {
		return system.Effect{LastSteps: 1}
	}
	effect.Bridges = c.Violation.Scene()
	if effect.Bridges == nil {
		for bridge := range c.System.Bridges {
			effect.Bridges = append(effect.Bridges, bridge)
		}
	}
	return effect
}

func markCauses(run *drawing.Run, effect system.Effect) {
	for _, step := range system.CausingSteps(run.System, run.Actions, effect) {
		run.Steps[step].Cause = true
	}
}

// addPointers leads from each step to the one that caused it, and between a message and the one that replaced it.
func addPointers(run *drawing.Run) {
	point := func(from, to int, text string) {
		run.Steps[from].Pointers = append(run.Steps[from].Pointers, drawing.Pointer{Text: text, Step: to})
	}
	for i, step := range run.Trace.Steps {
		switch {
		case step.Message != "" && step.Cause > 0:
			point(i+1, step.Cause, "Sent by "+step.Peer+" in")
		case step.Message != "":
			point(i+1, 0, "In flight since")
		case step.Cause > 0:
			point(i+1, step.Cause, "What it notices happened in")
		}
	}
	rule := fmt.Sprintf("A link holds at most %s of a kind (--queue), so", count(run.Trace.Scenario.Queue, "waiting message"))
	for step, m := range run.Moments {
		receivers := replacedBySender(m)
		for _, sender := range slices.Sorted(maps.Keys(receivers)) {
			to := list(receivers[sender])
			point(step, sender, fmt.Sprintf("%s the message to %s replaces that of", rule, to))
			point(sender, step, fmt.Sprintf("The message to %s never arrives: a newer one replaces it in", to))
		}
	}
}

// replacedBySender names those who lose a message at a moment, by the step that sent it.
func replacedBySender(m network.Moment) map[int][]string {
	receivers := map[int][]string{}
	for _, r := range m.Replaced {
		receivers[r.Step] = append(receivers[r.Step], m.Name(m.Ends[r.End].Bridge))
	}
	return receivers
}
