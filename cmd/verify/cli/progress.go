package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/clipperhouse/displaywidth"
	"github.com/dustin/go-humanize"
	"golang.org/x/term"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/cmd/verify/internal/campaign"
	"github.com/loopfree/loopfree/internal/tick"
	"github.com/loopfree/loopfree/reports"
)

// console shares stderr between warnings and a line of progress, for any number of goroutines.
// On a terminal it rewrites that line. Elsewhere, as in CI, it prints one now and then.
// It overwrites with spaces and uses no escape code, so there is nothing for NO_COLOR to turn off.
type console struct {
	stderr  io.Writer
	mutex   sync.Mutex
	printed time.Duration
	columns int // Those that the line on the terminal covers.
}

const plainProgressEvery = 10 * time.Second

func (c *console) showProgress(elapsed time.Duration, text string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	room, rewritable := c.room()
	text = displaywidth.TruncateString(fmt.Sprintf("%ds: %s", int(elapsed.Seconds()), reports.Printable(text)), room, "...")
	if rewritable {
		columns := displaywidth.String(text)
		fmt.Fprint(c.stderr, "\r", text, strings.Repeat(" ", max(0, c.columns-columns)))
		c.columns = columns
	} else if elapsed-c.printed >= plainProgressEvery {
		fmt.Fprintln(c.stderr, text)
		c.printed = elapsed
	}
}

// room leaves the last column free, since a line that wraps cannot be rewritten.
func (c *console) room() (columns int, rewritable bool) {
	file, ok := c.stderr.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" {
		return lineWidth - 1, false
	}
	if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
		return min(width, lineWidth) - 1, true
	}
	return lineWidth - 1, true
}

func (c *console) warn(format string, args ...any) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.erase()
	fmt.Fprintln(c.stderr, reports.Printable("verify: "+fmt.Sprintf(format, args...)))
}

func (c *console) clearProgress() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.erase()
}

func (c *console) erase() {
	if c.columns > 0 {
		fmt.Fprint(c.stderr, "\r", strings.Repeat(" ", c.columns), "\r")
		c.columns = 0
	}
}

// startProgressBar redraws by the clock, so that it also shows life during one long piece of work.
func (c *console) startProgressBar() (advance func(done float64), stop func()) {
	const width = 25
	var percent atomic.Int64
	stopDrawing := tick.Start(250*time.Millisecond, func(elapsed time.Duration) {
		done := int(percent.Load())
		c.showProgress(elapsed, fmt.Sprintf("[%-*s] %d%%", width, strings.Repeat("#", done*width/100), done))
	})
	return func(done float64) { percent.Store(int64(100 * done)) }, func() {
		stopDrawing()
		c.clearProgress()
	}
}

func describeSearch(p checker.Progress) string {
	text := fmt.Sprintf("%s states, depth %d, %s", humanize.BigComma(p.States), p.Depth, describeMemoryAndViolations(p))
	if p.SeekingCycles {
		text += ", looking for fair cycles"
	}
	return text
}

func describeRuns(p checker.Progress) string {
	return fmt.Sprintf("%s runs, %s steps, %s", humanize.Comma(p.Depth), humanize.BigComma(p.States), describeMemoryAndViolations(p))
}

func describeMemoryAndViolations(p checker.Progress) string {
	if p.Violations == 0 {
		return humanize.Bytes(p.Memory)
	}
	return fmt.Sprintf("%s, %d violated so far", humanize.Bytes(p.Memory), p.Violations)
}

func describeSweep(p checker.SweepProgress) string {
	return fmt.Sprintf("at %d bridges and %d links; %d checks, %d violated, %d unknown",
		p.Bridges, p.Links, p.Counts.Total(), p.Counts.Violated, p.Counts.Unknown)
}

func describeCampaign(p campaign.Progress) string {
	if t := p.Latest.Network; t != nil {
		return describeSweep(checker.SweepProgress{Bridges: len(t.Bridges), Links: len(t.Links), Counts: p.Counts})
	}
	return fmt.Sprintf("%s jobs done, %d violated, %d unknown", humanize.Comma(int64(p.Counts.Total())), p.Counts.Violated, p.Counts.Unknown)
}
