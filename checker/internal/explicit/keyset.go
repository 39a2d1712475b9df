package explicit

import (
	"math/bits"

	"github.com/loopfree/loopfree/checker/internal/memory"
)

// keySet holds the keys of all states found, in shards. Each shard is written by one goroutine
// at a time, so there are no locks, and each grows alone, so growth needs little spare memory.
type keySet struct {
	shards []shard
	shift  uint8
}

type shard struct {
	keys []uint64 // zero is free
	// inDegrees counts, for each key, the steps into it that could lie on a fair cycle. It is nil
	// unless cycles are sought.
	inDegrees []uint8
	count     int
	free      func()
	_         [64]byte // keeps shards off one cache line
}

// Two values of shard.inDegrees are not counts.
const (
	acyclic   = 254 // the state is known to be on no cycle
	saturated = 255 // too many to count
)

func newKeySet(workers int, countInDegrees bool) *keySet {
	shardBits := max(4, bits.Len(uint(4*workers-1)))
	set := &keySet{shards: make([]shard, 1<<shardBits), shift: uint8(64 - shardBits)}
	for i := range set.shards {
		set.shards[i].allocate(16, countInDegrees)
	}
	return set
}

func (s *shard) allocate(size int, countInDegrees bool) {
	if countInDegrees {
		s.inDegrees = memory.Make[uint8](size)
	}
	s.keys, s.free = memory.Words(size) // This is last, so that after a refusal the old keys are still freed.
}

func (set *keySet) release() {
	for i := range set.shards {
		set.shards[i].free()
	}
}

// hashKey spreads a key over the high bits.
func hashKey(key uint64) uint64 {
	key *= 0x9E3779B97F4A7C15
	return (key ^ key>>32) * 0xD6E8FEB86659FD93
}

func (set *keySet) shardIndex(hash uint64) int { return int(hash >> (set.shift & 63)) }

// home returns a key's shard and the slot at which the search for it begins.
func (set *keySet) home(key uint64) (*shard, int) {
	hash := hashKey(key)
	s := &set.shards[set.shardIndex(hash)]
	slot, _ := bits.Mul64(hash<<((64-set.shift)&63), uint64(len(s.keys)))
	return s, int(slot &^ (lineSlots - 1)) // the start of a cache line, so that most searches end within it
}

const probesAhead = 128

// prefetch brings the slots of up to probesAhead keys into the cache. The loads have a loop to
// themselves, so that as many cache misses as possible overlap.
func (set *keySet) prefetch(group []successor) (touched uint64) {
	var slots [probesAhead]*uint64
	for i := range group {
		s, slot := set.home(group[i].key)
		slots[i] = &s.keys[slot]
	}
	for _, slot := range slots[:len(group)] {
		touched += *slot
	}
	return touched
}

// find returns the slot that holds a key, or the free one where it belongs.
func (set *keySet) find(key uint64) (*shard, int) {
	s, slot := set.home(key)
	for {
		// A line fills from its start, so counting finds the place without a branch to mispredict.
		line := (*[lineSlots]uint64)(s.keys[slot:])
		match := oneIf(line[0] == key) + 2*oneIf(line[1] == key) + 3*oneIf(line[2] == key) + 4*oneIf(line[3] == key) +
			5*oneIf(line[4] == key) + 6*oneIf(line[5] == key) + 7*oneIf(line[6] == key) + 8*oneIf(line[7] == key)
		if match > 0 {
			return s, slot + match - 1
		}
		if line[7] == 0 {
			return s, slot + oneIf(line[0] != 0) + oneIf(line[1] != 0) + oneIf(line[2] != 0) + oneIf(line[3] != 0) +
				oneIf(line[4] != 0) + oneIf(line[5] != 0) + oneIf(line[6] != 0)
		}
		slot += lineSlots
		if slot == len(s.keys) {
			slot = 0
		}
	}
}

// lineSlots is how many keys fit a cache line.
const lineSlots = 8

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// add inserts a key and reports whether it is new.
func (set *keySet) add(key uint64, countEdge bool) bool {
	s, slot := set.find(key)
	if countEdge {
		if s.inDegrees[slot] < acyclic-1 {
			s.inDegrees[slot]++
		} else {
			s.inDegrees[slot] = saturated
		}
	}
	if s.keys[slot] != 0 {
		return false
	}
	s.keys[slot] = key
	s.count++
	if s.count*5 > len(s.keys)*4 {
		set.grow(s)
	}
	return true
}

// grow doubles a shard. Keys keep their order, so both tables are swept from end to end.
func (set *keySet) grow(s *shard) {
	keys, inDegrees, free := s.keys, s.inDegrees, s.free
	s.allocate(2*len(keys), inDegrees != nil)
	for i, key := range keys {
		if key == 0 {
			continue
		}
		_, slot := set.find(key)
		s.keys[slot] = key
		if inDegrees != nil {
			s.inDegrees[slot] = inDegrees[i]
		}
	}
	free()
}

// dropEdge takes back one counted step into a state, and reports whether it was the last.
func (set *keySet) dropEdge(key uint64) bool {
	s, slot := set.find(key)
	if s.inDegrees[slot] == saturated {
		return false
	}
	s.inDegrees[slot]--
	if s.inDegrees[slot] > 0 {
		return false
	}
	s.inDegrees[slot] = acyclic
	return true
}
