package reports

import (
	"fmt"
	"strings"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/reports/internal/drawing"
)

// narrate puts a counterexample into the words that every format uses. Without a Violation it is
// an example if its trace names a property, and otherwise the run of a fault.
func narrate(c *checker.Counterexample) drawing.Run {
	n := drawing.Run{
		Run: c.Run, Violation: c.Violation, Steps: narrateSteps(c.Run), Subheading: title(c.System.Machine, c.System.Topology),
		Heading: "a fault in the code is met " + when(c), Outcome: "Here the code fails.",
	}
	if c.Violation == nil && c.Trace.Property != "" {
		n.Heading, n.Outcome = c.Trace.Property+" is reached "+when(c), "Now "+c.Trace.Property+" is reached."
	}
	if v := c.Violation; v != nil {
		n.Heading, n.Outcome = c.Trace.Property+" is violated "+when(c), "Now "+v.Summary+"."
		n.Path, n.Cycle = explainHops(c.System.Wiring, v.Path), explainHops(c.System.Wiring, v.Cycle)
		n.Cycling = cycling(c.Run)
		if v.Limit != "" {
			n.Caveat = "The cause is that the network outgrows " + v.Limit + ". That refutes no claim about the protocol."
		}
	}
	return n
}

func when(c *checker.Counterexample) string {
	if len(c.Actions) == 0 {
		return "from the start"
	}
	return "in " + count(len(c.Actions), "step")
}

// narrateSteps describes the start, and then each step.
func narrateSteps(run *network.Run) []drawing.Step {
	steps := []drawing.Step{{Text: opening(run)}}
	for i, step := range run.Trace.Steps {
		repeats := run.Trace.RepeatFrom > 0 && i+1 >= run.Trace.RepeatFrom
		steps = append(steps, drawing.Step{Text: headline(run, i), Effects: effects(step, !run.System.Machine.Info.Terse), Repeats: repeats})
	}
	return steps
}

// headline says in one sentence what happens in a step.
func headline(run *network.Run, i int) string {
	step, action := run.Trace.Steps[i], run.Actions[i]
	from := fmt.Sprintf("%s's %s", step.Peer, step.Message)
	if step.Cause > 0 && step.Cause < i {
		from += fmt.Sprintf(" of step %d", step.Cause)
	}
	switch action.Kind {
	case network.Deliver, network.Overtake:
		text := fmt.Sprintf("%s receives %s on port %d", step.Bridge, from, step.Port)
		if step.Position > 0 {
			text += ", ahead of " + count(step.Position, "earlier message")
		}
		if step.Dropped {
			text += ", which drops it"
		}
		return text
	case network.Notice:
		return fmt.Sprintf("%s notices that its link to %s (port %d) is %s",
			step.Bridge, step.Peer, step.Port, strings.TrimPrefix(step.Event, "link-"))
	case network.FailLink:
		return "the link " + linkTitle(run.System.Wiring, int(action.At)) + " fails"
	case network.Mishap:
		return system.TellMishap(run.System, action)
	case network.RepairLink:
		if !run.Moments[0].Working[action.At] {
			return "the cable " + linkTitle(run.System.Wiring, int(action.At)) + " is plugged in"
		}
		return "the link " + linkTitle(run.System.Wiring, int(action.At)) + " is repaired"
	case network.FailBridge:
		return "bridge " + step.Bridge + " fails"
	case network.RepairBridge:
		if len(step.State) > 0 {
			return "bridge " + step.Bridge + " restarts, with what it has kept"
		}
		return "bridge " + step.Bridge + " restarts, blank"
	case network.Lose:
		return fmt.Sprintf("%s is lost on its way to %s", from, step.Bridge)
	case network.Duplicate:
		return fmt.Sprintf("%s is duplicated on its way to %s", from, step.Bridge)
	case network.Timeout:
		return fmt.Sprintf("%s's timer %s expires", step.Bridge, step.Name)
	case network.ExtraTimeout:
		return fmt.Sprintf("%s's timer %s expires early", step.Bridge, step.Name)
	case network.Command:
		return fmt.Sprintf("the event %s happens at %s", step.Name, step.Bridge)
	case system.Second, system.SameSecond, system.EarlySecond:
		return secondHeadline(step, action.Kind)
	}
	timer := step.Bridge + "'s slow timers tick"
	switch {
	case step.Waited != "":
		return "time passes for " + step.Waited
	case step.Bridge == "":
		return "time passes to the end of the round, and no view changes"
	case step.Event == "hello":
		timer = step.Bridge + "'s hello timer fires"
	}
	if action.Kind == network.Round {
		return "time passes, and " + timer
	}
	return timer
}

