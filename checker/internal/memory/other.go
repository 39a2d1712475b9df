//go:build !linux

package memory

// Words is [Slots] with a function to call when the table is no longer needed.
func Words(n int) (words []uint64, free func()) { return Slots[uint64](n), func() {} }

// unmapped knows of no limit on mappings.
func unmapped() (room uint64, limited bool) { return 0, false }
