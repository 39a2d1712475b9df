// Package words makes text safe to show, and fits it into a width.
package words

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/clipperhouse/displaywidth"
)

// Printable returns text with control characters, and those that reorder text, spelt as escapes.
func Printable(text string) string {
	if isPlain(text) {
		return text
	}
	var b strings.Builder
	for _, r := range strings.ToValidUTF8(text, "\uFFFD") {
		if unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// isPlain reports whether text is all printable ASCII, as most is.
func isPlain(text string) bool {
	for i := range len(text) {
		if text[i] < ' ' || text[i] > '~' {
			return false
		}
	}
	return true
}

// Distinct returns the texts that are not empty, each once, in the order in which they first occur.
func Distinct(texts []string) (distinct []string) {
	for _, text := range texts {
		if text != "" && !slices.Contains(distinct, text) {
			distinct = append(distinct, text)
		}
	}
	return distinct
}

// Unique hands out texts that are printable and differ from each other, for use in an address.
type Unique map[string]bool

// Take returns the text, with a number after it if it has been handed out before.
func (u Unique) Take(text string) string {
	taken := Printable(text)
	for n := 2; u[taken]; n++ {
		taken = Printable(text) + " (" + strconv.Itoa(n) + ")"
	}
	u[taken] = true
	return taken
}

// Width returns the columns that text takes on a terminal, where a Chinese character takes two.
func Width(text string) int {
	if isPlain(text) {
		return len(text)
	}
	return displaywidth.String(text)
}

// Fold breaks text at spaces. A word that is too long stays whole.
func Fold(text string, width int) []string {
	var lines []string
	start, end := 0, -1
	for word := range strings.SplitSeq(text, " ") {
		next := end + 1 + len(word)
		if end >= 0 && Width(text[start:end])+1+Width(word) > width {
			lines, start = append(lines, text[start:end]), end+1
		}
		end = next
	}
	return append(lines, text[start:])
}

// Fit is [Fold] that also breaks a word that is too long: after a comma if it can, as in a list of links.
func Fit(text string, width int) (lines []string) {
	for _, line := range Fold(text, width) {
		for {
			end := endOfColumns(line, width)
			if end == len(line) {
				break
			}
			if comma := strings.LastIndex(line[:end], ","); comma >= 0 {
				end = comma + 1
			}
			lines, line = append(lines, line[:end]), line[end:]
		}
		lines = append(lines, line)
	}
	return lines
}

// endOfColumns returns the length of the longest start of text that fits, or of its first character.
func endOfColumns(text string, width int) (end int) {
	if len(text) <= width {
		return len(text) // No character is wider than it is long.
	}
	for characters := displaywidth.StringGraphemes(text); characters.Next(); end += len(characters.Value()) {
		width -= characters.Width()
		if width < 0 && end > 0 {
			break
		}
	}
	return end
}

// Share divides a width among columns, given what each would like. The last gets what is left over.
// If that is too little to read, the widest columns give way.
func Share(width int, wanted []int) []int {
	const readable = 24
	shares, last := slices.Clone(wanted), len(wanted)-1
	shares[last] = min(shares[last], readable)
	for _, share := range shares {
		width -= share
	}
	for ; width < 0; width++ {
		shares[slices.Index(shares, slices.Max(shares))]--
	}
	shares[last] += width
	return shares
}
