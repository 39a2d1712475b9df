package memory

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

const hugePage = 2 << 20

// Words is [Slots] with a function that frees the table at once. Large tables get huge pages,
// without which nearly every probe would also miss the TLB.
func Words(n int) (words []uint64, free func()) {
	region := mapRegion(n * 8)
	if region == nil {
		return Slots[uint64](n), func() {}
	}
	aligned := region[-uintptr(unsafe.Pointer(&region[0]))%hugePage:][:n*8]
	// Both are only hints.
	_ = unix.Madvise(aligned, unix.MADV_HUGEPAGE)
	_ = unix.Madvise(aligned, unix.MADV_POPULATE_WRITE)
	return unsafe.Slice((*uint64)(unsafe.Pointer(&aligned[0])), n), func() {
		_ = unix.Munmap(region) // It fails only for a region that was never mapped.
		mapped.Add(-int64(n * 8))
	}
}

// mapRegion maps so many bytes, and enough more to start on a huge page's boundary. It returns nil
// if the heap must serve.
func mapRegion(bytes int) []byte {
	if bytes < hugePage {
		return nil
	}
	admitting.Lock()
	defer admitting.Unlock()
	// The spare pages are never touched, but resource limits count them, which doubles a small table.
	if room, limited := unmapped(); limited && (bytes < 8*hugePage || uint64(bytes+hugePage) > room) {
		return nil
	}
	Require(bytes)
	region, err := unix.Mmap(-1, 0, bytes+hugePage, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		return nil
	}
	mapped.Add(int64(bytes))
	return region
}
