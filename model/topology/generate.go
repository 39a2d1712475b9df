package topology

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology/internal/shape"
)

// maxDegree keeps the random generators, which draw until they find a free pair, quick.
const maxDegree = 128

// generator makes one family of networks from one or two numbers.
type generator struct {
	example string
	// size returns the numbers of bridges and links, or why there is no such network.
	size  func(x, y int64) (bridges, links int64, err error)
	build func(rng *rand.Rand, x, y int) []shape.Edge
}

var generators = map[string]generator{
	"line": {"line:4",
		func(n, _ int64) (int64, int64, error) { return n, n - 1, nil },
		func(_ *rand.Rand, n, _ int) []shape.Edge { return shape.Mesh(1, n) }},
	"ring": {"ring:5", ringSize,
		func(_ *rand.Rand, n, _ int) []shape.Edge { return shape.Ring(n) }},
	"complete": {"complete:4",
		func(n, _ int64) (int64, int64, error) { return n, n * (n - 1) / 2, nil },
		func(_ *rand.Rand, n, _ int) []shape.Edge { return shape.Complete(n) }},
	"mesh": {"mesh:3x3",
		func(rows, columns int64) (int64, int64, error) {
			return rows * columns, 2*rows*columns - rows - columns, nil
		},
		func(_ *rand.Rand, rows, columns int) []shape.Edge { return shape.Mesh(rows, columns) }},
	"hypercube": {"hypercube:3",
		func(d, _ int64) (int64, int64, error) { return 1 << min(d, 32), d << min(d-1, 32), nil },
		func(_ *rand.Rand, d, _ int) []shape.Edge { return shape.Hypercube(d) }},
	"leafspine": {"leafspine:4x2",
		func(leaves, spines int64) (int64, int64, error) { return leaves + spines, leaves * spines, nil },
		func(_ *rand.Rand, leaves, spines int) []shape.Edge { return shape.LeafSpine(leaves, spines) }},
	"regular": {"regular:16,4", regularSize, shape.Regular},
	"waxman":  {"waxman:120,4", sizeByDegree, shape.Waxman},
	"ba":      {"ba:64,4", sizeByDegree, shape.BarabasiAlbert},

	"brite-waxman": {"brite-waxman:120,4", briteSize, shape.BRITEWaxman},
	"brite-ba":     {"brite-ba:64,4", briteSize, shape.BRITEBarabasiAlbert},
}

func ringSize(n, _ int64) (bridges, links int64, err error) {
	if n < 2 {
		return 0, 0, fmt.Errorf("a ring needs at least 2 bridges, not %d", n)
	}
	return n, n, nil
}

func regularSize(n, degree int64) (bridges, links int64, err error) {
	if n*degree%2 != 0 {
		return 0, 0, fmt.Errorf("%d bridges of degree %d leave one port over; make either number even", n, degree)
	}
	return sizeByDegree(n, degree)
}

func briteSize(n, degree int64) (bridges, links int64, err error) {
	if degree%2 != 0 {
		return 0, 0, fmt.Errorf("each new bridge adds half the degree in links, so the degree must be even, not %d", degree)
	}
	return sizeByDegree(n, degree)
}

func sizeByDegree(n, degree int64) (bridges, links int64, err error) {
	if degree < 2 || degree > maxDegree || degree >= n {
		return 0, 0, fmt.Errorf("the degree must be from 2 to %d, and less than the number of bridges", maxDegree)
	}
	return n, n * degree / 2, nil
}

var (
	// A generator's name has two letters or more, which tells it from a Windows drive.
	generatorCall     = regexp.MustCompile(`^[A-Za-z][A-Za-z_-]+:`)
	argumentSeparator = regexp.MustCompile(`[x,×]`)
)

func isGenerator(text string) bool {
	_, bare := generators[text]
	return bare || generatorCall.MatchString(text)
}

func generate(text string, seed uint64) (*Topology, error) {
	name, arguments, _ := strings.Cut(strings.ToLower(text), ":")
	g, known := generators[name]
	if !known {
		return nil, model.UnknownName("generator", name, slices.Sorted(maps.Keys(generators)))
	}
	t, err := g.run(arguments, seed)
	if err != nil {
		return nil, fmt.Errorf("%.60q: %w", text, err)
	}
	t.Name = text
	return t, nil
}

func (g generator) run(arguments string, seed uint64) (*Topology, error) {
	_, exampleArguments, _ := strings.Cut(g.example, ":")
	fields := argumentSeparator.Split(arguments, 3)
	if arguments == "" || len(fields) != len(argumentSeparator.Split(exampleArguments, 3)) {
		return nil, fmt.Errorf("write it like %s", g.example)
	}
	var numbers [2]int64
	for i, field := range fields {
		n, err := parseWhole("each size", field, 1, maxBridges)
		if err != nil {
			return nil, err
		}
		numbers[i] = int64(n)
	}
	bridges, links, err := g.size(numbers[0], numbers[1])
	switch {
	case err != nil:
		return nil, err
	case bridges > maxBridges:
		return nil, errTooManyBridges
	case links > maxLinks:
		return nil, errTooManyLinks
	}
	t := numbered(int(bridges), g.build(rand.New(rand.NewPCG(seed, 0)), int(numbers[0]), int(numbers[1])))
	for _, l := range t.Links {
		if max(l.A.Port, l.B.Port) > model.MaxPort {
			return nil, fmt.Errorf("a bridge would have more than the limit of %d ports", model.MaxPort)
		}
	}
	return t, nil
}

// Random returns a connected network without parallel links or self-loops, in which ids and link
// order are shuffled. Its bridges are named 0 to bridges-1, and its name is its inline text.
// A number of bridges or links that no such network has is taken as the nearest that one has.
func Random(rng *rand.Rand, bridges, links int) *Topology {
	bridges = max(bridges, 1)
	links = min(max(links, bridges-1), bridges*(bridges-1)/2)
	return numbered(bridges, shape.Random(rng, bridges, links))
}

// numbered returns the network of n bridges, named and numbered from 0, that has these links.
// Its name is its inline text.
func numbered(n int, edges []shape.Edge) *Topology {
	t := &Topology{Bridges: make([]Bridge, n)}
	for i := range t.Bridges {
		t.Bridges[i] = Bridge{Name: strconv.Itoa(i), ID: uint64(i), Priority: DefaultPriority}
	}
	t.Links = slices.Grow(t.Links, len(edges))
	ports := make([]model.Port, n)
	plug := func(bridge int) End {
		ports[bridge]++
		return End{Bridge: bridge, Port: ports[bridge]}
	}
	for _, e := range edges {
		t.Links = append(t.Links, Link{A: plug(e[0]), B: plug(e[1]), Cost: 1})
	}
	t.Name = t.linkText()
	return t
}
