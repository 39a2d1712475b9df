package drawing

import (
	"fmt"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/reports/internal/words"
)

// Lanes names the bridges of a sequence chart, in the order in which they first take part.
// Those that never act, and only have messages waiting, are left out if there would be many.
func Lanes(run *network.Run) []string {
	const few = 8
	var acting, receiving []string
	for i, step := range run.Trace.Steps {
		if step.Message != "" {
			acting = append(acting, step.Peer)
		}
		acting = append(acting, Actors(run, i)...)
		for _, sent := range step.Sent {
			receiving = append(receiving, sent.To)
		}
	}
	if all := words.Distinct(slices.Concat(acting, receiving)); len(all) <= few {
		return all
	}
	return words.Distinct(acting)
}

// Actors names the bridges at which a step happens: one, the two of a link, or none as time passes.
func Actors(run *network.Run, i int) []string {
	if step := run.Trace.Steps[i]; step.Bridge != "" {
		return []string{step.Bridge}
	} else if step.Link == "" {
		return nil
	}
	w := run.System.Wiring
	end := w.LinkEnds(int(run.Actions[i].At))[0]
	return []string{w.Name(w.Ends[end].Bridge), w.Name(w.Across(end))}
}

// Chart is a sequence chart: a lane for each bridge, and a row for each moment.
type Chart struct {
	Width, Height float64
	// Head names the lanes. Body holds the lanes and a group of class "row" for each moment.
	Head, Body string
}

// The chart's measures, in pixels.
const (
	rowPitch, gutter          = 28, 34
	chartWidth, narrowestLane = 420, 76
)

type chartPen struct {
	run   *network.Run
	lanes []string
	pitch float64
}

func (p chartPen) at(bridge string, row int) point {
	return point{X: gutter + (float64(slices.Index(p.lanes, bridge))+0.5)*p.pitch, Y: (float64(row) + 0.5) * rowPitch}
}

// Sequence draws a run's sequence chart. A message slopes from the step that sent it to the one
// that took it, so messages that cross on a link cross in the chart.
func Sequence(run *network.Run) Chart {
	p := chartPen{run: run, lanes: Lanes(run)}
	p.pitch = float64(max(narrowestLane, (chartWidth-gutter)/max(1, len(p.lanes))))
	chart := Chart{Width: max(chartWidth, gutter+p.pitch*float64(len(p.lanes))), Height: float64(len(run.Moments)+1) * rowPitch}
	var head, body strings.Builder
	for _, name := range p.lanes {
		x := p.at(name, 0).X
		fmt.Fprintf(&head, "<g>%s%s</g>", label("lane-name", point{X: x, Y: 18}, clip(name, int(p.pitch/6.3))), tooltip(name))
		fmt.Fprintf(&body, `<path class="lane" d="M%s 0V%s"/>`, number(x), number(chart.Height))
	}
	for row := range run.Moments {
		fmt.Fprintf(&body, `<g class="row"><rect y="%d" width="100%%" height="%d"/>`, row*rowPitch, rowPitch)
		body.WriteString(label("count", point{X: gutter - 8, Y: p.at("", row).Y + 4}, fmt.Sprint(row)))
		if row > 0 {
			body.WriteString(p.stubs(row) + p.step(row))
		}
		body.WriteString("</g>")
	}
	if from := run.Trace.RepeatFrom; from > 0 {
		fmt.Fprintf(&body, `<path class="repeat" d="M%d %dH3V%dH%[1]d"/>`, gutter/3, from*rowPitch, len(run.Moments)*rowPitch)
		body.WriteString(label("note", point{X: 4, Y: chart.Height - 10}, fmt.Sprintf("and again from step %d, for ever", from)))
	}
	chart.Head, chart.Body = head.String(), body.String()
	return chart
}

func (p chartPen) step(row int) string {
	step, actors := p.run.Trace.Steps[row-1], Actors(p.run, row-1)
	if actors == nil {
		return label("what", point{X: gutter + 4, Y: p.at("", row).Y + 4}, strings.TrimSuffix("time passes for "+step.Waited, " for "))
	}
	at, svg := p.at(actors[0], row), ""
	text, sign := strings.ReplaceAll(step.Event, "link-", "sees link "), `<circle r="3.5"/>`
	const cut = `<path class="cut" d="M-5-5L5 5M5-5L-5 5"/>`
	switch kind := p.run.Actions[row-1].Kind; kind {
	case network.FailLink, network.RepairLink:
		far := p.at(actors[1], row)
		svg = fmt.Sprintf(`<path class="outage" d="M%sH%s"/>`, xy(at), number(far.X))
		at, text = at.Add(far).Scale(0.5), "link repaired"
		if kind == network.FailLink {
			text, sign = "link fails", cut
		}
	case network.FailBridge:
		text, sign = "fails", cut
	case network.RepairBridge:
		text = "restarts"
		if len(step.State) > 0 {
			text += " with kept state"
		}
	case network.Timeout:
		text = clip(step.Name, longestName) + " expires"
	case network.ExtraTimeout:
		text = clip(step.Name, longestName) + " expires early"
	case network.Mishap:
		text, sign = clip(step.Name, longestName), cut
	case network.Command:
		text = clip(step.Name, longestName)
	case network.Deliver, network.Overtake, network.Lose, network.Duplicate:
		svg = signal("signal", p.at(step.Peer, step.Cause), at)
		text, _, _ = strings.Cut(step.Message, " (")
		text = clip(text, longestName)
		switch kind {
		case network.Lose:
			text, sign = text+" lost", cut
		case network.Duplicate:
			text += " duplicated"
		}
	}
	for _, choice := range step.Chose {
		text += ", " + clip(choice.String(), longestName)
	}
	// The words keep out of the way of the arriving message, if the chart has room for that.
	class, beside, width := "what", point{X: 8, Y: -3}, textWidth(text, detailSize)
	fromRight := step.Message != "" && p.at(step.Peer, row).X > at.X
	if at.X-width > gutter && (fromRight || at.X+width > gutter+p.pitch*float64(len(p.lanes))) {
		class, beside.X = "what before", -8
	}
	return svg + placed("event", at, sign) + label(class, at.Add(beside), text)
}

// stubs draws each message that a step sends and no later step takes. It stops short of its lane.
func (p chartPen) stubs(row int) (svg string) {
	steps := p.run.Trace.Steps
	for _, sent := range steps[row-1].Sent {
		taken := slices.ContainsFunc(steps[row:], func(s network.Step) bool {
			return s.Cause == row && s.Bridge == sent.To && s.Message == sent.Message
		})
		if !taken && slices.Contains(p.lanes, sent.To) {
			from := p.at(steps[row-1].Bridge, row)
			direction, distance := from.Towards(p.at(sent.To, row).Add(point{Y: rowPitch * 0.6}))
			svg += signal("signal stub", from, from.Add(direction.Scale(distance-8)))
		}
	}
	return svg
}

func signal(class string, from, to point) string {
	direction, _ := from.Towards(to)
	tip := to.Add(direction.Scale(-4))
	return fmt.Sprintf(`<g class="%s"><path d="M%s %s"/><path class="tip" d="%s"/></g>`, class, xy(from), xy(tip), head(tip, direction, 8))
}
