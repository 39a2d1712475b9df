package abridges

import (
	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
)

// rejoin is a repair. It keeps a handover open for a registrar that has gone missing, in case it was only cut off.
type rejoin bool

func rejoinOption() model.Option {
	return option.Departure("rejoin", "Repair: a registrar that went missing is asked as in a handover when it is back", "off", "on")
}

// noteMissing opens handovers from any registrar that was known before a tick and no longer is.
func (on rejoin) noteMissing(r *records, known []edge.Location) {
	for _, server := range known {
		if bool(on) && r.inService && !r.knows(server.Host) {
			for value := range r.handovers {
				r.handovers[value] = handover{open: true, previous: server.Host}
			}
		}
	}
}

// awaits reports whether a handover's time does not run yet.
func (on rejoin) awaits(r *records, h handover) bool { return bool(on) && !r.knows(h.previous) }

func (r *records) knows(server model.BridgeID) bool {
	_, known := r.servers.Find(server)
	return known
}
