package cli

import (
	"context"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
)

// diversionKey leads from a context to what the next Ctrl-C ends in place of that context, if anything.
type diversionKey struct{}

type diversion = atomic.Pointer[context.CancelFunc]

// untilInterrupted returns a context that ends at the first signal. A second one ends the process.
func untilInterrupted() context.Context {
	signals, diverted := make(chan os.Signal, 1), new(diversion)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // Under nohup it stays ignored.
		signal.Notify(signals, syscall.SIGHUP)
	}
	ctx, cancel := context.WithCancel(context.WithValue(context.Background(), diversionKey{}, diverted))
	go func() {
		defer cancel()
		defer signal.Stop(signals)
		for <-signals == os.Interrupt {
			end := diverted.Swap(nil)
			if end == nil {
				return
			}
			(*end)()
		}
	}()
	return ctx
}

// withOwnInterrupt returns a context that one Ctrl-C ends without ending its parent.
func withOwnInterrupt(parent context.Context) (_ context.Context, release func()) {
	ctx, cancel := context.WithCancel(parent)
	diverted, ok := parent.Value(diversionKey{}).(*diversion)
	if !ok {
		return ctx, cancel
	}
	diverted.Store(&cancel)
	return ctx, func() {
		diverted.Store(nil)
		cancel()
	}
}
