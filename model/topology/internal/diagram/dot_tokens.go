package diagram

import (
	"regexp"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
)

// The kinds of token, besides keywords and punctuation, which are their own kinds.
const (
	bare   = "a name"
	quoted = "a string"
	end    = "the end of the file"
)

var (
	dotKeywords = []string{"strict", "graph", "digraph", "subgraph", "node", "edge"}
	numeral     = regexp.MustCompile(`^-?(\.\d+|\d+(\.\d*)?)`)
	dotEscapes  = strings.NewReplacer(`\\`, `\\`, `\"`, `"`, "\\\n", "")
)

// dotTokens holds the token that the parser has yet to take.
type dotTokens struct {
	scanner
	kind, text string
	// glued is the first line on which two names touch, as in sw-1 or 10.0.0.1.
	glued int
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

func inName(r rune) bool {
	return r == '_' || r >= 0x80 || r|0x20 >= 'a' && r|0x20 <= 'z' || isDigit(r)
}

func (t *dotTokens) advance() {
	before, last := len(t.rest), t.kind
	t.skipBlanks()
	touches := len(t.rest) == before
	t.kind, t.text = t.scan()
	if touches && last == bare && t.kind == bare && t.glued == 0 {
		t.glued = t.line
	}
}

func (t *dotTokens) skipBlanks() {
	for {
		t.takeWhile(func(r rune) bool { return r == ' ' || r == '\t' || r == '\n' })
		switch line := t.line; {
		case strings.HasPrefix(t.rest, "#"), strings.HasPrefix(t.rest, "//"):
			t.skipPast("\n")
		case strings.HasPrefix(t.rest, "/*"):
			t.take(2)
			if !t.skipPast("*/") {
				decode.Failf(line, "bad DOT: a comment is never closed")
			}
		default:
			return
		}
	}
}

func (t *dotTokens) scan() (kind, text string) {
	switch {
	case t.rest == "":
		return end, ""
	case t.rest[0] == '"':
		return quoted, t.scanString()
	case t.rest[0] == '<':
		return quoted, t.scanHTML()
	case strings.HasPrefix(t.rest, "--"), strings.HasPrefix(t.rest, "->"):
		text = t.take(2)
		return text, text
	case inName(rune(t.rest[0])) && !isDigit(rune(t.rest[0])):
		text = t.takeWhile(inName)
		if strings.Contains(text, "\u00a0") {
			decode.Failf(t.line, "bad DOT: Graphviz takes the no-break space in %.40q for a letter; use a plain one", text)
		}
		if keyword := strings.ToLower(text); slices.Contains(dotKeywords, keyword) {
			return keyword, text
		}
		return bare, text
	}
	if number := t.match(numeral); number != nil {
		return bare, number[0]
	}
	text = t.take(1)
	return text, text
}

func (t *dotTokens) scanString() string {
	for i := 1; i < len(t.rest); i++ {
		switch t.rest[i] {
		case '\\':
			i++
		case '"':
			return dotEscapes.Replace(t.take(i + 1)[1:i])
		}
	}
	decode.Failf(t.line, "bad DOT: a quotation mark is never closed")
	return ""
}

func (t *dotTokens) scanHTML() string {
	depth := 0
	for i := range len(t.rest) {
		switch t.rest[i] {
		case '<':
			depth++
		case '>':
			depth--
		}
		if depth == 0 {
			return t.take(i + 1)[1:i]
		}
	}
	decode.Failf(t.line, `bad DOT: a "<" is never closed`)
	return ""
}

// accept takes the token if it is of this kind.
func (t *dotTokens) accept(kind string) bool {
	if t.kind != kind {
		return false
	}
	t.advance()
	return true
}

func (t *dotTokens) expect(kind string) {
	if !t.accept(kind) {
		t.fail(`"` + kind + `"`)
	}
}

func (t *dotTokens) fail(expected string) {
	if t.kind == end {
		decode.Failf(t.line, "bad DOT: expected %s, found %s", expected, end)
	}
	decode.Failf(t.line, "bad DOT: expected %s, found %.40q", expected, t.text)
}

func (t *dotTokens) atID() bool { return t.kind == bare || t.kind == quoted }

// id takes a name, or strings joined by "+".
func (t *dotTokens) id() string {
	parts := []string{t.text}
	if t.accept(bare) {
		return parts[0]
	}
	if !t.accept(quoted) {
		t.fail(bare)
	}
	for t.accept("+") {
		parts = append(parts, t.text)
		if !t.accept(quoted) {
			t.fail(quoted)
		}
	}
	return strings.Join(parts, "")
}
