package corpus

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/loopfree/loopfree/internal/stamp"
	"github.com/loopfree/loopfree/internal/system"
)

const claimsVersion = 1

// ParseClaims reads a claims file, in YAML or JSON. The file name is used in errors.
func ParseClaims(filename string, data []byte) ([]Claim, error) {
	var file struct {
		Version yaml.Node `yaml:"version"`
		Claims  []Claim   `yaml:"claims"`
	}
	if line := firstLineNotUnicode(data); line > 0 {
		return nil, fmt.Errorf("%s:%d: the text is not UTF-8; save the file in that encoding", filename, line)
	}
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	decoder.KnownFields(true)
	err := decoder.Decode(&file)
	if err := checkVersion(&file.Version); err != nil {
		return nil, fmt.Errorf("%s:%d: %w", filename, file.Version.Line, err)
	}
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, locateYAML(filename, err)
	case len(file.Claims) == 0:
		return nil, fmt.Errorf(`%s: there is no list of "claims"`, filename)
	case !errors.Is(decoder.Decode(new(yaml.Node)), io.EOF):
		return nil, fmt.Errorf("%s: there is more than one document; put all claims in one list", filename)
	}
	var positions struct{ Claims []yaml.Node }
	if err := yaml.Unmarshal(data, &positions); err != nil {
		return nil, locateYAML(filename, err)
	}
	followed := map[alias]bool{}
	for i := range positions.Claims {
		claim := &positions.Claims[i]
		if claim.ShortTag() == "!!null" { // The library has dropped it.
			return nil, fmt.Errorf("%s:%d: the claim is empty", filename, claim.Line)
		}
		if n := vagueValue(claim, false, followed); n != nil {
			return nil, fmt.Errorf("%s:%d: a value is missing, or a number is not whole", filename, n.Line)
		}
	}
	for i := range file.Claims {
		c := &file.Claims[i]
		c.Origin = filename + ":" + strconv.Itoa(positions.Claims[i].Line)
		if slices.ContainsFunc(file.Claims[:i], func(other Claim) bool { return other.ID == c.ID }) {
			return nil, fmt.Errorf("%s: the id %q is used twice", c.Origin, c.ID)
		}
		if key := c.unknownKey(); key != "" {
			return nil, fmt.Errorf("%s:%d: unknown key %q", filename, cmp.Or(lineOf(key, &positions.Claims[i]), positions.Claims[i].Line), key)
		}
		if err := c.validate(); err != nil {
			return nil, fmt.Errorf("%s: %w", c.Origin, err)
		}
		c.fillInHellos()
	}
	return file.Claims, nil
}

// checkVersion lets a file leave its version out.
func checkVersion(node *yaml.Node) error {
	var version int
	switch err := node.Decode(&version); {
	case err == nil:
		return stamp.Check("file", strconv.Itoa(cmp.Or(version, claimsVersion)), claimsVersion)
	case node.ShortTag() == "!!str":
		return stamp.Check("file", strconv.Quote(node.Value), claimsVersion)
	}
	return stamp.Check("file", cmp.Or(node.Value, "a list or a map"), claimsVersion)
}

// unknownKey returns a key of a check that is neither a field nor a flag, if there is one.
func (c *Claim) unknownKey() string {
	for _, check := range c.Checks {
		key := firstUnknown(check.Flags, system.ScenarioOptions.Names())
		if check.Measure != nil {
			key = cmp.Or(key, firstUnknown(check.Measure.Flags, system.TimingOptions.Names()))
		}
		if key != "" {
			return key
		}
	}
	return ""
}

func firstUnknown(flags map[string]any, known []string) string {
	for _, key := range slices.Sorted(maps.Keys(flags)) {
		if !slices.Contains(known, key) {
			return key
		}
	}
	return ""
}

// lineOf returns the first line under a node that has a key, or 0.
func lineOf(key string, n *yaml.Node) int {
	for i, child := range n.Content {
		if n.Kind == yaml.MappingNode && i%2 == 0 && child.Value == key {
			return child.Line
		}
		if line := lineOf(key, child); line > 0 {
			return line
		}
	}
	return 0
}

// fillInHellos moves each number of hellos to its field.
func (c *Claim) fillInHellos() {
	for i := range c.Checks {
		check := &c.Checks[i]
		check.Hellos = check.Scenario().Hellos
		if check.Hellos > 0 {
			delete(check.Flags, "hellos")
		}
	}
}

// firstLineNotUnicode returns 0 for UTF-8, and for UTF-16 that starts with its mark.
func firstLineNotUnicode(data []byte) int {
	if bytes.HasPrefix(data, []byte("\xff\xfe")) || bytes.HasPrefix(data, []byte("\xfe\xff")) {
		return 0
	}
	return 1 + slices.IndexFunc(bytes.Split(data, []byte("\n")), func(line []byte) bool { return !utf8.Valid(line) })
}

// alias is what a YAML alias stands for, and where. Aliases can repeat a node without end.
type alias struct {
	target   *yaml.Node
	inChecks bool
}

// vagueValue finds a blank or a fraction in a claim's checks. The library would read it as 0 or round
// it down, and the claim would hold within narrower bounds than were meant.
func vagueValue(n *yaml.Node, inChecks bool, followed map[alias]bool) *yaml.Node {
	if a := (alias{n.Alias, inChecks}); a.target != nil && !followed[a] {
		followed[a] = true
		return vagueValue(a.target, inChecks, followed)
	}
	var number float64
	if inChecks && (n.Tag == "!!null" || n.Tag == "!!float" && n.Decode(&number) == nil && number != math.Trunc(number)) {
		return n
	}
	for i, child := range n.Content {
		key := ""
		if n.Kind == yaml.MappingNode && i%2 == 1 {
			key = cmp.Or(n.Content[i-1].Alias, n.Content[i-1]).Value
		}
		if (key == "at-least" || key == "at-most") && cmp.Or(child.Alias, child).Tag == "!!float" {
			continue // These are read as fractions.
		}
		if vague := vagueValue(child, key != "set" && (inChecks || key == "checks"), followed); vague != nil {
			return vague
		}
	}
	return nil
}

// locateYAML rewrites the library's "line 3: field x not found in type …" as "file:3: unknown key …".
func locateYAML(filename string, err error) error {
	message := strings.TrimPrefix(err.Error(), "yaml: ")
	if mistyped, ok := errors.AsType[*yaml.TypeError](err); ok {
		message = mistyped.Errors[0]
	}
	var line int
	var key string
	if n, _ := fmt.Sscanf(message, "line %d: field %s not found", &line, &key); n == 2 && strings.Contains(message, " not found in ") {
		return fmt.Errorf("%s:%d: unknown key %q", filename, line, key)
	}
	if rest, ok := strings.CutPrefix(message, "line "); ok {
		return fmt.Errorf("%s:%s", filename, rest)
	}
	return fmt.Errorf("%s: %s", filename, message)
}
