package algorithms_test

import (
	"slices"
	"testing"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// Section II's example, on a network rebuilt from its text. There 1.7 goes through 14 to reach 8,
// and 14 then sees 8.9.1 two hops away. TRE, which sees neither, takes the tree.
func TestPaperExampleTakesTwoShortcuts(t *testing.T) {
	const links = "0-1,0-2,0-3,1-4,4-5,2-6,6-7,7-8,3-9,3-4,2-3,7-9"
	const source, destination = 5, 8
	for _, c := range []struct {
		protocol string
		want     []int
	}{
		{"tre+", []int{5, 4, 3, 9, 7, 8}},
		{"tre", []int{5, 4, 1, 0, 2, 6, 7, 8}},
	} {
		s := converge(t, c.protocol, parseLinks(t, links), network.Scenario{})
		frame := model.Frame{Bridge: s.Bridges[destination].ID, Address: s.Views[destination].Address}
		way := []int{source}
		for range s.Bridges {
			if _, next := s.Forward(way[len(way)-1], frame, model.NoPort, nil); len(next) > 0 {
				way = append(way, s.Ends[next[0]].Bridge)
			}
		}
		if !slices.Equal(way, c.want) {
			t.Errorf("%s takes %v, want %v", c.protocol, way, c.want)
		}
	}
}
