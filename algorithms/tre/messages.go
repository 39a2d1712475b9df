package tre

import (
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/nonce"
)

// advertisement gives the sender's address and, in TRE+, its neighbours'. A sender that has
// dropped its address says so with an empty one.
type advertisement struct {
	self       model.Address
	neighbours addressSet
}

func (advertisement) Snapshot() (model.Stream, bool) {
	return model.Stream{Kind: "advertisement"}, true
}

func (a advertisement) Describe(model.Names) string {
	if !a.self.Valid() {
		return "advertisement (no address)"
	}
	text := "advertisement (address " + a.self.String()
	if len(a.neighbours) > 0 {
		text += ", next to " + a.neighbours[0].String()
		for _, address := range a.neighbours[1:] {
			text += " and " + address.String()
		}
	}
	return text + ")"
}

// withdrawal says that the sender has lost a neighbour. A nonce of 0 asks for no answer.
type withdrawal struct {
	about model.Address
	nonce uint16
}

func (w withdrawal) Signal() model.Signal {
	return model.Signal{Kind: nonce.Withdrawal, About: w.about}
}

func (w withdrawal) Describe(model.Names) string {
	if w.nonce == 0 {
		return fmt.Sprintf("withdrawal of %s", w.about)
	}
	return fmt.Sprintf("withdrawal of %s (nonce %d)", w.about, w.nonce)
}

// answer returns a withdrawal's nonce: the sender still has its own link to that neighbour.
type answer withdrawal

func (a answer) Signal() model.Signal { return model.Signal{Kind: nonce.Answer, About: a.about} }

func (a answer) Describe(model.Names) string {
	return fmt.Sprintf("answer (still next to %s, nonce %d)", a.about, a.nonce)
}

// addressSet is sorted, nil when empty, and never changed in place.
type addressSet []model.Address

func (set addressSet) with(address model.Address) addressSet {
	i, present := slices.BinarySearchFunc(set, address, model.Address.Compare)
	if present {
		return set
	}
	return slices.Concat(set[:i], addressSet{address}, set[i:])
}

func (set addressSet) without(address model.Address) addressSet {
	return keep(set, func(a model.Address) bool { return a != address })
}

// keep returns the wanted items, nil if there are none. It does not change the list, but may return it.
func keep[T any](items []T, wanted func(T) bool) []T {
	unwanted := func(item T) bool { return !wanted(item) }
	if slices.ContainsFunc(items, unwanted) {
		items = slices.DeleteFunc(slices.Clone(items), unwanted)
	}
	if len(items) == 0 {
		return nil
	}
	return items
}
