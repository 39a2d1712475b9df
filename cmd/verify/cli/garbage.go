package cli

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"
)

// collectLessOften lets the heap grow by up to so many percent between collections until restore is called.
// It leaves alone what the user has set.
func collectLessOften(percent int) (restore func()) {
	if _, set := os.LookupEnv("GOGC"); set {
		return func() {}
	}
	usual := debug.SetGCPercent(percent)
	ctx, stop := context.WithCancel(context.Background())
	var watcher sync.WaitGroup
	watcher.Go(func() {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		for tick := time.Tick(200 * time.Millisecond); ; {
			select {
			case <-ctx.Done():
				return
			case <-tick:
				metrics.Read(live)
				debug.SetGCPercent(growthAllowed(live[0].Value.Uint64(), percent))
			}
		}
	})
	return func() {
		stop()
		watcher.Wait()
		debug.SetGCPercent(usual)
	}
}

// growthAllowed is a percentage that shrinks as the heap nears a size that any machine can spare. A
// memory limit would do that too, but beyond it the collector never rests.
func growthAllowed(liveBytes uint64, most int) int {
	const roomy, least = 2560 << 20, 15
	return min(most, max(least, int(100*roomy/max(liveBytes, 1<<20))-100))
}
