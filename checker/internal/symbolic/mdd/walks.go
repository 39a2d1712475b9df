package mdd

import (
	"iter"
	"math"
	"math/big"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/memory"
)

// visits is a memo by node for one walk at a time. Starting a walk clears it at no cost.
type visits struct {
	byNode []visit
	walk   uint32
}

type visit struct{ walk, value uint32 }

func (f *Forest) startWalk() {
	v := &f.visits
	v.walk++
	if v.walk == 0 {
		*v = visits{walk: 1}
	}
	v.byNode = memory.Grow(v.byNode, len(f.nodes)-len(v.byNode))[:len(f.nodes)]
}

// once returns what compute returns, and calls it only at a node's first visit in a walk.
func (f *Forest) once(n Node, compute func() uint32) uint32 {
	if f.visits.byNode[n].walk != f.visits.walk {
		f.visits.byNode[n] = visit{f.visits.walk, compute()}
	}
	return f.visits.byNode[n].value
}

// What a [Rule] can return in place of a number.
const (
	// Drop leaves out the vectors that have this label.
	Drop = math.MaxUint32 - iota
	// Erase takes the level out of the vectors. It must be returned for all of a level's labels or none.
	Erase
)

// Rule gives a number for a label at a level. It must not use the forest, except for Spend.
type Rule func(level int, label uint32) uint32

// Rewrite returns a set with each label above the level limit replaced as a rule says.
func (f *Forest) Rewrite(root Node, limit int, rule Rule) Node {
	f.startWalk()
	var rewrite func(n Node, level int) Node
	rewrite = func(n Node, level int) Node {
		if n <= Unit || level == limit {
			return n
		}
		return Node(f.once(n, func() uint32 {
			base, erased := len(f.stack), Empty
			for _, e := range f.Edges(n) {
				switch label := rule(level, e.Label); label {
				case Drop:
				case Erase:
					erased = f.Union(erased, rewrite(e.To, level+1))
				default:
					f.push(label, rewrite(e.To, level+1))
				}
			}
			result := f.Union(erased, f.Gather(f.stack[base:]))
			f.stack = f.stack[:base]
			return uint32(result)
		}))
	}
	return rewrite(root, 0)
}

// Select returns the vectors whose label at one level passes a test.
func (f *Forest) Select(n Node, level int, keep func(label uint32) bool) Node {
	return f.Rewrite(n, level+1, func(at int, label uint32) uint32 {
		if at == level && !keep(label) {
			return Drop
		}
		return label
	})
}

// Labels returns the labels that occur in a set, by level and in ascending order.
func (f *Forest) Labels(root Node) [][]uint32 {
	f.startWalk()
	var present [][]bool
	var scan func(n Node, level int)
	scan = func(n Node, level int) {
		if n <= Unit {
			return
		}
		f.once(n, func() uint32 {
			edges := f.Edges(n)
			f.Spend(len(edges))
			memory.Pad(&present, level+1)
			memory.Pad(&present[level], int(edges[len(edges)-1].Label)+1)
			for _, e := range edges {
				present[level][e.Label] = true
				scan(e.To, level+1)
			}
			return 0
		})
	}
	scan(root, 0)
	labels := make([][]uint32, len(present))
	for level := range present {
		for label, occurs := range present[level] {
			if occurs {
				labels[level] = append(labels[level], uint32(label))
			}
		}
	}
	return labels
}

// MinWeight returns the first vector with the least sum of weights. It reports false if each has a
// label that weighs [Drop].
func (f *Forest) MinWeight(root Node, weight Rule) ([]uint32, bool) {
	f.startWalk()
	var least func(n Node, level int) uint32
	through := func(e Edge, level int) uint32 {
		w := weight(level, e.Label)
		if w == Drop {
			return Drop
		}
		return uint32(min(uint64(w)+uint64(least(e.To, level+1)), Drop))
	}
	least = func(n Node, level int) uint32 {
		if n == Unit {
			return 0
		}
		return f.once(n, func() uint32 {
			best := uint32(Drop)
			f.Spend(len(f.Edges(n)))
			for _, e := range f.Edges(n) {
				best = min(best, through(e, level))
			}
			return best
		})
	}
	if least(root, 0) == Drop {
		return nil, false
	}
	var vector []uint32
	for n := root; n != Unit; {
		level, edges := len(vector), f.Edges(n)
		e := edges[slices.IndexFunc(edges, func(e Edge) bool { return through(e, level) == least(n, level) })]
		vector, n = append(vector, e.Label), e.To
	}
	return vector, true
}

// All yields a set's vectors in ascending order. The slice is reused.
func (f *Forest) All(root Node) iter.Seq[[]uint32] {
	return func(yield func([]uint32) bool) {
		var descend func(n Node, vector []uint32) bool
		descend = func(n Node, vector []uint32) bool {
			if n == Unit {
				f.Spend(len(vector))
				return yield(vector)
			}
			for _, e := range f.Edges(n) {
				if !descend(e.To, append(vector, e.Label)) {
					return false
				}
			}
			return true
		}
		descend(root, make([]uint32, 0, 64))
	}
}

// Count returns the sum of the sets' sizes.
func (f *Forest) Count(roots ...Node) *big.Int {
	const countsPerRequest, bytesPerCount = 1 << 16, 100
	f.startWalk()
	counts := []*big.Int{Empty: new(big.Int), Unit: big.NewInt(1)}
	var count func(n Node) *big.Int
	count = func(n Node) *big.Int {
		if n <= Unit {
			return counts[n]
		}
		i := f.once(n, func() uint32 {
			edges := f.Edges(n)
			sum := count(edges[0].To)
			if len(edges) > 1 {
				sum = new(big.Int).Set(sum)
			}
			for _, e := range edges[1:] {
				sum.Add(sum, count(e.To))
			}
			counts = memory.Append(counts, sum)
			if len(counts)%countsPerRequest == 0 {
				memory.Require(countsPerRequest * bytesPerCount)
			}
			return uint32(len(counts) - 1)
		})
		return counts[i]
	}
	total := new(big.Int)
	for _, root := range roots {
		total.Add(total, count(root))
	}
	return total
}
