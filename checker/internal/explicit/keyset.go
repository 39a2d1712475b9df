package explicit

import (
	"iter"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/loopfree/loopfree/checker/internal/memory"
)

// keySet holds the keys of all states found, in shards. Each shard is written by one goroutine
// at a time, so there are no locks, and each grows alone, so growth needs little spare memory.
//
// It is exact, and yet stores only 32 bits of a key, since the shard and the bucket imply the rest. That is
// compact hashing (J. G. Cleary, "Compact Hash Tables Using Bidirectional Linear Probing"). A key's low bits
// choose the place, scrambled by a hash of its high bits in a way that can be undone.
type keySet struct {
	shards    []shard
	shardBits uint8
}

// shard holds quotients: keys without the bits that chose it.
type shard struct {
	// An entry is zero if free. Otherwise it has a quotient's remainder, without the bits that chose its
	// home bucket, and then one more than how many buckets it lies beyond that.
	entries    []uint32
	bucketBits uint8
	// inDegrees counts, for each entry, the steps into it that could lie on a fair cycle. It is nil
	// unless cycles are sought.
	inDegrees []uint8
	count     int
	free      func()
	// touched takes the sum of loads that only warm the cache, so that the compiler keeps them.
	touched uint32
	_       [64]byte // keeps shards off one cache line
}

const (
	bucketSlots   = 8
	distanceBits  = 5
	remainderBits = 32 - distanceBits
	distanceMask  = 1<<distanceBits - 1
	// noEntry is like no entry, used or free.
	noEntry = 1 << distanceBits
	// spread times unspread is 1, in any number of bits.
	spread, unspread = 0x9E3779B97F4A7C15, 0xF1DE83E19937733D
)

// Two values of shard.inDegrees are not counts.
const (
	acyclic   = 254 // the state is known to be on no cycle
	saturated = 255 // too many to count
)

func newKeySet(workers int, countInDegrees bool) *keySet {
	shardBits := max(4, bits.Len(uint(4*workers-1)))
	set := &keySet{shards: make([]shard, 1<<shardBits), shardBits: uint8(shardBits)}
	for i := range set.shards {
		set.shards[i].allocate(1, countInDegrees)
	}
	return set
}

func (s *shard) allocate(bucketBits uint8, countInDegrees bool) {
	slots := bucketSlots << bucketBits
	if countInDegrees {
		s.inDegrees = memory.Slots[uint8](slots)
	}
	words, free := memory.Words(slots / 2) // This is last, so that after a refusal the old entries are still freed.
	s.entries, s.bucketBits, s.free = unsafe.Slice((*uint32)(unsafe.Pointer(&words[0])), slots), bucketBits, free
}

func (set *keySet) release() {
	for i := range set.shards {
		set.shards[i].free()
	}
}

// scramble spreads a number over the low 32 bits and more.
func scramble(n uint64) uint64 {
	high, low := bits.Mul64(n, 0xD6E8FEB86659FD93)
	return high ^ low>>24
}

func (set *keySet) shardOf(key uint64) int {
	return int(key+scramble(set.quotient(key))) & (len(set.shards) - 1)
}

func (set *keySet) quotient(key uint64) uint64 { return key >> (set.shardBits & 63) }

// keysOf yields a shard's slots that are in use, with their keys.
func (set *keySet) keysOf(shard int) iter.Seq2[int, uint64] {
	return func(yield func(int, uint64) bool) {
		s := &set.shards[shard]
		for slot, entry := range s.entries {
			if entry == 0 {
				continue
			}
			quotient := s.quotientAt(slot)
			if !yield(slot, quotient<<set.shardBits|(uint64(shard)-scramble(quotient))&uint64(len(set.shards)-1)) {
				return
			}
		}
	}
}

// home returns the first slot of the bucket at which the search for a quotient begins, and its remainder.
func (s *shard) home(quotient uint64) (slot int, remainder uint64) {
	remainder = quotient >> (s.bucketBits & 63)
	return int(quotient*spread+scramble(remainder)) * bucketSlots & (len(s.entries) - 1), remainder
}

// quotientAt undoes home for a slot that is in use.
func (s *shard) quotientAt(slot int) uint64 {
	entry := s.entries[slot]
	remainder, bucket := uint64(entry>>distanceBits), uint64(slot/bucketSlots)+1-uint64(entry&distanceMask)
	return remainder<<s.bucketBits | (bucket-scramble(remainder))*unspread&(1<<s.bucketBits-1)
}

const probesAhead = 128

