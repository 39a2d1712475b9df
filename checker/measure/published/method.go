package published

import (
	"math/rand/v2"
	"strings"

	"github.com/loopfree/loopfree/model/topology"
)

// Method settles what the papers leave unsaid, in one way for all tables. The zero Method is our
// reading of them. Each field departs from it in one point, to show how much that point matters.
type Method struct {
	// Shuffled gives BRITE's networks random ids and ports, in place of those of the order of growth.
	Shuffled bool
	// OwnTies has each protocol break ties by its own rule, and not by [measure.Job.TiesByID].
	OwnTies bool
	// WholeLinks adds up the flows in a link's two directions. See [measure.Job.ByDirection].
	WholeLinks bool
}

// shuffleStream is apart from the streams that build networks and draw flows and roots.
const shuffleStream = 3

// network has the same links under every method, so that a difference is due to the method alone.
func (m Method) network(generator string, seed uint64) (*topology.Topology, error) {
	t, err := topology.Load(generator, nil, seed)
	if err == nil && m.Shuffled && strings.HasPrefix(generator, "brite-") {
		shuffle(t, rand.New(rand.NewPCG(seed, shuffleStream)))
	}
	return t, err
}

func shuffle(t *topology.Topology, rng *rand.Rand) {
	rng.Shuffle(len(t.Bridges), func(i, j int) { t.Bridges[i].ID, t.Bridges[j].ID = t.Bridges[j].ID, t.Bridges[i].ID })
	ends := make([][]*topology.End, len(t.Bridges))
	for i := range t.Links {
		for _, end := range []*topology.End{&t.Links[i].A, &t.Links[i].B} {
			ends[end.Bridge] = append(ends[end.Bridge], end)
		}
	}
	for _, own := range ends {
		rng.Shuffle(len(own), func(i, j int) { own[i].Port, own[j].Port = own[j].Port, own[i].Port })
	}
}
