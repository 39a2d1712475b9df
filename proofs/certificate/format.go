package certificate

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/loopfree/loopfree/internal/stamp"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

const (
	format      = "loopfree-certificate"
	version     = 1
	digestField = "sha256"
)

// Kind says what a certificate's evidence is.
type Kind string

// The kinds of certificate.
const (
	Reachable Kind = "reachable-set"
	Ranks     Kind = "ranks"
	Links     Kind = "link-sets"
)

// Claim is what a certificate is evidence for.
type Claim struct {
	Kind     Kind           `json:"kind"`
	Protocol string         `json:"protocol"`
	Options  model.Settings `json:"options"`
	// Properties may name some that this kind of evidence cannot cover.
	Properties []string        `json:"properties"`
	Scenario   system.Scenario `json:"bounds"`
	// Sliced is set if the properties that allow it are shown for one destination at a time.
	Sliced   bool               `json:"sliced"`
	Topology *topology.Topology `json:"topology"`
}

// Certificate is a claim and the evidence for it.
type Certificate struct {
	Claim
	evidence
	// altered is set if the file does not match its digest. That only tells an edit from a change
	// in the protocol: anyone can compute a digest, so no verdict rests on it.
	altered bool
}

type evidence struct {
	Sets  []stateSet `json:"sets,omitempty"`
	Links []linkSets `json:"links,omitempty"`
	// Ranks holds a varint for each frame of [invariants.Traffic] and each link end, deflated.
	// It is 0 for an end that the frame never arrives at.
	Ranks []byte `json:"ranks,omitempty"`
	// Order holds a number for each link end, which falls at each turn that a frame takes.
	Order []uint32 `json:"order,omitempty"`
}

// stateSet is a decision diagram of the states of one system.
type stateSet struct {
	Slice    *system.SliceName `json:"slice,omitempty"`
	Glossary system.Glossary   `json:"glossary"`
	// Slots lists the places in a [system.State], from the root down.
	Slots []int `json:"slots"`
	// Levels holds the nodes of each slot, the root first. In a node, names from the glossary
	// alternate with places in the next level. Below the last level there is only place 0.
	Levels [][][]uint32 `json:"levels"`
}

type header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

type file struct {
	header
	Claim
	evidence
	Digest string `json:"sha256"`
}

// Encode returns the certificate as a JSON object, with a line for each field and the claim first.
func (c *Certificate) Encode() ([]byte, error) {
	data, err := json.Marshal(file{header: header{format, version}, Claim: c.Claim, evidence: c.evidence})
	if err != nil {
		return nil, err
	}
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(data, &fields); err != nil {
		return nil, err
	}
	out := []byte("{\n")
	for _, name := range []string{
		"format", "version", "kind", "protocol", "options", "properties", "bounds", "sliced", "topology", "sets", "links", "ranks", "order",
	} {
		if value, present := fields[name]; present {
			out = fmt.Appendf(out, " %q: %s,\n", name, value)
		}
	}
	return fmt.Appendf(out, " %q: %q\n}\n", digestField, digest(fields)), nil
}

// digest hashes the other fields, whatever their order and spacing.
func digest(fields map[string]json.RawMessage) string {
	var text bytes.Buffer
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if name != digestField {
			text.WriteString("\n" + name + ":")
			_ = json.Compact(&text, fields[name]) // It has been parsed before.
		}
	}
	sum := sha256.Sum256(text.Bytes())
	return hex.EncodeToString(sum[:])
}

// Parse reads a certificate, without checking it. The file name is used in errors.
func Parse(filename string, data []byte) (*Certificate, error) {
	data, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", filename, err)
	}
	if line := slices.IndexFunc(bytes.Split(data, []byte("\n")), func(line []byte) bool { return !utf8.Valid(line) }); line >= 0 {
		return nil, fmt.Errorf("%s:%d: not a certificate, or one that is no longer UTF-8", filename, line+1)
	}
	var fields map[string]json.RawMessage
	err = json.Unmarshal(data, &fields)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + bytes.Count(data[:min(int(syntax.Offset), len(data))], []byte("\n"))
		return nil, fmt.Errorf("%s:%d: not a certificate, or one that was cut short: %w", filename, line, err)
	}
	var h header
	if json.Unmarshal(fields["format"], &h.Format) != nil || h.Format != format {
		return nil, fmt.Errorf(`%s: not a certificate, which has "format": %q; save one with --certificate`, filename, format)
	}
	if err := stamp.CheckJSON("certificate", filename, data, version); err != nil {
		return nil, err
	}
	var f file
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err = decoder.Decode(&f); err == nil {
		err = cmp.Or(requireDistinctFields(data), f.validate())
	}
	if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		field := strings.TrimPrefix(strings.TrimPrefix(mistyped.Field, "Claim."), "evidence.") // These are no part of the file.
		err = fmt.Errorf("field %q cannot hold a JSON %s", field, mistyped.Value)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", filename, err)
	}
	return &Certificate{Claim: f.Claim, evidence: f.evidence, altered: f.Digest != digest(fields)}, nil
}

// requireDistinctFields refuses a field that is given twice, in any letter case. A person reads the
// first, and the JSON decoder would let the last overrule it.
func requireDistinctFields(object []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(object))
	_, err := decoder.Token()
	for seen := []string(nil); err == nil && decoder.More(); {
		key, _ := decoder.Token() // It has been parsed before.
		name := fmt.Sprint(key)
		if slices.ContainsFunc(seen, func(earlier string) bool { return strings.EqualFold(earlier, name) }) {
			return fmt.Errorf("field %q is given twice", name)
		}
		seen, err = append(seen, name), decoder.Decode(new(json.RawMessage))
	}
	return err
}

func (c Claim) validate() error {
	switch {
	case c.Kind != Reachable && c.Kind != Ranks && c.Kind != Links:
		return model.UnknownName("kind of certificate", string(c.Kind), []string{string(Reachable), string(Links), string(Ranks)})
	case c.Topology == nil:
		return errors.New("the certificate has no topology")
	}
	return c.Scenario.Validate()
}