func secondHeadline(step network.Step, kind network.ActionKind) string {
	text := "a second passes"
	switch kind {
	case system.SameSecond:
		return "in the same second, " + step.Bridge + "'s timers fire"
	case system.EarlySecond:
		text = "a second passes before the network is quiet"
	}
	if step.Bridge == "" {
		return text
	}
	return text + ", and " + step.Bridge + "'s timers fire"
}

func linkTitle(w *network.Wiring, link int) string {
	ends := w.LinkEnds(link)
	a, b := w.Ends[ends[0]], w.Ends[ends[1]]
	return fmt.Sprintf("between %s (port %d) and %s (port %d)", w.Name(a.Bridge), a.Port, w.Name(b.Bridge), b.Port)
}

// effects says what changed at a step's bridge, and what it sent.
func effects(step network.Step, withState bool) []string {
	var lines, gone []string
	for _, choice := range step.Chose {
		lines = append(lines, "chooses "+choice.String())
	}
	for _, change := range step.Changes {
		if change.To == "" {
			gone = append(gone, change.What)
		} else {
			lines = append(lines, change.String())
		}
	}
	if len(gone) > 0 {
		lines = append(lines, "drops its "+list(gone))
	}
	if withState && len(step.State) > 0 {
		lines = append(lines, "state: "+spellChanges(step.State))
	}
	for _, timer := range step.Timers {
		if timer.To == "" {
			lines = append(lines, "cancels its "+timer.What)
		} else {
			lines = append(lines, "sets its "+timer.What+" to "+timer.To)
		}
	}
	var messages []string
	receivers := map[string][]string{}
	for _, sent := range step.Sent {
		if receivers[sent.Message] == nil {
			messages = append(messages, sent.Message)
		}
		to := sent.To
		if sent.Lost {
			to += " (lost: the link is down)"
		}
		receivers[sent.Message] = append(receivers[sent.Message], to)
	}
	for _, message := range messages {
		lines = append(lines, fmt.Sprintf("sends %s to %s", message, list(receivers[message])))
	}
	return lines
}

// spellChanges lists changed fields. Those of one element of a list or a map share its name.
func spellChanges(changes []network.Difference) string {
	var text strings.Builder
	previous := ""
	for i, change := range changes {
		element, field := "", change.What
		if at := strings.LastIndex(field, "]."); at >= 0 {
			element, field = field[:at+1], field[at+2:]
		}
		switch {
		case i > 0 && element == previous:
			text.WriteString(", ")
		case i > 0:
			text.WriteString("; ")
		}
		if element != "" && element != previous {
			text.WriteString("in " + element + ", ")
		}
		previous = element
		switch {
		case change.To == "":
			text.WriteString(field + " is gone")
		case change.From == "":
			text.WriteString(field + " is now " + change.To)
		default:
			text.WriteString(field + " " + change.From + " → " + change.To)
		}
	}
	return text.String()
}

// explainHops says what each bridge does with the frame, and why.
func explainHops(w *network.Wiring, hops []invariants.Hop) (lines []string) {
	for _, hop := range hops {
		text := w.Name(hop.Bridge) + " goes no further"
		if end := w.EndAt(hop.Bridge, hop.Out); end >= 0 {
			text = fmt.Sprintf("%s → %s by port %d", w.Name(hop.Bridge), w.Name(w.Across(end)), hop.Out)
		}
		if hop.Why != "" {
			text += ": " + hop.Why
		}
		lines = append(lines, text)
	}
	return lines
}

// opening says where the run starts, and whose addresses it will speak of.
func opening(run *network.Run) string {
	start := run.Moments[0]
	if run.Trace.Scenario.Cold {
		return "Every bridge has just been powered on."
	}
	var roots, addresses []string
	var steps strings.Builder
	for _, step := range run.Trace.Steps {
		fmt.Fprintln(&steps, "", step.Message, step.Changes, step.Sent)
	}
	for bridge, view := range start.Views {
		if view.Tree.Ports != nil && view.Tree.RootPort() == model.NoPort {
			roots = append(roots, start.Name(bridge))
		}
		const fewEnough = 12
		if view.Address.Depth() > 0 && (len(start.Views) <= fewEnough || strings.Contains(steps.String(), " "+view.Address.String()+" ")) {
			addresses = append(addresses, start.Name(bridge)+" has "+view.Address.String())
		}
	}
	text := "The network has converged"
	if len(roots) > 0 {
		text += ", with " + list(roots) + " as root"
	}
	if len(addresses) > 0 {
		text += ". Addresses: " + strings.Join(addresses, ", ")
	}
	return text + "."
}
