package topology

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
)

// Family is a set of networks: all connected ones of some sizes, without parallel links or self-loops.
type Family struct {
	MinBridges, MaxBridges int
	// MaxLinks is unlimited if zero.
	MaxLinks int
	// AllIDs tries every order of bridge ids, not only every root with the others numbered outwards.
	AllIDs bool
	// AllPorts tries every numbering of ports, not only the one in link order.
	AllPorts bool
	// Costs, if set, are tried on every link in every combination.
	Costs []uint32
}

// ParseBridges reads a number of bridges, "5", or a range, "3..6".
func ParseBridges(text string) (least, most int, err error) {
	from, to, isRange := strings.Cut(text, "..")
	if !isRange {
		to = from
	}
	least, errFrom := strconv.Atoi(from)
	most, errTo := strconv.Atoi(to)
	if errFrom != nil || errTo != nil {
		return 0, 0, fmt.Errorf("bridges must be a number or a range such as 3..6, not %q", text)
	}
	return least, most, nil
}

// Validate reports a family that is empty or cannot be enumerated.
func (f Family) Validate() error {
	switch {
	case f.MinBridges < 1 || f.MaxBridges > MaxEnumerated || f.MinBridges > f.MaxBridges:
		return fmt.Errorf("bridges must be from 1 to %d, the smaller number first, not %s", MaxEnumerated, f.sizes())
	case f.MaxLinks != 0 && f.MaxLinks < f.MaxBridges-1:
		return fmt.Errorf("no connected network has %d bridges and at most %d links", f.MaxBridges, f.MaxLinks)
	case slices.Contains(f.Costs, 0):
		return errors.New("a link cannot cost 0")
	}
	return nil
}

func (f Family) sizes() string {
	if f.MinBridges == f.MaxBridges {
		return strconv.Itoa(f.MaxBridges)
	}
	return fmt.Sprintf("%d to %d", f.MinBridges, f.MaxBridges)
}

// Bounds describes the family in short phrases.
func (f Family) Bounds() []string {
	bounds := []string{"every connected network of " + f.sizes() + " bridges", "every root", "ports in link order"}
	if f.MaxLinks > 0 {
		bounds[0] += fmt.Sprintf(" with up to %d links", f.MaxLinks)
	}
	if f.AllIDs {
		bounds[1] = "every order of ids"
	}
	if f.AllPorts {
		bounds[2] = "every numbering of ports"
	}
	if len(f.Costs) > 0 {
		bounds = append(bounds, "every choice of link costs from "+strings.ReplaceAll(strings.Trim(fmt.Sprint(f.Costs), "[]"), " ", " and "))
	}
	return bounds
}

// Networks yields the family, fewest bridges and then fewest links first. With each network comes
// the number, from 1, of its graph: networks that differ only in ids, ports or costs share one.
func (f Family) Networks() iter.Seq2[int, *Topology] {
	return func(yield func(int, *Topology) bool) {
		graph := 0
		for n := f.MinBridges; n <= f.MaxBridges; n++ {
			for shape := range Connected(n, f.MaxLinks) {
				graph++
				for t := range f.variants(shape) {
					if !yield(graph, t) {
						return
					}
				}
			}
		}
	}
}

func (f Family) variants(shape *Topology) iter.Seq[*Topology] {
	all := Rootings(shape)
	if f.AllIDs {
		all = IDOrders(shape)
	}
	if f.AllPorts {
		all = expandEach(all, PortOrders)
	}
	if len(f.Costs) > 0 {
		all = expandEach(all, f.costings)
	}
	return all
}

func expandEach[T any](items iter.Seq[T], expand func(T) iter.Seq[T]) iter.Seq[T] {
	return func(yield func(T) bool) {
		for item := range items {
			for variant := range expand(item) {
				if !yield(variant) {
					return
				}
			}
		}
	}
}

func (f Family) costings(t *Topology) iter.Seq[*Topology] {
	return func(yield func(*Topology) bool) {
		for digits := make([]int, len(t.Links)); ; {
			costed := t.Clone()
			for link, digit := range digits {
				costed.Links[link].Cost = f.Costs[digit]
			}
			if inline, ok := costed.Inline(); ok {
				costed.Name = inline
			}
			carry := slices.IndexFunc(digits, func(digit int) bool { return digit+1 < len(f.Costs) })
			if !yield(costed) || carry < 0 {
				return
			}
			clear(digits[:carry])
			digits[carry]++
		}
	}
}
