// Package tick does something at intervals.
package tick

import (
	"context"
	"time"
)

// Every calls do at intervals, with the time since it began, until ctx ends.
func Every(ctx context.Context, interval time.Duration, do func(elapsed time.Duration)) {
	began, ticks := time.Now(), time.Tick(interval)
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticks:
			do(time.Since(began))
		}
	}
}

// Start is [Every] in the background. Once stop has returned, do is not called again.
func Start(interval time.Duration, do func(elapsed time.Duration)) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		Every(ctx, interval, do)
	}()
	return func() {
		cancel()
		<-stopped
	}
}
