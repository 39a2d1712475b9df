package system

// cache is one goroutine's direct-mapped front for a shared table. It starts small, because
// sweeps make thousands of tiny systems, and doubles while it keeps missing.
type cache struct {
	entries []cacheEntry
	shift   uint8
	misses  int
}

type cacheEntry struct {
	key   uint64 // plus one, so that zero is empty
	value uint32
}

const smallestCacheBits, largestCacheBits = 8, 20

func newCache(bits uint8) cache {
	return cache{entries: make([]cacheEntry, 1<<bits), shift: 64 - bits}
}

func (c *cache) entry(key uint64) *cacheEntry {
	key ^= key >> 29
	return &c.entries[key*0x9E3779B97F4A7C15>>(c.shift&63)]
}

func (c *cache) get(key uint64) (uint32, bool) {
	e := c.entry(key)
	return e.value, e.key == key+1
}

func (c *cache) put(key uint64, value uint32) {
	c.misses++
	if c.misses > len(c.entries) && 64-c.shift < largestCacheBits {
		old := c.entries
		*c = newCache(64 - c.shift + 1)
		for _, e := range old {
			if e.key != 0 {
				*c.entry(e.key - 1) = e
			}
		}
	}
	*c.entry(key) = cacheEntry{key + 1, value}
}
