package memory

import (
	"errors"
	"math"
	"runtime"
	"runtime/debug"
	"slices"
	"testing"
)

const megabyte = 1_000_000

func TestTheLowestCeilingCounts(t *testing.T) {
	const none = math.MaxUint64
	for _, c := range []struct {
		name string
		ceilings
		asked, goLimit, want uint64
	}{
		{"the default", ceilings{1000 * megabyte, none}, 0, none, 600 * megabyte},
		{"as asked", ceilings{1000 * megabyte, none}, 800 * megabyte, none, 800 * megabyte},
		{"more than the container has", ceilings{1000 * megabyte, none}, 4000 * megabyte, none, 900 * megabyte},
		{"an unknown machine", ceilings{0, none}, 9000 * megabyte, none, 9000 * megabyte},
		{"a resource limit", ceilings{9000 * megabyte, 1000 * megabyte}, 4000 * megabyte, none, 750*megabyte + program},
		{"GOMEMLIMIT", ceilings{9000 * megabyte, none}, 0, 500 * megabyte, 500 * megabyte},
	} {
		if got := c.allowed(c.asked, c.goLimit); got != c.want {
			t.Errorf("%s: got %d, want %d", c.name, got, c.want)
		}
	}
}

// guardWithRoom guards a limit under which tables can take about so many more bytes.
func guardWithRoom(t *testing.T, room uint64) *Guard {
	debug.FreeOSMemory()
	g := NewGuard((InUse() + room) / uint64(tableMark) * 100)
	t.Cleanup(g.Release)
	return g
}

func TestATableThatDoesNotFitIsRefused(t *testing.T) {
	guardWithRoom(t, 40*megabyte)
	for name, allocate := range map[string]func(bytes int){
		"Make":  func(bytes int) { Make[byte](bytes) },
		"Grow":  func(bytes int) { Grow([]byte{1}, bytes) },
		"Words": func(bytes int) { _, free := Words(bytes / 8); free() },
	} {
		for range 3 { // The earlier tables are garbage, which does not count.
			if err := Try(func() { allocate(24 * megabyte) }); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
		if err := Try(func() { allocate(48 * megabyte) }); !errors.Is(err, ErrRefused) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if left := mapped.Load(); left != 0 {
		t.Errorf("%d bytes are still mapped", left)
	}
}

func TestAppendKeepsWhatWasThere(t *testing.T) {
	var got, want []int
	for i := range 1000 {
		got, want = Append(got, i), append(want, i)
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestOtherPanicsPassThrough(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "a bug" {
			t.Errorf("recovered %v", cause)
		}
	}()
	_ = Try(func() { panic("a bug") })
}

func TestTheCollectorGetsItsOwnLimitBack(t *testing.T) {
	const own = 5000 * megabyte
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(own))
	first, second := guardWithRoom(t, 20*megabyte), guardWithRoom(t, 20*megabyte)
	if first.Exceeded() {
		t.Error("the limit is exceeded at once")
	}
	first.Release()
	if paced := debug.SetMemoryLimit(-1); paced >= int64(second.limit) || guards.ownGoLimit() != own {
		t.Errorf("with a guard left, the collector has %d, and its own is taken for %d", paced, guards.ownGoLimit())
	}
	second.Release()
	if after := debug.SetMemoryLimit(-1); after != own {
		t.Errorf("the collector is left with %d", after)
	}
}

func TestTheOldestSearchEndsFirst(t *testing.T) {
	older := guardWithRoom(t, 100*megabyte)
	younger := NewGuard(older.limit)
	defer younger.Release()
	held := make([]byte, (high+urgent).of(older.limit)/2-InUse())
	if younger.Exceeded() || younger.collected != nil {
		t.Error("the younger search did not wait for its turn")
	}
	if older.Exceeded() {
		t.Error("the older search ended before the garbage was collected")
	}
	<-older.collected
	if !older.Exceeded() {
		t.Error("the older search goes on")
	}
	runtime.KeepAlive(held)
}
