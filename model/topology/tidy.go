package topology

import (
	"cmp"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/topology/internal/alias"
	"github.com/loopfree/loopfree/model/topology/internal/jargon"
)

// mergeRepeatedCables keeps one of the links that join the same two ports, as a table gathered
// from every switch lists each cable twice.
func (d *draft) mergeRepeatedCables() {
	d.mergePortSpellings()
	var pairs [][2]int
	first := map[[2]socket]int{}
	for i := range d.links {
		l := &d.links[i]
		a, b := l.a.socket(), l.b.socket()
		earlier, again := first[[2]socket{a, b}]
		opposite, back := first[[2]socket{b, a}]
		switch {
		case !l.hasPort():
		case again:
			pairs = append(pairs, [2]int{earlier, i})
		case back:
			pairs = append(pairs, [2]int{opposite, i})
			splitCost(&d.links[opposite], l)
		default:
			first[[2]socket{a, b}] = i
		}
	}
	d.merge(pairs, "listed again between the same ports")
}

// splitCost takes two costs for a cable that is listed from both its ends for those of the ends.
func splitCost(forth, back *draftLink) {
	if forth.cost != back.cost && forth.cost != 0 && back.cost != 0 {
		forth.a.cost, forth.cost = cmp.Or(forth.a.cost, forth.cost), 0
		back.a.cost, back.cost = cmp.Or(back.a.cost, back.cost), 0
	}
}

// mergePortSpellings gives each port without a number the first of its spellings.
func (d *draft) mergePortSpellings() {
	first := map[socket]string{}
	for i := range d.links {
		for _, end := range d.links[i].ends() {
			if end.label == "" || end.port != model.NoPort {
				continue
			}
			port := end.socket().folded()
			first[port] = cmp.Or(first[port], end.label)
			if first[port] != end.label {
				d.note(mergedPorts, end.label+" = "+first[port])
				end.label = first[port]
			}
		}
	}
}

var splitBundles = topic{"bundle", "read %s with members to several devices (MLAG) as a link to each: %s; to check those devices as one bridge, give them one name"}

// mergeBundles keeps one link for the cables between two devices that share a bundle at either end.
func (d *draft) mergeBundles() {
	var pairs [][2]int
	first, peer := map[[3]string]int{}, map[[2]string]string{}
	for i := range d.links {
		ends, earliest := d.links[i].ends(), i
		for side, near := range ends {
			if near.bundle == "" && bundleName.MatchString(near.label) { // a row for the bundle itself
				near.bundle = near.label
			}
			if near.bundle == "" {
				continue
			}
			name, far := jargon.FoldPort(near.bundle), ends[1-side].key
			if earlier, seen := first[[3]string{near.key, name, far}]; seen {
				earliest = min(earliest, earlier)
			}
			first[[3]string{near.key, name, far}] = earliest
			if other := peer[[2]string{near.key, name}]; other != "" && other != far && !d.isHost(near.key) {
				d.note(splitBundles, near.key+":"+near.bundle)
			}
			peer[[2]string{near.key, name}] = far
		}
		if earliest != i {
			pairs = append(pairs, [2]int{earliest, i})
		}
	}
	d.merge(pairs, "with another member of a bundle")
}

func (d *draft) isHost(key string) bool {
	return d.byKey[key] != nil && d.byKey[key].Kind == edge.EndHost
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
	l.a.bundle, l.b.bundle = cmp.Or(l.a.bundle, other.a.bundle), cmp.Or(l.b.bundle, other.b.bundle)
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
		names[i] = d.links[pair[0]].name()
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
	for _, b := range d.bridges {
		if host := alias.Host(b.key); first[host] != nil && !strings.EqualFold(host, strings.Trim(b.key, ".")) && !b.declared {
			alike = append(alike, first[host].key, b.key)
		}
	}
	if len(alike) > 0 {
		d.warn("kept names that look alike as different bridges: %s", someOf(alike))
	}
}
