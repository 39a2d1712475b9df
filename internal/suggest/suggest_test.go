package suggest

import "testing"

func TestDistance(t *testing.T) {
	for pair, want := range map[[2]string]int{
		{"", ""}: 0, {"", "ring"}: 4, {"rstp", "rstp"}: 0, {"rstp", "cstp"}: 1, {"rstp", "rtsp"}: 2,
		{"kitten", "sitting"}: 3, {"flaw", "lawn"}: 2, {"zürich", "zurich"}: 1,
	} {
		if there, back := Distance(pair[0], pair[1]), Distance(pair[1], pair[0]); there != want || back != want {
			t.Errorf("%q: %d one way and %d the other, want %d", pair, there, back, want)
		}
	}
}
