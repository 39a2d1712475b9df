package reports

import (
	"fmt"
	"io"
	"math"

	"github.com/loopfree/loopfree/checker/switches"
)

// ConformText writes for a terminal how far a model agrees with recorded runs, and the first departure of each.
func ConformText(w io.Writer, c *switches.Conformance) error {
	const mostShown = 10
	p := newPage(w)
	p.line("%s against %s", protocolTitle(c.Machine), many(c.Runs, "recorded run"))
	for _, d := range c.Departures[:min(len(c.Departures), mostShown)] {
		where := fmt.Sprint("at step ", d.Step)
		if d.Step == 0 {
			where = "at the start"
		}
		p.blank()
		p.line("%s (line %d) departs %s:", d.Name, d.Line, where)
		p.paragraph("  ", "%s.", d.Reason)
	}
	p.blank()
	if more := len(c.Departures) - mostShown; more > 0 {
		p.line("--json lists %s.", many(more, "more departure"))
	}
	// It rounds down, so that 100% is all.
	share := func(steps int) float64 { return math.Floor(1e4*float64(steps)/float64(c.Steps)) / 100 }
	if c.Steps > 0 {
		p.line("Of %s, %.2f%% have the same states and %.2f%% the same BPDUs.", many(c.Steps, "step"), share(c.SameStates), share(c.SameBPDUs))
	} else {
		p.line("There are no steps, so only the converged start was compared.")
	}
	p.line("Agreeing: %d of %s", c.Agreeing, count(c.Runs, "run"))
	return p.flush()
}

// ConformJSON writes the same as one JSON object.
func ConformJSON(w io.Writer, c *switches.Conformance) error {
	return writeJSON(w, struct {
		Schema   int               `json:"schema"`
		Protocol string            `json:"protocol"`
		Options  map[string]string `json:"options"`
		*switches.Conformance
	}{schema, c.Machine.Info.Name, c.Machine.Settings, c})
}
