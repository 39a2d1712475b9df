package vector

import (
	"cmp"
	"iter"
	"math/bits"
	"slices"

	"github.com/loopfree/loopfree/model"
)

// offer is a way to an address through one link, that link included.
type offer struct {
	cost uint64
	hops int32
	link int32 // an index into the bridge's ports
}

// noLink marks a bridge's route to itself.
const noLink = -1

// table maps addresses to their offers, in up to 64 buckets. It is never changed in place: a new
// table shares all but one bucket with the old. No empty bucket is kept, so equal contents are
// equal states.
type table struct {
	filled  uint64 // a bit for each bucket that is in the list
	buckets []*bucket
}

// bucket keeps its offers in one array without pointers. In a network of a thousand bridges, an
// object for each address would cost more in garbage collection than all the routing does.
type bucket struct {
	addresses []model.Address // sorted
	offers    []offer
	// bounds[i] and bounds[i+1] enclose the offers for addresses[i].
	bounds []int32
}

func bucketOf(address model.Address) int {
	const golden = 0x9E3779B1 // Fibonacci hashing
	var hash uint32
	for depth := range address.Depth() {
		hash = (hash>>16 ^ hash + uint32(address.Level(depth))) * golden
	}
	return int(hash >> (32 - 6))
}

// tableOrder is the order in which every table lists addresses.
func tableOrder(a, b model.Address) int {
	return cmp.Or(cmp.Compare(bucketOf(a), bucketOf(b)), a.Compare(b))
}

func (b *bucket) find(to model.Address) (int, bool) {
	return slices.BinarySearchFunc(b.addresses, to, model.Address.Compare)
}

func (b *bucket) offersAt(i int) []offer { return b.offers[b.bounds[i]:b.bounds[i+1]] }

// with returns a bucket that has other offers for an address, or none. It is nil if empty.
func (b *bucket) with(to model.Address, offers []offer) *bucket {
	i, found := b.find(to)
	next, after := &bucket{addresses: b.addresses}, i
	if found {
		after++
	}
	next.bounds = append(make([]int32, 0, len(b.bounds)+1), b.bounds[:i+1]...)
	switch {
	case len(offers) == 0:
		next.addresses = slices.Concat(b.addresses[:i], b.addresses[after:])
	case !found:
		next.addresses = slices.Concat(b.addresses[:i], []model.Address{to}, b.addresses[i:])
		fallthrough
	default:
		next.bounds = append(next.bounds, b.bounds[i]+int32(len(offers)))
	}
	if next.addresses == nil {
		return nil
	}
	next.offers = slices.Concat(b.offers[:b.bounds[i]], offers, b.offers[b.bounds[after]:])
	for _, bound := range b.bounds[after+1:] {
		next.bounds = append(next.bounds, bound+int32(len(next.offers)-len(b.offers)))
	}
	return next
}

// locate returns an address's bit in t.filled, and its bucket's place in the list.
func (t table) locate(to model.Address) (bit uint64, i int) {
	bit = 1 << bucketOf(to)
	return bit, bits.OnesCount64(t.filled & (bit - 1))
}

// get returns the offers for an address.
func (t table) get(to model.Address) []offer {
	if bit, i := t.locate(to); t.filled&bit != 0 {
		if j, found := t.buckets[i].find(to); found {
			return t.buckets[i].offersAt(j)
		}
	}
	return nil
}

// with returns a table that has other offers for an address, or none.
func (t table) with(to model.Address, offers []offer) table {
	bit, i := t.locate(to)
	b, after := &bucket{bounds: []int32{0}}, i
	if t.filled&bit != 0 {
		b, after = t.buckets[i], i+1
	}
	b = b.with(to, offers)
	if b == nil {
		return table{t.filled &^ bit, slices.Concat(t.buckets[:i], t.buckets[after:])}
	}
	return table{t.filled | bit, slices.Concat(t.buckets[:i], []*bucket{b}, t.buckets[after:])}
}

// size returns the number of addresses that have offers.
func (t table) size() (n int) {
	for _, b := range t.buckets {
		n += len(b.addresses)
	}
	return n
}

// all yields each address that has offers, in [tableOrder].
func (t table) all() iter.Seq2[model.Address, []offer] {
	return func(yield func(model.Address, []offer) bool) {
		for _, b := range t.buckets {
			for i, to := range b.addresses {
				if !yield(to, b.offersAt(i)) {
					return
				}
			}
		}
	}
}
