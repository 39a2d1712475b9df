package cli

import (
	"fmt"
	"sync"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/cmd/verify/internal/campaign"
)

// console lets a campaign's goroutines share stderr with its progress line.
type console struct {
	app      *app
	mutex    sync.Mutex
	progress *progressLine
}

func (a *app) newConsole() *console { return &console{app: a, progress: a.newProgressLine()} }

func (c *console) warn(format string, args ...any) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.progress.clear()
	c.app.warn(format, args...)
}

func (c *console) clear() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.progress.clear()
}

func (c *console) showCampaign(elapsed time.Duration, p campaign.Progress) {
	text := fmt.Sprintf("%s jobs done, %d violated, %d unknown", humanize.Comma(int64(p.Counts.Total())), p.Counts.Violated, p.Counts.Unknown)
	if t := p.Latest.Network; t != nil {
		text = describeSweep(checker.SweepProgress{Bridges: len(t.Bridges), Links: len(t.Links), Counts: p.Counts})
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.progress.show(elapsed, text)
}
