package words_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/reports/internal/words"
)

func TestFitBreaksWhereAReaderWould(t *testing.T) {
	for text, want := range map[string][]string{
		"one two three":    {"one two", "three"},
		"0-1,1-2,2-3":      {"0-1,1-2,", "2-3"},
		"東京都千代田区":          {"東京都千", "代田区"},
		"abcdefghe\u0301x": {"abcdefghe\u0301", "x"},
	} {
		if got := words.Fit(text, 9); !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestFitKeepsEveryCharacterWithinTheWidth(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text, width := rapid.StringOf(rapid.RuneFrom([]rune("ab, →東🙂"))).Draw(t, "text"), rapid.IntRange(2, 12).Draw(t, "width")
		lines := words.Fit(text, width)
		if slices.ContainsFunc(lines, func(line string) bool { return words.Width(line) > width }) {
			t.Errorf("too wide: %q", lines)
		}
		if strings.ReplaceAll(strings.Join(lines, ""), " ", "") != strings.ReplaceAll(text, " ", "") {
			t.Errorf("changed: %q", lines)
		}
	})
}
