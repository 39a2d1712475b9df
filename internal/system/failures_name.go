package system

import (
	"strings"

	"github.com/loopfree/loopfree/model/topology"
)

// Name lists the links and bridges of a network that are in the set.
func (f Failure) Name(t *topology.Topology) string {
	var names []string
	for _, link := range f.Links {
		names = append(names, "link "+t.LinkName(link))
	}
	for _, bridge := range f.Bridges {
		names = append(names, "bridge "+t.Bridges[bridge].Name)
	}
	if names == nil {
		return "none"
	}
	return strings.Join(names, " and ")
}
