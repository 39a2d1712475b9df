package reports

import (
	"io"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/reports/internal/drawing"
)

// SVG draws the last state of a counterexample, with its steps and a legend beside it.
// Here and in the other exports, a counterexample without a Violation stands for a fault's run, or for an
// example if its trace names a property.
func SVG(w io.Writer, c *checker.Counterexample) error {
	_, err := io.WriteString(w, drawing.Figure(narrate(c)))
	return err
}