// sift takes out of up to probesAhead successors most of those that a shard has already, unless their
// steps are counted. It has no branch to mispredict, and the loads have a loop to themselves, so that
// as many cache misses as possible overlap.
func (set *keySet) sift(s *shard, group []successor) []successor {
	var buckets [probesAhead]*bucket
	var wanted [probesAhead]uint32
	for i := range group {
		slot, remainder := s.home(set.quotient(group[i].key))
		entry := uint32(remainder)<<distanceBits + 1
		if remainder >= 1<<remainderBits {
			entry = noEntry
		}
		buckets[i], wanted[i] = (*bucket)(s.entries[slot:]), entry
	}
	var sum uint32
	for _, b := range buckets[:len(group)] {
		sum += b[0]
	}
	s.touched = sum
	kept := 0
	for i, b := range buckets[:len(group)] {
		next := group[i]
		group[kept] = next
		kept += oneIf(!b.has(wanted[i])) | int(next.place&1)
	}
	return group[:kept]
}

// find returns the slot that holds a quotient, or the free one where it belongs, and its entry there.
// The entry is zero if the shard must grow before it can hold the quotient.
func (s *shard) find(quotient uint64) (slot int, entry uint32) {
	slot, remainder := s.home(quotient)
	if remainder >= 1<<remainderBits {
		return 0, 0
	}
	for entry = uint32(remainder)<<distanceBits + 1; entry&distanceMask != 0; entry++ {
		b := (*bucket)(s.entries[slot:])
		if b.has(entry) {
			return slot + slices.Index(b[:], entry), entry
		}
		if b[bucketSlots-1] == 0 {
			return slot + b.used(), entry
		}
		slot = (slot + bucketSlots) & (len(s.entries) - 1)
	}
	return 0, 0
}

// bucket fills from its start. Its methods have no branch to mispredict.
type bucket [bucketSlots]uint32

// has looks at two entries at a time.
func (b *bucket) has(entry uint32) bool {
	const ones, tops = 1<<32 | 1, 1<<63 | 1<<31
	pairs, both := (*[bucketSlots / 2]uint64)(unsafe.Pointer(b)), uint64(entry)*ones
	w, x, y, z := pairs[0]^both, pairs[1]^both, pairs[2]^both, pairs[3]^both
	return ((w-ones)&^w|(x-ones)&^x|(y-ones)&^y|(z-ones)&^z)&tops != 0
}

// used counts the entries of a bucket that is not full, by halving.
func (b *bucket) used() int {
	n := 4 * oneIf(b[3] != 0)
	n += 2 * oneIf(b[(n+1)&7] != 0)
	return n + oneIf(b[n&7] != 0)
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// add inserts a quotient, and reports whether it is new.
func (s *shard) add(quotient uint64, countEdge bool) bool {
	slot, isNew := s.insert(quotient)
	if countEdge {
		if s.inDegrees[slot] < acyclic-1 {
			s.inDegrees[slot]++
		} else {
			s.inDegrees[slot] = saturated
		}
	}
	return isNew
}

func (s *shard) insert(quotient uint64) (slot int, isNew bool) {
	for {
		slot, entry := s.find(quotient)
		if entry != 0 && s.entries[slot] != 0 {
			return slot, false
		}
		if entry != 0 && s.count*5 < len(s.entries)*4 {
			s.entries[slot] = entry
			s.count++
			return slot, true
		}
		s.grow()
	}
}

// grow doubles a shard, and doubles it again while it is so small that the room costs less than the moves.
func (s *shard) grow() {
	const smallBits = 14
	old := *s
	s.allocate(old.bucketBits+1+uint8(oneIf(old.bucketBits < smallBits)), old.inDegrees != nil)
	defer old.free()
	s.count = 0
	var quotients [probesAhead]uint64
	var slots [probesAhead]int
	for first := 0; first < len(old.entries); first += probesAhead {
		n := 0
		for slot := first; slot < min(first+probesAhead, len(old.entries)); slot++ {
			quotients[n], slots[n] = old.quotientAt(slot), slot
			n += oneIf(old.entries[slot] != 0)
		}
		for _, quotient := range quotients[:n] {
			home, _ := s.home(quotient)
			s.touched += s.entries[home]
		}
		for i, quotient := range quotients[:n] {
			moved, _ := s.insert(quotient)
			if old.inDegrees != nil {
				s.inDegrees[moved] = old.inDegrees[slots[i]]
			}
		}
	}
}

// inDegree returns the count for a key that is in the set.
func (set *keySet) inDegree(key uint64) *uint8 {
	s := &set.shards[set.shardOf(key)]
	slot, _ := s.find(set.quotient(key))
	return &s.inDegrees[slot]
}

// dropEdge takes back one counted step into a state, and reports whether it was the last.
func (set *keySet) dropEdge(key uint64) bool {
	count := set.inDegree(key)
	if *count == saturated {
		return false
	}
	*count--
	if *count > 0 {
		return false
	}
	*count = acyclic
	return true
}
