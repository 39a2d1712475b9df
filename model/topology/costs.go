package topology

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// costs returns the link's cost, and those of its ends.
func (l *draftLink) costs() [3]*float64 { return [3]*float64{&l.cost, &l.a.cost, &l.b.cost} }

// fillInCosts gives a link without a cost the lower of its ends' costs, or else 1.
func (d *draft) fillInCosts() {
	for i := range d.links {
		l := &d.links[i]
		if l.cost != 0 {
			continue
		}
		l.costGuessed = min(l.a.cost, l.b.cost) == 0
		l.cost = cmp.Or(min(l.a.cost, l.b.cost), 1)
		for _, end := range l.ends() {
			if end.cost == l.cost {
				end.cost = 0
			}
		}
	}
}

// makeCostsWhole multiplies all costs by the lowest power of ten that makes them whole, which
// keeps every shortest path. It rounds instead of letting a cost grow past a million.
func (d *draft) makeCostsWhole() {
	const mostScaled, mostScale = 1e6, 1e18
	highest, scale := 0.0, 1.0
	var costs []*float64
	for i := range d.links {
		for _, cost := range d.links[i].costs() {
			if *cost != 0 {
				costs, highest = append(costs, cost), max(highest, *cost)
			}
		}
	}
	fractional := func(cost *float64) bool {
		scaled := float64(*cost * scale) // the conversion forbids a fused multiply, which only some processors have
		return math.Abs(scaled-math.Round(scaled)) > scaled*1e-12
	}
	for highest*scale*10 <= mostScaled && scale < mostScale && slices.ContainsFunc(costs, fractional) {
		scale *= 10
	}
	change := fmt.Sprintf("multiplied all costs by %.0f", scale)
	if slices.ContainsFunc(costs, fractional) {
		d.warn("%s and rounded them, because costs are whole numbers", change)
	} else if scale > 1 {
		d.warn("%s, because costs are whole numbers", change)
	}
	for _, cost := range costs {
		*cost = max(1, math.Round(*cost*scale))
	}
}
