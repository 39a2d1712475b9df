package explicit

// Small searches then use the delivery cache too, from their second batch on.
func init() { cacheFrom = 1 }
