package local

import (
	"iter"
	"math/bits"
	"slices"
)

// set holds small numbers. The closure spends its time in unions that also mask and report growth,
// which no library fuses into one pass.
type set []uint64

func (s set) has(i int) bool { return i>>6 < len(s) && s[i>>6]>>(i&63)&1 != 0 }

func (s *set) widen(words int) {
	switch {
	case words <= len(*s):
	case *s == nil:
		*s = make(set, words)
	default:
		*s = append(*s, make(set, words-len(*s))...)
	}
}

func (s *set) add(i int) {
	s.widen(i>>6 + 1)
	(*s)[i>>6] |= 1 << (i & 63)
}

func (s set) remove(i int) { s[i>>6] &^= 1 << (i & 63) }

// join adds another set's members, and reports whether any was new.
func (s *set) join(other set) (grew bool) {
	s.widen(len(other))
	var added uint64
	words := (*s)[:len(other)]
	for i, word := range other {
		added |= word &^ words[i]
		words[i] |= word
	}
	return added != 0
}

// joinWithin is join for those members that are also in a mask.
func (s *set) joinWithin(other, mask set) (grew bool) {
	n := min(len(other), len(mask))
	s.widen(n)
	var added uint64
	words, mask := (*s)[:n], mask[:n]
	for i, word := range other[:n] {
		added |= word & mask[i] &^ words[i]
		words[i] |= word & mask[i]
	}
	return added != 0
}

func (s set) and(other set) (both set) {
	both.joinWithin(s, other)
	return both
}

func (s set) without(other set) set {
	rest := slices.Clone(s)
	for i := range min(len(s), len(other)) {
		rest[i] &^= other[i]
	}
	return rest
}

func (s set) meets(other set) bool {
	for i := range min(len(s), len(other)) {
		if s[i]&other[i] != 0 {
			return true
		}
	}
	return false
}

func (s set) size() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

func (s set) empty() bool { return s.first() < 0 }

// first returns the least member, or -1.
func (s set) first() int {
	for i := range s.all() {
		return i
	}
	return -1
}

func (s set) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(i<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

func (s set) where(keep func(int) bool) (kept set) {
	for i := range s.all() {
		if keep(i) {
			kept.add(i)
		}
	}
	return kept
}

// upTo returns the numbers below n.
func upTo(n int) (s set) {
	for i := range n {
		s.add(i)
	}
	return s
}

// relation holds a set for each number.
type relation []set

// image returns all that the members of a set are related to.
func (r relation) image(of set) (image set) {
	for i := range of.all() {
		image.join(r[i])
	}
	return image
}
