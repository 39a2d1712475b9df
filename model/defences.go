package model

import "strings"

// Defences is a set of the features with which an operator protects a port.
// Only a protocol that declares [Traits.Defends] reads them.
type Defences uint8

// The defences.
const (
	EdgePort  Defences = 1 << iota // forwards at once, until it hears a BPDU
	AutoEdge                       // becomes an edge port if its proposals meet silence
	BPDUGuard                      // shuts down when it hears a BPDU
	RootGuard                      // never becomes the root port
	LoopGuard                      // stays blocked when the BPDUs that it heard stop coming
)

var defenceNames = []string{"edge", "auto-edge", "bpdu-guard", "root-guard", "loop-guard"}

// ParseDefences reads a list such as "edge, bpdu-guard".
func ParseDefences(text string) (Defences, error) {
	var all Defences
next:
	for name := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || r == ' ' }) {
		for i, known := range defenceNames {
			if name == known {
				all |= 1 << i
				continue next
			}
		}
		return 0, UnknownName("defence", name, defenceNames)
	}
	return all, nil
}

// Has reports whether the set holds any of some defences.
func (d Defences) Has(some Defences) bool { return d&some != 0 }

// String returns the list that [ParseDefences] reads.
func (d Defences) String() string {
	var names []string
	for i, name := range defenceNames {
		if d.Has(1 << i) {
			names = append(names, name)
		}
	}
	return strings.Join(names, ",")
}
