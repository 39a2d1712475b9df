package topology

import (
	"strings"

	"golang.org/x/text/unicode/norm"
)

// mergeRepeatedCables keeps one of the links that join the same two ports, as a table gathered
// from every switch lists each cable twice.
func (d *draft) mergeRepeatedCables() {
	d.merge(d.repeats(draftLink.hasPort, false), "listed again between the same ports")
}

// repeats pairs each eligible link with the first that has the same ends.
func (d *draft) repeats(eligible func(draftLink) bool, directed bool) (pairs [][2]int) {
	first := map[[2]socket]int{}
	for i, l := range d.links {
		if !eligible(l) {
			continue
		}
		a, b := l.a.socket(), l.b.socket()
		earlier, seen := first[[2]socket{a, b}]
		if !seen && !directed {
			earlier, seen = first[[2]socket{b, a}]
		}
		if seen {
			pairs = append(pairs, [2]int{earlier, i})
		} else {
			first[[2]socket{a, b}] = i
		}
	}
	return pairs
}

// hasPort reports whether the file says which port either end is plugged into.
func (l draftLink) hasPort() bool {
	return l.a.socket() != socket{key: l.a.key} || l.b.socket() != socket{key: l.b.key}
}

// opposites pairs each link from A to B with a later one from B to A, among links without ports.
func (d *draft) opposites() (pairs [][2]int) {
	waiting := map[[2]string][]int{}
	for i, l := range d.links {
		if l.undirected || l.a.key == l.b.key || l.hasPort() {
			continue
		}
		forth, back := [2]string{l.a.key, l.b.key}, [2]string{l.b.key, l.a.key}
		if earlier := waiting[back]; len(earlier) > 0 {
			pairs, waiting[back] = append(pairs, [2]int{earlier[0], i}), earlier[1:]
		} else {
			waiting[forth] = append(waiting[forth], i)
		}
	}
	return pairs
}

func (d *draft) mergeOpposites() { d.merge(d.opposites(), "listed in both directions") }

// mergeIfAllOpposite serves lists that do not say whether they are directed. Only if every link
// comes back is that taken for a way of writing, and not for parallel cables.
func (d *draft) mergeIfAllOpposite() {
	pairs, between := d.opposites(), 0
	for _, l := range d.links {
		if l.a.key != l.b.key {
			between++
		}
	}
	if between == 2*len(pairs) {
		d.mergeOpposites()
	} else {
		d.warnOfLinks(pairs, "kept %s listed in both directions as parallel cables, because not every link is: %s")
	}
}

// merge drops the second link of each pair.
func (d *draft) merge(pairs [][2]int, why string) {
	if len(pairs) == 0 {
		return
	}
	d.warn("merged %s %s", count(len(pairs), "link"), why)
	dropped := make([]bool, len(d.links))
	var unequal [][2]int
	for _, pair := range pairs {
		if agreed := d.links[pair[0]].absorb(d.links[pair[1]]); !agreed {
			unequal = append(unequal, pair)
		}
		dropped[pair[1]] = true
	}
	d.warnOfLinks(unequal, "took the higher of two costs for %s: %s")
	kept := d.links[:0]
	for i, l := range d.links {
		if !dropped[i] {
			kept = append(kept, l)
		}
	}
	d.links = kept
}

// absorb takes over what another listing of the link says, and reports whether their costs agreed.
func (l *draftLink) absorb(other draftLink) (agreed bool) {
	if l.a.key != other.a.key || l.a.socket() == other.b.socket() {
		other.a, other.b = other.b, other.a
	}
	l.a.defences |= other.a.defences
	l.b.defences |= other.b.defences
	agreed = true
	for i, theirs := range other.costs() {
		ours := l.costs()[i]
		agreed = agreed && (*ours == *theirs || *ours == 0 || *theirs == 0)
		*ours = max(*ours, *theirs)
	}
	return agreed
}

func (d *draft) warnOfLinks(pairs [][2]int, format string) {
	names := make([]string, len(pairs))
	for i, pair := range pairs {
		names[i] = d.links[pair[0]].a.key + "," + d.links[pair[0]].b.key
	}
	d.warnOf(names, "link", format)
}

// warnOfLookalikes points out a likely slip where naming a bridge in a link is enough to create it.
func (d *draft) warnOfLookalikes() {
	first := make(map[string]*draftBridge, len(d.bridges))
	var alike []string
	for _, b := range d.bridges {
		folded := strings.ToLower(strings.Trim(norm.NFKC.String(b.key), " .,;"))
		if other := first[folded]; other == nil {
			first[folded] = b
		} else if !b.declared || !other.declared {
			alike = append(alike, other.key, b.key)
		}
	}
	if len(alike) > 0 {
		d.warn("kept names that look alike as different bridges: %s", someOf(alike))
	}
}
