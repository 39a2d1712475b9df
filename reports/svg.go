package reports

import (
	"io"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/reports/internal/drawing"
)

// SVG draws the last state of a counterexample, with its steps and a legend beside it.
// Here and in the other exports, a counterexample without a Violation stands for a fault's run.
func SVG(w io.Writer, c *checker.Counterexample) error {
	caption := drawing.Caption{Heading: finding(c), Subheading: title(c.System.Machine, c.System.Topology), Outcome: outcome(c)}
	for i := range c.Actions {
		caption.Steps = append(caption.Steps, headline(c.Run, i))
	}
	if v := c.Violation; v != nil {
		hops := v.Cycle
		if len(hops) == 0 {
			hops = v.Path
		}
		caption.Hops = explainHops(c.System.Wiring, hops)
		if v.Limit != "" {
			caption.Outcome += " " + limitNote(v.Limit)
		}
	}
	_, err := io.WriteString(w, drawing.NewScene(c.Run, c.Violation).Figure(caption))
	return err
}
