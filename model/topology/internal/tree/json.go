package tree

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
)

// ErrBadJSON marks a syntax error.
var ErrBadJSON = errors.New("bad JSON")

// ParseJSON parses one JSON value.
func ParseJSON(text string) Node {
	p := jsonParser{decoder: json.NewDecoder(strings.NewReader(text)), text: text, line: 1}
	p.decoder.UseNumber()
	root := p.value(0)
	if p.decoder.More() || strings.TrimSpace(text[p.offset:]) != "" {
		p.advance()
		decode.Failf(p.line, "more follows the first JSON value; give one network at a time")
	}
	return root
}

type jsonParser struct {
	budget
	decoder      *json.Decoder
	text         string
	offset, line int
}

func (p *jsonParser) advance() {
	offset := int(p.decoder.InputOffset())
	p.line += strings.Count(p.text[p.offset:offset], "\n")
	p.offset = offset
}

func (p *jsonParser) token() json.Token {
	token, err := p.decoder.Token()
	p.advance()
	switch {
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		decode.Failf(p.line, "the JSON stops short")
	case err != nil:
		decode.Failf(p.line, "%w: %w", ErrBadJSON, err)
	}
	return token
}

func (p *jsonParser) value(depth int) Node {
	token := p.token()
	n := Node{Line: p.line}
	p.spend(p.line, depth)
	switch token {
	case nil:
		return n
	case json.Delim('['):
		n.Kind = List
	case json.Delim('{'):
		n.Kind = Map
	default:
		n.Kind, n.Text = Scalar, fmt.Sprint(token)
		return n
	}
	for p.decoder.More() {
		var key string
		if n.Kind == Map {
			key, _ = p.token().(string)
		}
		item := p.value(depth + 1)
		item.Key = key
		n.add(item)
	}
	p.token() // the closing bracket
	return n
}
