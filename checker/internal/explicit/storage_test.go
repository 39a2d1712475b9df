package explicit

import (
	"maps"
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestAKeyGivesBackItsHalves(t *testing.T) {
	number := rapid.OneOf(rapid.Uint32(), rapid.Uint32Range(math.MaxUint32-3, math.MaxUint32-1))
	rapid.Check(t, func(t *rapid.T) {
		h := halves{min(number.Draw(t, "left"), math.MaxUint32-1), number.Draw(t, "right")}
		if got := halvesOf(h.key()); got != h || h.key() == 0 {
			t.Fatalf("%v has the key %d, which gives %v", h, h.key(), got)
		}
	})
}

// Keys of over 32 bits do not fit a small shard, and runs of neighbours fill its buckets.
func TestKeySetActsAsAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		set, want := newKeySet(rapid.IntRange(1, 9).Draw(t, "workers"), true), map[uint64]uint8{}
		defer set.release()
		for range rapid.IntRange(1, 12).Draw(t, "runs") {
			key, stride := rapid.Uint64Range(1, 1<<40).Draw(t, "first"), uint64(1)<<rapid.IntRange(0, 28).Draw(t, "stride")
			for range rapid.IntRange(1, 400).Draw(t, "length") {
				s := &set.shards[set.shardOf(key)]
				if sifted := set.sift(s, []successor{{key: key}}); len(sifted) == 0 && want[key] == 0 {
					t.Fatalf("%d is new, and was sifted out", key)
				}
				if isNew := s.add(set.quotient(key), true); isNew != (want[key] == 0) {
					t.Fatalf("%d was added %d times before, and is new: %t", key, want[key], isNew)
				}
				want[key]++
				key += stride
			}
		}
		got := map[uint64]uint8{}
		for shard := range set.shards {
			for _, key := range set.keysOf(shard) {
				got[key] += *set.inDegree(key)
			}
		}
		if !maps.Equal(got, want) {
			t.Fatalf("the set has %d keys, want %d, or their counts differ", len(got), len(want))
		}
	})
}

func TestKeyListReusesWhatItForgets(t *testing.T) {
	const step, window = 100_000, 3
	var list keyList
	defer list.release()
	for round := range 20 {
		list.forget(max(0, round-window) * step)
		list.extend(step)
		for i := round * step; i < list.length; i++ {
			*list.at(i) = uint64(i)
		}
		for i := max(0, round-window) * step; i < list.length; i++ {
			if *list.at(i) != uint64(i) {
				t.Fatalf("key %d is %d", i, *list.at(i))
			}
		}
	}
	if len(list.frees) > 2 {
		t.Errorf("%d blocks were allocated for %d keys at a time", len(list.frees), (window+1)*step)
	}
}
