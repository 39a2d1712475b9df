package reports

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/loopfree/loopfree/reports/internal/words"
)

// lineWidth is what text and tables are folded to.
const lineWidth = 80

// Printable returns text with control characters, and those that reorder text, spelt as escapes.
func Printable(text string) string { return words.Printable(text) }

// page writes lines and tables for a terminal. An error shows when it is flushed.
type page struct {
	out *bufio.Writer
	err error
}

func newPage(w io.Writer) *page { return &page{out: bufio.NewWriter(w)} }

func (p *page) flush() error { return errors.Join(p.err, p.out.Flush()) }

func (p *page) blank() { fmt.Fprintln(p.out) }

// line is a paragraph whose prefix is its own indent. An indented command stays whole, to be copied.
func (p *page) line(format string, args ...any) {
	line := fmt.Sprintf(format, args...)
	text := strings.TrimLeft(line, " ")
	indent := strings.TrimSuffix(line, text)
	if indent != "" && strings.HasPrefix(text, "verify ") {
		fmt.Fprintln(p.out, Printable(line))
		return
	}
	p.paragraph(indent, "%s", text)
}

// paragraph writes text after a prefix, folded so that it stays to the right of that prefix.
func (p *page) paragraph(prefix, format string, args ...any) {
	indent := words.Width(prefix)
	for _, line := range words.Fit(Printable(fmt.Sprintf(format, args...)), lineWidth-indent) {
		fmt.Fprintln(p.out, prefix+line)
		prefix = strings.Repeat(" ", indent)
	}
}

// each writes a paragraph for each item.
func (p *page) each(prefix string, items []string) {
	for _, item := range items {
		p.paragraph(prefix, "%s", item)
	}
}

// bullets writes a list under a heading, unless it is empty.
func (p *page) bullets(heading string, items []string) {
	if len(items) > 0 {
		p.blank()
		p.line("%s", heading)
		p.each("  - ", items)
	}
}

// writeSections writes a section for each item, with blank lines between.
func writeSections[T any](w io.Writer, items []T, section func(*page, T)) error {
	p := newPage(w)
	for i, item := range items {
		if i > 0 {
			p.blank()
		}
		section(p, item)
	}
	return p.flush()
}
