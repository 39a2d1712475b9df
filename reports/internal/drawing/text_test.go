package drawing

import (
	"slices"
	"strconv"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"
)

func TestNamesThatDifferOnlyInTheMiddleStayApart(t *testing.T) {
	names := []string{"core-switch-building-A-floor-1.example.net", "core-switch-building-B-floor-1.example.net", "distribution-switch-warehouse-02", "pc"}
	want := []string{"core-sw…building-A-floor-1.…", "core-sw…building-B-floor-1.…", "distribution-s…-warehouse-02", "pc"}
	if got := clipApart(names, longestName); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	rapid.Check(t, func(t *rapid.T) {
		part := func(most int) *rapid.Generator[string] {
			return rapid.StringOfN(rapid.RuneFrom([]rune("aü")), 0, most, -1)
		}
		start, end, longest := part(30).Draw(t, "start"), part(30).Draw(t, "end"), rapid.IntRange(16, 28).Draw(t, "longest")
		middles := rapid.SliceOfNDistinct(rapid.IntRange(1000, 9999), 2, 5, rapid.ID).Draw(t, "middles")
		var names []string
		for _, middle := range middles {
			names = append(names, start+strconv.Itoa(middle)+end)
		}
		got := clipApart(names, longest)
		for i, name := range got {
			if utf8.RuneCountInString(name) > longest || slices.Contains(got[:i], name) {
				t.Fatalf("%q become %q", names, got)
			}
		}
	})
}
