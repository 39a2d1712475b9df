package certificate

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/internal/stamp"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

var format = stamp.Format{What: "certificate", Name: "loopfree-certificate", Version: 1, Flag: "--certificate"}

const digestField = "sha256"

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
	// IdleHosts is set if the network has end hosts that do not run the protocol.
	IdleHosts bool `json:"idle_hosts,omitempty"`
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

type file struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Claim
	evidence
	Digest string `json:"sha256"`
}

// Encode returns the certificate as a JSON object, with a line for each field and the claim first.
func (c *Certificate) Encode() ([]byte, error) {
	data, err := json.Marshal(file{Format: format.Name, Version: format.Version, Claim: c.Claim, evidence: c.evidence})
	if err != nil {
		return nil, err
	}
	fields := slices.DeleteFunc(stamp.Fields(data), isDigest)
	out := []byte("{\n")
	for _, field := range fields {
		out = fmt.Appendf(out, " %q: %s,\n", field.Name, field.Value)
	}
	return fmt.Appendf(out, " %q: %q\n}\n", digestField, digest(fields)), nil
}

func isDigest(field stamp.Field) bool { return field.Name == digestField }

// digest hashes the other fields, whatever their order and spacing.
func digest(fields []stamp.Field) string {
	var text bytes.Buffer
	for _, field := range slices.SortedFunc(slices.Values(fields), func(a, b stamp.Field) int { return cmp.Compare(a.Name, b.Name) }) {
		if !isDigest(field) {
			text.WriteString("\n" + field.Name + ":")
			_ = json.Compact(&text, field.Value) // It has been parsed before.
		}
	}
	return fmt.Sprintf("%x", sha256.Sum256(text.Bytes()))
}

// Parse reads a certificate, without checking it. The file name is used in errors.
func Parse(filename string, data []byte) (*Certificate, error) {
	var f file
	fields, err := format.Decode(filename, data, &f)
	if _, malformed := errors.AsType[*json.SyntaxError](err); malformed {
		return nil, fmt.Errorf("%w; it is not a certificate, or one that was cut short", err)
	}
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(fields, func(field stamp.Field) bool { return field.Name == "format" }) {
		return nil, fmt.Errorf(`%s: not a certificate, which has "format" in lower case`, filename)
	}
	if err := cmp.Or(requireDistinct(fields), f.validate()); err != nil {
		return nil, fmt.Errorf("%s: %w", filename, err)
	}
	return &Certificate{Claim: f.Claim, evidence: f.evidence, altered: f.Digest != digest(fields)}, nil
}

// requireDistinct refuses a field that is given twice, in any letter case. A person reads the first,
// and the JSON decoder would let the last overrule it.
func requireDistinct(fields []stamp.Field) error {
	for i, field := range fields {
		if slices.ContainsFunc(fields[:i], func(earlier stamp.Field) bool { return strings.EqualFold(earlier.Name, field.Name) }) {
			return fmt.Errorf("field %q is given twice", field.Name)
		}
	}
	return nil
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
