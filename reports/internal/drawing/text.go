package drawing

import (
	"html"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/loopfree/loopfree/reports/internal/words"
)

// The font sizes that the style sheet sets, and the most characters shown of a name.
const (
	nameSize, detailSize, portSize = 13, 11, 10
	longestName                    = 28
)

// escape makes text safe between the tags of both XML and HTML.
func escape(text string) string { return html.EscapeString(notInXML.Replace(words.Printable(text))) }

var notInXML = strings.NewReplacer("\ufffe", `\ufffe`, "\uffff", `\uffff`)

// clip shortens text in the middle, since the names in a network often differ only at their ends.
func clip(text string, longest int) string {
	runes := []rune(text)
	if len(runes) <= longest {
		return text
	}
	tail := (longest - 1) / 2
	return string(runes[:longest-1-tail]) + "…" + string(runes[len(runes)-tail:])
}

// clipApart clips names so that they can still be told apart: those that would look alike keep the part in which they differ.
func clipApart(names []string, longest int) []string {
	clipped, alike := make([]string, len(names)), map[string][]int{}
	for i, name := range names {
		clipped[i] = clip(name, longest)
		alike[clipped[i]] = append(alike[clipped[i]], i)
	}
	for _, group := range alike {
		first := []rune(names[group[0]])
		if len(group) == 1 || len(first) <= longest {
			continue
		}
		before, after := len(first), len(first) // How much all of them share, at each end.
		for _, i := range group {
			name := []rune(names[i])
			before = min(before, sharedRunes(first, name))
			after = min(after, sharedRunes(reversed(first), reversed(name)))
		}
		head := longest / 4
		room := longest - head - 2
		for _, i := range group {
			name := []rune(names[i])
			context := max(0, room-max(0, len(name)-after-before)) / 2
			from, to := max(head, before-context), min(len(name), max(before, len(name)-after)+context)
			clipped[i] = string(name[:head]) + "…" + clip(string(name[min(from, to):to]), room) + "…"
		}
	}
	return clipped
}

func sharedRunes(a, b []rune) (n int) {
	for n < min(len(a), len(b)) && a[n] == b[n] {
		n++
	}
	return n
}

func reversed(runes []rune) []rune {
	runes = slices.Clone(runes)
	slices.Reverse(runes)
	return runes
}

// boldWidth is textWidth for bold text.
func boldWidth(text string, size float64) float64 { return 1.12 * textWidth(text, size) }

// textWidth guesses generously how wide text is in a sans-serif font, since the reader's is unknown.
func textWidth(text string, size float64) float64 {
	tenths := 0
	for _, r := range words.Printable(text) {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth || strings.ContainsRune("MWmw@…→", r):
			tenths += 10
		case strings.ContainsRune(" .,:;'|!()iljtfrI", r):
			tenths += 4
		case unicode.IsUpper(r):
			tenths += 8
		default:
			tenths += 6
		}
	}
	return float64(tenths) * size / 10
}
