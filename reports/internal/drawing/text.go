package drawing

import (
	"html"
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
