package tree

import (
	"errors"
	"io"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
)

// ParseYAML parses one YAML document, with its aliases and merge keys resolved.
func ParseYAML(text string) (root Node) {
	// The library builds its whole tree before we can count it, so estimate the size first.
	CheckSize(0, strings.Count(text, ",")+strings.Count(text, "\n")+strings.Count(text, "["))
	converter := yamlConverter{anchors: map[*yaml.Node]anchor{}, keysLeft: keysPerByte * len(text)}
	for decoder := yaml.NewDecoder(strings.NewReader(text)); ; {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			return root
		case err != nil && strings.Contains(err.Error(), "cannot start any token"):
			decode.FailSyntax("YAML", yamlErrorPlace, err.Error()+", such as a tab in the indentation")
		case err != nil:
			decode.FailSyntax("YAML", yamlErrorPlace, err.Error())
		}
		next := converter.convert(document.Content[0], 0)
		if root.Kind == Null {
			root = next
		} else if next.Kind != Null {
			decode.Failf(next.Line, "a second YAML document starts; give one network at a time")
		}
	}
}

var yamlErrorPlace = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)`)

// bytesPerValue makes a long text count as many values, since aliases can repeat it.
const bytesPerValue = 32

// keysPerByte limits what merges add to a document. Unlike aliases, they copy what they repeat.
const keysPerByte = 10

type yamlConverter struct {
	budget
	anchors  map[*yaml.Node]anchor
	keysLeft int
}

// anchor is a converted node that aliases share, and the number of values in it.
type anchor struct {
	node   Node
	values int
}

func (c *yamlConverter) convert(y *yaml.Node, depth int) Node {
	n, before := Node{Line: y.Line}, c.values
	switch y.Kind {
	case yaml.AliasNode:
		target, complete := c.anchors[y.Alias]
		if !complete {
			decode.Failf(y.Line, "the alias %q refers to itself", y.Value)
		}
		n = target.node
		c.values += target.values
	case yaml.ScalarNode:
		if y.ShortTag() != "!!null" {
			n.Kind, n.Text = Scalar, y.Value
			c.values += len(y.Value) / bytesPerValue
		}
	case yaml.SequenceNode:
		n.Kind = List
	default:
		n.Kind = Map
	}
	c.spend(y.Line, depth)
	if len(y.Content) > 0 {
		n.Items = make([]Node, len(y.Content))
		for i, child := range y.Content {
			n.Items[i] = c.convert(child, depth+1)
		}
	}
	if y.Kind == yaml.MappingNode {
		n.Items = pairUp(n.Items)
		c.keysLeft -= len(n.Items)
		if c.keysLeft < 0 {
			decode.Failf(y.Line, `"<<" repeats more than the limit of %d keys for each byte of the file`, keysPerByte)
		}
	}
	if y.Anchor != "" {
		c.anchors[y] = anchor{n, c.values - before}
	}
	return n
}

// pairUp turns alternating keys and values into a map's items, and applies "<<" merges.
func pairUp(alternating []Node) []Node {
	items := make([]Node, 0, len(alternating)/2)
	var merged []Node
	for i := 0; i < len(alternating); i += 2 {
		key, value := alternating[i], alternating[i+1]
		switch {
		case key.Text == "<<" && value.Kind == Map:
			merged = append(merged, value)
		case key.Text == "<<" && value.Kind == List:
			merged = append(merged, value.Items...)
		default:
			value.Key, value.Line = key.Text, key.Line
			items = append(items, value)
		}
	}
	if merged == nil {
		return items
	}
	present := map[string]bool{}
	for _, item := range items {
		present[item.Key] = true
	}
	for _, source := range merged {
		for _, item := range source.Items {
			if !present[item.Key] {
				items, present[item.Key] = append(items, item), true
			}
		}
	}
	return items
}
