package invariants_test

import (
	"strings"
	"testing"

	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/network"
)

// directoryPlane knows a directory and forwards nothing.
type directoryPlane struct {
	arbitraryEdge
	directory edge.Directory
}

func (p directoryPlane) Directory() edge.Directory { return p.directory }

func TestOnlyRegistrarsWithinReachAnswer(t *testing.T) {
	// On the line 0-1-2-3, bridges 0 and 3 hold the host. 1 has taken over from 0 without asking it.
	const host, lastLink = 99, 2
	line := func(change func(*network.Snapshot, []edge.Directory)) *network.Snapshot {
		s := snapshot("line:4", model.Traits{Encapsulates: true}, nil)
		held, charge := []edge.Location{{Host: host}}, func(server int) []edge.Charge {
			return []edge.Charge{{Server: s.Bridges[server].ID}}
		}
		directories := []edge.Directory{{Registered: held, Charges: charge(1)}, {Charges: charge(1)}, {}, {Registered: held, Charges: charge(3)}}
		change(s, directories)
		for bridge, d := range directories {
			s.Views[bridge].Plane = directoryPlane{directory: d}
		}
		return s
	}
	asks := func(s *network.Snapshot, d []edge.Directory, previous int) {
		d[1].Charges[0].HandingOver, d[1].Charges[0].Previous = true, s.Bridges[previous].ID
	}
	for _, c := range []struct {
		situation string
		change    func(*network.Snapshot, []edge.Directory)
		lost      bool
	}{
		{"3 is in charge too", func(*network.Snapshot, []edge.Directory) {}, false},
		{"3 is cut off", func(s *network.Snapshot, _ []edge.Directory) { s.Working[lastLink] = false }, true},
		{"3 is behind a legacy bridge", func(s *network.Snapshot, _ []edge.Directory) { s.Bridges[2].Kind = edge.Legacy }, true},
		{"3 is cut off, and 1 asks it", func(s *network.Snapshot, d []edge.Directory) { s.Working[lastLink] = false; asks(s, d, 3) }, true},
		{"3 is cut off, and 1 asks 0", func(s *network.Snapshot, d []edge.Directory) { s.Working[lastLink] = false; asks(s, d, 0) }, false},
	} {
		v := invariants.NoLostRegistration().Check(line(c.change))
		if (v != nil) != c.lost || c.lost && !strings.Contains(v.Summary, "registered at 0, but 1 is now in charge") {
			t.Errorf("%s: got %+v, want lost to be %t", c.situation, v, c.lost)
		}
	}
}
