package topology

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology/internal/decode"
)

// assignIDs numbers the bridges that have no id, after those that have one.
func (d *draft) assignIDs() {
	var next uint64
	for _, b := range d.bridges {
		if b.hasID {
			next = max(next, b.ID+1)
		}
	}
	// A file that states ids also fixes the order of the bridges, which saved traces rely on.
	order := d.bridges
	if next > 0 {
		order = slices.Clone(order)
	}
	if !sortIfNumeric(order, func(b *draftBridge) string { return b.key }) {
		sortIfNumeric(order, func(b *draftBridge) string { return b.Name })
	}
	for _, b := range order {
		if !b.hasID {
			b.ID = next
			next++
		}
	}
}

func sortIfNumeric(bridges []*draftBridge, text func(*draftBridge) string) bool {
	numbers := make(map[*draftBridge]int64, len(bridges))
	for _, b := range bridges {
		n, err := strconv.ParseInt(text(b), 10, 64)
		if err != nil {
			return false
		}
		numbers[b] = n
	}
	slices.SortStableFunc(bridges, func(a, b *draftBridge) int { return cmp.Compare(numbers[a], numbers[b]) })
	return true
}

// distinguishNames lets the first bridge with a label keep it, and calls the next "label#2".
func (d *draft) distinguishNames() {
	taken := make(map[string]bool, len(d.bridges))
	for _, b := range d.bridges {
		taken[b.Name] = true
	}
	uses := make(map[string]int, len(d.bridges))
	var renamed []string
	for _, b := range d.bridges {
		label := b.Name
		uses[label]++
		if uses[label] == 1 {
			continue
		}
		for n := uses[label]; taken[b.Name]; n++ {
			b.Name, uses[label] = fmt.Sprintf("%s#%d", label, n), n
		}
		taken[b.Name] = true
		renamed = append(renamed, b.Name)
	}
	d.warnOf(renamed, "bridge", "renamed %s with a label already in use: %s")
}

// numberPorts gives each end without a port the lowest that is free on its bridge.
func (t *Topology) numberPorts() {
	stated := map[End]bool{}
	for i := range t.Links {
		for _, end := range t.Links[i].ends() {
			if end.Port != model.NoPort {
				stated[End{Bridge: end.Bridge, Port: end.Port}] = true
			}
		}
	}
	last := make([]model.Port, len(t.Bridges))
	for i := range t.Links {
		for _, end := range t.Links[i].ends() {
			for end.Port == model.NoPort {
				if last[end.Bridge] == model.MaxPort {
					decode.Failf(0, "bridge %q has more than the limit of %d ports", t.Bridges[end.Bridge].Name, model.MaxPort)
				}
				last[end.Bridge]++
				if !stated[End{Bridge: end.Bridge, Port: last[end.Bridge]}] {
					end.Port = last[end.Bridge]
				}
			}
		}
	}
}
