package cli

import "testing"

func TestALargeHeapGrowsByLess(t *testing.T) {
	for live, want := range map[uint64]int{0: 300, 100 << 20: 300, 1280 << 20: 100, 2 << 30: 25, 40 << 30: 15} {
		if got := growthAllowed(live, 300); got != want {
			t.Errorf("%d MB may grow by %d%%, want %d%%", live>>20, got, want)
		}
	}
}
