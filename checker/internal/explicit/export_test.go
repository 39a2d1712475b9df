package explicit

// Small searches then use the cache too, from their second batch on, and its rows push each other out.
func init() { cacheFrom, leastCacheWords = 1, 256 }
