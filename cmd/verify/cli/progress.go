package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/clipperhouse/displaywidth"
	"github.com/dustin/go-humanize"
	"golang.org/x/term"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/reports"
)

// progressLine rewrites one line on a terminal. Elsewhere, as in CI, it prints a line now and then.
// It overwrites with spaces and uses no escape code, so there is nothing for NO_COLOR to turn off.
type progressLine struct {
	out      io.Writer
	terminal *os.File // Nil if a line cannot be rewritten.
	printed  time.Duration
	columns  int // Those that the line on the terminal covers.
}

const plainProgressEvery = 10 * time.Second

func (a *app) newProgressLine() *progressLine {
	p := &progressLine{out: a.stderr}
	if file, ok := a.stderr.(*os.File); ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		p.terminal = file
	}
	return p
}

func (p *progressLine) show(elapsed time.Duration, text string) {
	text = displaywidth.TruncateString(fmt.Sprintf("%ds: %s", int(elapsed.Seconds()), reports.Printable(text)), p.room(), "...")
	if p.terminal != nil {
		columns := displaywidth.String(text)
		fmt.Fprint(p.out, "\r", text, strings.Repeat(" ", max(0, p.columns-columns)))
		p.columns = columns
	} else if elapsed-p.printed >= plainProgressEvery {
		fmt.Fprintln(p.out, text)
		p.printed = elapsed
	}
}

// room leaves the last column free, since a line that wraps cannot be rewritten.
func (p *progressLine) room() int {
	if p.terminal != nil {
		if width, _, err := term.GetSize(int(p.terminal.Fd())); err == nil && width > 0 {
			return min(width, lineWidth) - 1
		}
	}
	return lineWidth - 1
}

func (p *progressLine) clear() {
	if p.columns > 0 {
		fmt.Fprint(p.out, "\r", strings.Repeat(" ", p.columns), "\r")
		p.columns = 0
	}
}

func (p *progressLine) showSearch(progress checker.Progress) {
	text := fmt.Sprintf("%s states, depth %d, %s", humanize.BigComma(progress.States), progress.Depth, humanize.Bytes(progress.Memory))
	if progress.Violations > 0 {
		text += fmt.Sprintf(", %d violated so far", progress.Violations)
	}
	if progress.SeekingCycles {
		text += ", looking for fair cycles"
	}
	p.show(progress.Elapsed, text)
}
