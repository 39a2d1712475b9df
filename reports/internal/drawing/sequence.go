package drawing

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/reports/internal/words"
)

// Lanes names the bridges of a sequence chart, in the order in which they first take part.
// Those that never act, and only have messages waiting, are left out if there would be many.
func Lanes(run *network.Run) []string { return lanesOf(run, func(int) bool { return true }) }

func lanesOf(run *network.Run, shown func(moment int) bool) []string {
	const few = 8
	var acting, receiving []string
	for i, step := range run.Trace.Steps {
		if !shown(i + 1) {
			continue
		}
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

// Chart is a sequence chart: a lane for each bridge, and a row for each moment, or for several that are folded.
type Chart struct {
	Width, Height float64
	// Head names the lanes. Body holds the lanes and a group of class "row" for each row. Its data-step is the row's
	// first moment, and data-sender the row that its message comes from.
	Head, Body string
}

// The chart's measures, in pixels.
const (
	rowPitch, gutter          = 28, 34
	chartWidth, narrowestLane = 400, 76
	longestLaneName           = 16
)

type chartPen struct {
	run             *network.Run
	lanes, headings []string
	pitch           float64
	rows            []int // by moment
	taken           map[takenMessage]bool
}

// takenMessage is a message that some step acts on.
type takenMessage struct {
	sentIn   int
	to, text string
}

func (p chartPen) at(bridge string, moment int) point {
	return point{X: gutter + (float64(slices.Index(p.lanes, bridge))+0.5)*p.pitch, Y: (float64(p.rows[moment]) + 0.5) * rowPitch}
}

func newChartPen(run *network.Run, shown func(moment int) bool) chartPen {
	p := chartPen{run: run, lanes: lanesOf(run, shown), rows: make([]int, len(run.Moments)), taken: map[takenMessage]bool{}}
	p.pitch = float64(max(narrowestLane, (chartWidth-gutter)/max(1, len(p.lanes))))
	p.headings = clipApart(p.lanes, longestLaneName)
	for _, heading := range p.headings {
		p.pitch = max(p.pitch, boldWidth(heading, detailSize)+10)
	}
	for i, step := range run.Trace.Steps {
		p.taken[takenMessage{step.Cause, step.Bridge, step.Message}] = true
		p.rows[i+1] = p.rows[i]
		if shown(i) || shown(i+1) {
			p.rows[i+1]++
		}
	}
	return p
}

// Sequence draws a run's sequence chart. A message slopes from the step that sent it to the one
// that took it, so messages that cross on a link cross in the chart. If it is folded, the steps
// between two causes share a row.
func Sequence(run Run, folded bool) Chart {
	shown := func(moment int) bool { return !folded || run.Stays(moment) }
	p := newChartPen(run.Run, shown)
	rows := p.rows[len(p.rows)-1] + 1
	chart := Chart{Width: max(chartWidth, gutter+p.pitch*float64(len(p.lanes))), Height: float64(rows+1) * rowPitch}
	var head, body strings.Builder
	for i, name := range p.lanes {
		x := p.at(name, 0).X
		fmt.Fprintf(&head, "<g>%s%s</g>", label("lane-name", point{X: x, Y: 18}, p.headings[i]), tooltip(name))
		fmt.Fprintf(&body, `<path class="lane" d="M%s 0V%s"/>`, number(x), number(chart.Height))
	}
	body.WriteString(`<g class="events">`)
	for moment, row := range p.rows {
		class, sender, content := "row", row, label("count", point{X: gutter - 6, Y: p.at("", moment).Y + 4}, fmt.Sprint(moment))
		switch {
		case moment == 0:
		case row == p.rows[moment-1]:
			continue
		case !shown(moment):
			class, content = "row fold", p.fold(moment)
		default:
			content += p.stubs(moment) + p.step(moment)
			sender = p.rows[cmp.Or(run.Trace.Steps[moment-1].Cause, moment)]
		}
		if run.Steps[moment].Cause {
			class += " cause"
		}
		fmt.Fprintf(&body, `<g class="%s" data-step="%d" data-sender="%d"><rect y="%d" width="100%%" height="%d"/>%s</g>`,
			class, moment, sender, row*rowPitch, rowPitch, content)
	}
	body.WriteString("</g>")
	if from := run.Trace.RepeatFrom; from > 0 {
		fmt.Fprintf(&body, `<path class="repeat" d="M%d %dH3V%dH%[1]d"/>`, gutter/3, p.rows[from]*rowPitch, rows*rowPitch)
		body.WriteString(label("note", point{X: 4, Y: chart.Height - 10}, fmt.Sprintf("and again from step %d, for ever", from)))
	}
	chart.Head, chart.Body = head.String(), body.String()
	return chart
}

// fold labels the row of the steps that are folded away from a moment on.
func (p chartPen) fold(moment int) string {
	steps := slices.Index(p.rows[moment:], p.rows[moment]+1) // The last moment is never folded.
	return label("note", point{X: 8, Y: p.at("", moment).Y + 4}, "⋯ "+english.Plural(steps, "other step", ""))
}

func (p chartPen) step(moment int) string {
	step, actors := p.run.Trace.Steps[moment-1], Actors(p.run, moment-1)
	if actors == nil {
		return label("what", point{X: gutter + 4, Y: p.at("", moment).Y + 4}, strings.TrimSuffix("time passes for "+step.Waited, " for "))
	}
	at, svg := p.at(actors[0], moment), ""
	text, sign := strings.ReplaceAll(step.Event, "link-", "sees link "), `<circle r="3.5"/>`
	const cut = `<path class="cut" d="M-5-5L5 5M5-5L-5 5"/>`
	switch kind := p.run.Actions[moment-1].Kind; kind {
	case network.FailLink, network.RepairLink:
		far := p.at(actors[1], moment)
		svg = fmt.Sprintf(`<path class="outage" d="M%sH%s"/>`, xy(at), number(far.X))
		at, text = at.Add(far).Scale(0.5), "link repaired"
		if kind == network.FailLink {
			text, sign = "link fails", cut
		} else if !p.run.Moments[0].Working[p.run.Actions[moment-1].At] {
			text = "plugged in"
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
	fromRight := step.Message != "" && p.at(step.Peer, moment).X > at.X
	if at.X-width > gutter && (fromRight || at.X+width > gutter+p.pitch*float64(len(p.lanes))) {
		class, beside.X = "what before", -8
	}
	return svg + placed("event", at, sign) + label(class, at.Add(beside), text)
}

// stubs draws each message that a step sends and no later step takes. It stops short of its lane.
func (p chartPen) stubs(moment int) (svg string) {
	steps := p.run.Trace.Steps
	for _, sent := range steps[moment-1].Sent {
		if !p.taken[takenMessage{moment, sent.To, sent.Message}] && slices.Contains(p.lanes, sent.To) {
			from := p.at(steps[moment-1].Bridge, moment)
			direction, distance := from.Towards(p.at(sent.To, moment).Add(point{Y: rowPitch * 0.6}))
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
