package tree

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
)

// ParseXML returns a map that holds a document's root element. Each element is a map under its
// local name, with its attributes as scalars, then its children, and its trimmed text in Text.
func ParseXML(text string) Node {
	p := xmlParser{decoder: xml.NewDecoder(strings.NewReader(text))}
	p.decoder.Entity = xml.HTMLEntity
	// The text is UTF-8 by now, whatever it declares.
	p.decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	return p.element(xml.StartElement{}, 0)
}

type xmlParser struct {
	budget
	decoder *xml.Decoder
}

func (p *xmlParser) element(start xml.StartElement, depth int) Node {
	line, _ := p.decoder.InputPos()
	n := Node{Kind: Map, Line: line, Key: start.Name.Local}
	p.values += len(start.Attr)
	p.spend(line, depth)
	for _, attribute := range start.Attr {
		n.Items = append(n.Items, Node{Kind: Scalar, Line: line, Key: attribute.Name.Local, Text: attribute.Value})
	}
	var text []byte
	for {
		token, err := p.decoder.Token()
		if errors.Is(err, io.EOF) {
			return n
		}
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			decode.Failf(syntax.Line, "bad XML: %s", decode.Printable(syntax.Msg))
		}
		decode.Check(0, err)
		switch token := token.(type) {
		case xml.StartElement:
			n.add(p.element(token, depth+1))
		case xml.CharData:
			text = append(text, token...)
		case xml.EndElement:
			n.Text = strings.TrimSpace(string(text))
			return n
		}
	}
}
