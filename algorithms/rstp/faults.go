package rstp

import (
	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/model"
)

// faults are seeded, to test the checker. Each takes away one condition of the standard.
type faults struct{ noSync, noDispute bool }

func syncOption() model.Option {
	return option.Departure("sync", "Seeded fault: off agrees without blocking the other ports", "on", "off")
}

func disputeOption() model.Option {
	return option.Departure("dispute", "Seeded fault: off ignores a second designated port on a link", "on", "off")
}

func readFaults(s model.Settings) faults {
	return faults{noSync: s["sync"] == "off", noDispute: s["dispute"] == "off"}
}
