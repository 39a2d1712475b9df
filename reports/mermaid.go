package reports

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/reports/internal/drawing"
	"github.com/loopfree/loopfree/reports/internal/words"
)

// Mermaid writes a counterexample as a sequence diagram. A message appears at the step that takes it.
func Mermaid(w io.Writer, c *checker.Counterexample) error {
	m, n := mermaidChart{bufio.NewWriter(w), drawing.Lanes(c.Run)}, narrate(c)
	if len(m.lanes) == 0 { // A note needs a lane to lie over.
		m.lanes = []string{c.System.Name(0)}
	}
	fmt.Fprintln(m.out, "sequenceDiagram")
	for _, name := range m.lanes {
		fmt.Fprintf(m.out, "  participant %s as %s\n", m.id(name), mermaidEscape(name))
	}
	m.note(m.lanes, n.Subheading, n.Heading)
	for i := range c.Actions {
		if i+1 == c.Trace.RepeatFrom {
			fmt.Fprintln(m.out, "  loop for ever")
		}
		m.step(n, i)
	}
	if c.Trace.RepeatFrom > 0 {
		fmt.Fprintln(m.out, "  end")
	}
	m.note(m.lanes, append([]string{n.Outcome}, n.Cycling...)...)
	return m.out.Flush()
}

type mermaidChart struct {
	out   *bufio.Writer
	lanes []string
}

func (m mermaidChart) id(name string) string { return fmt.Sprint("b", slices.Index(m.lanes, name)) }

func (m mermaidChart) step(run drawing.Run, i int) {
	step, over := run.Trace.Steps[i], drawing.Actors(run.Run, i)
	if over == nil {
		over = m.lanes
	}
	lines := run.Steps[i+1].Effects
	switch run.Actions[i].Kind {
	case network.Deliver, network.Overtake:
		fmt.Fprintf(m.out, "  %s->>%s: %s\n", m.id(step.Peer), m.id(step.Bridge), mermaidText(fmt.Sprintf("%d. %s", i+1, step.Message)))
	case network.Lose:
		fmt.Fprintf(m.out, "  %s--x%s: %s\n", m.id(step.Peer), m.id(step.Bridge), mermaidText(fmt.Sprintf("%d. lost: %s", i+1, step.Message)))
	default:
		lines = slices.Insert(lines, 0, fmt.Sprintf("%d. %s", i+1, run.Steps[i+1].Text))
	}
	if len(lines) > 0 {
		m.note(over, lines...)
	}
}

// note lies over the lanes from the first of some bridges to the last.
func (m mermaidChart) note(over []string, lines ...string) {
	span := m.id(over[0])
	if last := over[len(over)-1]; last != over[0] {
		span += "," + m.id(last)
	}
	fmt.Fprintf(m.out, "  Note over %s: %s\n", span, mermaidText(lines...))
}

func mermaidText(lines ...string) string {
	const width = 44
	var folded []string
	for _, line := range lines {
		for _, part := range words.Fold(line, width) {
			folded = append(folded, mermaidEscape(part))
		}
	}
	return strings.Join(folded, "<br/>")
}

// mermaidEscape spells as an entity all that Mermaid might read as markup, a comment or a directive.
func mermaidEscape(text string) string {
	var b strings.Builder
	for _, r := range Printable(text) {
		// Mermaid uses U+FB02 in its own stand-in for entities.
		if (unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(" .,'()+-/_→", r)) && r != '\ufb02' {
			b.WriteRune(r)
		} else {
			fmt.Fprintf(&b, "#%d;", r)
		}
	}
	return b.String()
}
