package cli

import (
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// progressBar redraws itself by the clock, so that it also shows life during one long piece of work.
type progressBar struct {
	percent atomic.Int32
	quit    chan struct{}
	drawing sync.WaitGroup
}

func (a *app) startProgressBar() *progressBar {
	const width = 25
	bar, line, start := &progressBar{quit: make(chan struct{})}, a.newConsole(), time.Now()
	bar.drawing.Go(func() {
		defer line.clear()
		for ticks := time.Tick(250 * time.Millisecond); ; {
			select {
			case <-bar.quit:
				return
			case <-ticks:
				percent := int(bar.percent.Load())
				line.show(time.Since(start), fmt.Sprintf("[%-*s] %d%%", width, strings.Repeat("#", percent*width/100), percent))
			}
		}
	})
	return bar
}

func (b *progressBar) advance(done float64) { b.percent.Store(int32(100 * done)) }

func (b *progressBar) stop() {
	close(b.quit)
	b.drawing.Wait()
}
