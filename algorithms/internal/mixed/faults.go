package mixed

import (
	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/model"
)

func edgeBlockOption() model.Option {
	return option.Departure("edge-block", "Seeded fault: off lets an edge bridge that lost the election forward", "on", "off")
}

// ignoresElection reports whether an island port forwards although another edge bridge has won the island.
func (p protocol) ignoresElection(s *State, role model.Role) bool {
	return p.noEdgeBlock && s.inCore && role == model.Alternate
}
