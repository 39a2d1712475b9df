package pool

import (
	"context"
	"sync/atomic"
	"testing"

	"github.com/loopfree/loopfree/internal/crash"
)

func TestAPanicInTheSourceOfJobsReachesTheCaller(t *testing.T) {
	var got []int
	jobs := func(yield func(int) bool) {
		yield(21)
		panic("a bug")
	}
	err := <-crash.Go(func() error {
		for result := range InOrder(2, jobs, func(n int) int { return 2 * n }, func() {}) {
			got = append(got, result)
		}
		return nil
	})
	if !crash.Is(err) || len(got) != 1 || got[0] != 42 {
		t.Errorf("got %v and %v", got, err)
	}
}

func TestEachStopsAtTheFirstError(t *testing.T) {
	endless := func(yield func(int) bool) {
		for n := 0; yield(n); {
			n++
		}
	}
	var running, most atomic.Int32
	err := Each(t.Context(), 3, endless, func(_ context.Context, n int) error {
		most.Store(max(most.Load(), running.Add(1)))
		defer running.Add(-1)
		if n == 50 {
			panic("a bug")
		}
		return nil
	})
	if !crash.Is(err) || running.Load() != 0 || most.Load() > 3 {
		t.Errorf("got %v, with %d of at most %d jobs still running", err, running.Load(), most.Load())
	}
}
