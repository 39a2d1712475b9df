// Package decode turns a file's bytes into plain text, and places errors in that text.
//
// Every reader of topologies gives up at its first error, as text/template's parser does: it calls
// [Check] or [Failf], which unwind to the nearest [Try].
package decode

import (
	"bytes"
	"iter"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var (
	xmlEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding=["']([\w.:-]+)["']`)
	// escapes are those of a terminal, such as its colours.
	escapes  = regexp.MustCompile(`\x1b\[[\d;?]*[A-Za-z]`)
	fenced   = regexp.MustCompile("^```.*(\n(?s:.*)\n)```\\s*$")
	lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")
)

// Text returns data as UTF-8 with "\n" line ends, and without a byte-order mark, a terminal's escapes
// or a Markdown fence around it. If it had to guess the encoding, it says so in a warning.
func Text(data []byte, warn func(format string, args ...any)) string {
	from := wideEncoding(data)
	if from == nil && !utf8.Valid(data) {
		data = bytes.TrimPrefix(data, []byte("\ufeff"))
		from = declaredEncoding(data)
		if from == nil {
			warn("line %d is not UTF-8, so such bytes were read as Windows-1252; if names look wrong, save the file as UTF-8",
				firstInvalidLine(data))
			data = repair(data)
		}
	}
	if from != nil {
		decoded, err := from.NewDecoder().Bytes(data)
		Check(0, err)
		data = decoded
	}
	// The C++ edition of BRITE leaves a zero byte at the end of a line.
	data = bytes.ReplaceAll(data, []byte("\x00\n"), []byte("\n"))
	if bytes.IndexByte(data, 0) >= 0 {
		Failf(0, "this is not a text file")
	}
	// Some DOS programs end a file with Ctrl-Z.
	text := strings.TrimSuffix(strings.TrimLeft(string(data), "\ufeff"), "\x1a")
	if strings.Contains(text, "\r") {
		text = lineEnds.Replace(text)
	}
	if strings.Contains(text, "\x1b") {
		text = escapes.ReplaceAllString(text, "")
	}
	if inside := fenced.FindStringSubmatch(text); inside != nil {
		return inside[1]
	}
	return text
}

// wideEncoding recognises UTF-16 and UTF-32 by a byte-order mark, or by the zero bytes around a
// first character that is Latin.
func wideEncoding(data []byte) encoding.Encoding {
	if len(data) < 4 {
		return nil
	}
	switch first := string(data[:2]); {
	case first == "\x00\x00":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case string(data[2:4]) == "\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case first == "\xfe\xff" || data[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case first == "\xff\xfe" || data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	return nil
}

// declaredEncoding returns the code page that an XML declaration names, if any.
func declaredEncoding(data []byte) encoding.Encoding {
	match := xmlEncoding.FindSubmatch(data)
	if match == nil || bytes.HasPrefix(bytes.ToLower(match[1]), []byte("utf")) {
		return nil
	}
	declared, _ := htmlindex.Get(string(match[1])) // an unknown name is as good as none
	return declared
}

// repair reads as Windows-1252 only the bytes that are not UTF-8, because a file that was edited
// on two systems may hold both.
func repair(data []byte) []byte {
	repaired := make([]byte, 0, len(data))
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		repaired, data = utf8.AppendRune(repaired, r), data[size:]
	}
	return repaired
}

func firstInvalidLine(data []byte) int {
	for number, line := range Lines(string(data)) {
		if !utf8.ValidString(line) {
			return number
		}
	}
	return 0
}

// Lines yields each line of a text, with its end, and its number from 1.
func Lines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.Lines(text) {
			number++
			if !yield(number, line) {
				return
			}
		}
	}
}
