package memory

import (
	"math"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"
	system "github.com/pbnjay/memory"
)

// Allowed returns the limit for a search that asks for so many bytes, or with zero for the default.
// It is never more than the machine, the container, the resource limits and GOMEMLIMIT allow.
func Allowed(asked uint64) uint64 { return hostCeilings().allowed(asked, guards.ownGoLimit()) }

// ceilings are the amounts at which the system would end the process.
type ceilings struct {
	// resident is the memory of the machine or container, or zero if that is not known.
	resident uint64
	// addressable is what the resource limits leave for data.
	addressable uint64
}

// hostCeilings asks only once, since reading the control groups costs more than a small search.
var hostCeilings = sync.OnceValue(func() ceilings {
	c := ceilings{resident: system.TotalMemory(), addressable: math.MaxUint64}
	if container, err := memlimit.FromCgroup(); err == nil && container > 0 && (c.resident == 0 || container < c.resident) {
		c.resident = container
	}
	if room, limited := unmapped(); limited {
		c.addressable = room + readRuntime().total
	}
	return c
})

func (c ceilings) allowed(asked, goLimit uint64) uint64 {
	const (
		assumed = 4 << 30
		// Other processes need some of a machine or container.
		byDefault, atMost percent = 60, 90
		// Go never unmaps its heap, so the gaps in it take up addresses too.
		ofAddresses percent = 75
	)
	switch {
	case c.resident == 0 && asked == 0:
		asked = byDefault.of(assumed)
	case asked == 0:
		asked = byDefault.of(c.resident)
	case c.resident > 0:
		asked = min(asked, atMost.of(c.resident))
	}
	return min(asked, ofAddresses.of(c.addressable)+program, goLimit)
}
