package tree

import (
	"html"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
)

// ParseGML parses the Graph Modelling Language. Its lists become maps, in which a key may repeat.
// Keys are returned in lower case, and whole numbers in one spelling, except in names and labels.
func ParseGML(text string) Node {
	p := gmlParser{rest: text, line: 1}
	return p.list(0)
}

type gmlParser struct {
	budget
	rest string
	line int
}

// entity requires the semicolon, since GML's strings often hold a bare "&", as in URLs.
var entity = regexp.MustCompile(`&#?\w+;`)

func (p *gmlParser) list(depth int) Node {
	list := Node{Kind: Map, Line: p.line}
	for {
		key := p.token()
		switch {
		case key == "" && depth > 0:
			decode.Failf(list.Line, `the "[" here is never closed`)
		case key == "" || key == "]" && depth > 0:
			return list
		case strings.ContainsAny(key[:1], `[]"`):
			decode.Failf(p.line, "expected a key, found %.40q", key)
		}
		item := p.value(key, depth)
		item.Key = strings.ToLower(key)
		list.add(item)
	}
}

func (p *gmlParser) value(key string, depth int) Node {
	line := p.line
	p.spend(line, depth)
	text := p.token()
	switch {
	case text == "[":
		return p.list(depth + 1)
	case text == "" || text == "]":
		decode.Failf(line, "%.40q has no value", key)
	case text == `"`:
		decode.Failf(p.line, "a quotation mark is never closed")
	case text[0] == '"':
		text = text[1 : len(text)-1]
		if strings.Contains(text, "&") {
			text = entity.ReplaceAllStringFunc(text, html.UnescapeString)
		}
	case !holdsText(key):
		text = usualSpelling(text)
	}
	return Node{Kind: Scalar, Line: line, Text: text}
}

// holdsText reports whether a key's value is the user's own text, even without quotation marks.
func holdsText(key string) bool {
	key = strings.ToLower(key)
	return key == "name" || strings.HasSuffix(key, "label")
}

var nonzeroInteger = regexp.MustCompile(`^(?:\+|(-))?0*([1-9]\d*)(?:\.0*)?$`)

// usualSpelling returns "1" for "+1", "01" and "1.0", and any word that is no whole number as it is.
func usualSpelling(word string) string {
	const firstInexact = 1 << 53
	if strings.Trim(word, "+-.0123456789eE") != "" {
		return word
	}
	number, err := strconv.ParseFloat(word, 64)
	switch {
	case math.Abs(number) >= firstInexact:
		return nonzeroInteger.ReplaceAllString(word, "$1$2")
	case err != nil || number != math.Trunc(number):
		return word
	}
	return strconv.FormatInt(int64(number), 10)
}

// token returns the next bracket, word or quoted string, or "" at the end.
func (p *gmlParser) token() string {
	for p.rest != "" {
		switch p.rest[0] {
		case ' ', '\t', '\n':
			p.take(1)
		case '#':
			p.takeUntil("\n")
		case '[', ']':
			return p.take(1)
		case '"':
			return p.take(strings.IndexByte(p.rest[1:], '"') + 2)
		default:
			return p.takeUntil(" \t\n[]\"")
		}
	}
	return ""
}

func (p *gmlParser) takeUntil(stops string) string {
	if n := strings.IndexAny(p.rest, stops); n >= 0 {
		return p.take(n)
	}
	return p.take(len(p.rest))
}

func (p *gmlParser) take(n int) string {
	taken := p.rest[:n]
	p.rest, p.line = p.rest[n:], p.line+strings.Count(taken, "\n")
	return taken
}
