package checktest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// Topologies generates connected networks of 2 to mostBridges bridges, without parallel links.
// They shrink towards fewer bridges and links. Each is named by its inline links.
func Topologies(mostBridges int) *rapid.Generator[*topology.Topology] {
	return rapid.Map(rapid.Custom(func(t *rapid.T) string {
		n := rapid.IntRange(2, mostBridges).Draw(t, "bridges")
		var pairs [][2]int
		for bridge := 1; bridge < n; bridge++ {
			// Short steps back are the likeliest, which makes long paths and so long cycles.
			pairs = append(pairs, [2]int{bridge - rapid.IntRange(1, bridge).Draw(t, "parent"), bridge})
		}
		for _, more := range rapid.SliceOfN(rapid.IntRange(0, n*n-1), 0, n).Draw(t, "more links") {
			a, b := more/n, n-1-more%n
			if pair := [2]int{min(a, b), max(a, b)}; a != b && !slices.Contains(pairs, pair) {
				pairs = append(pairs, pair)
			}
		}
		ids := make([]int, n)
		for i := range ids {
			ids[i] = i
		}
		ids = rapid.Permutation(ids).Draw(t, "ids")
		links := make([]string, len(pairs))
		for i, pair := range pairs {
			links[i] = fmt.Sprintf("%d-%d", ids[pair[0]], ids[pair[1]])
		}
		return strings.Join(links, ",")
	}), func(links string) *topology.Topology {
		t, _ := topology.Parse(links) // They were written above.
		return t
	})
}

// Scenarios generates scenarios like most, with each budget of failures and other disturbances at or below that of most.
// They shrink towards none.
func Scenarios(most network.Scenario) *rapid.Generator[network.Scenario] {
	return rapid.Custom(func(t *rapid.T) network.Scenario {
		s := most
		for _, budget := range []*int{&s.LinkFailures, &s.BridgeFailures, &s.Repairs, &s.Reorders, &s.Losses, &s.Duplicates, &s.Hellos} {
			*budget = rapid.IntRange(0, *budget).Draw(t, "budget")
		}
		return s
	})
}

// Schedules generates schedules for [Play]. They shrink towards fewer steps, taken in order.
func Schedules() *rapid.Generator[[]byte] {
	step := rapid.Custom(func(t *rapid.T) []byte {
		return []byte{rapid.Byte().Draw(t, "kind"), rapid.Byte().Draw(t, "choice")}
	})
	// rapid's lists are short, and races need dozens of steps, so this is a list of lists.
	return rapid.Map(rapid.SliceOf(rapid.SliceOf(step)), func(stretches [][][]byte) []byte {
		return slices.Concat(slices.Concat(stretches...)...)
	})
}

// Fuzz is the body of a fuzz test: Go's fuzzer writes schedules for [Play], guided by its coverage
// of the protocol's code. If the job has no topology, it also picks networks of 3 to 6 bridges.
func Fuzz(f *testing.F, job checker.Job) {
	f.Helper()
	const seeds, longest = 16, 128
	rng := rand.NewChaCha8([32]byte{})
	for seed := range uint16(seeds) {
		schedule := make([]byte, seed*longest/seeds)
		_, _ = rng.Read(schedule) // It never fails.
		f.Add(seed, schedule)
	}
	f.Fuzz(func(t *testing.T, shape uint16, schedule []byte) {
		job := job
		if job.Topology == nil {
			bridges := 3 + int(shape%4)
			job.Topology = topology.Random(rand.New(rand.NewPCG(uint64(shape), 0)), bridges, bridges+int(shape/4%4))
		}
		Play(t, job, schedule)
	})
}
