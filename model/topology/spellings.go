package topology

import (
	"slices"

	"github.com/loopfree/loopfree/model/topology/internal/alias"
	"github.com/loopfree/loopfree/model/topology/internal/decode"
)

// speller gives each device in some rows one name.
type speller struct {
	devices map[string][]string // by spelling
	// far holds the other device on each cable that is plugged into a device beyond doubt.
	far map[cableAt]string
	// mayCut reports whether a device may be taken for a name that is cut short, though no row confirms it.
	mayCut func(device string) bool
}

type cableAt struct{ device, port, farPort string }

func cableOf(device string, near, far *draftEnd) cableAt {
	return cableAt{device, near.socket().folded().text(), far.socket().folded().text()}
}

// mergeSpellings rewrites the rows. It stops at a name that could be several devices, unless the
// row that lists the cable from its other end decides.
func (d *draft) mergeSpellings(rows []listing, mayCut func(device string) bool) {
	s := speller{alias.Resolve(spellingsIn(rows)), map[cableAt]string{}, mayCut}
	s.separateLinked(rows)
	for i := range rows {
		for side, near := range rows[i].ends() {
			far := rows[i].ends()[1-side]
			if devices := s.devices[near.key]; rows[i].hasPort() && len(devices) == 1 && sameHost(near.key, devices[0]) {
				s.far[cableOf(devices[0], near, far)] = far.key
			}
		}
	}
	for i := range rows {
		row := &rows[i]
		names := [2]string{s.device(&row.a, &row.b, row.line), s.device(&row.b, &row.a, row.line)}
		for side, end := range row.ends() {
			if end.key != names[side] {
				d.note(mergedNames, end.key+" = "+names[side])
			}
			end.key = names[side]
		}
	}
}

// separateLinked is about rows between two spellings of one name. Without ports, they are two
// devices. With ports, they are one if the cable is listed again, in the same spellings, from its other port.
func (s speller) separateLinked(rows []listing) {
	var linked []*listing
	listed := map[cableAt]bool{}
	for i := range rows {
		row := &rows[i]
		if a, b := s.devices[row.a.key], s.devices[row.b.key]; row.a.key != row.b.key && slices.Equal(a, b) && sameHost(row.a.key, row.b.key) {
			linked, listed[cableOf(row.a.key, &row.a, &row.b)] = append(linked, row), true
		}
	}
	for _, row := range linked {
		if !row.hasPort() {
			s.devices[row.a.key], s.devices[row.b.key] = []string{row.a.key}, []string{row.b.key}
		} else if back := cableOf(row.a.key, &row.b, &row.a); !listed[back] || back.port == back.farPort {
			decode.Failf(row.line, "are %q and %q one device, with a cable to itself, or two? Spell them alike, or give each its own domain", row.a.key, row.b.key)
		}
	}
}

// spellingsIn returns each name once. It is cut short only if it always may be.
func spellingsIn(rows []listing) (spellings []alias.Spelling) {
	place := map[string]int{}
	for i := range rows {
		for side, end := range rows[i].ends() {
			cut := side == 1 && rows[i].cut
			if at, seen := place[end.key]; seen {
				spellings[at].Cut = spellings[at].Cut && cut
			} else if end.key != "" {
				decode.Check(rows[i].line, validateName(end.key))
				place[end.key], spellings = len(spellings), append(spellings, alias.Spelling{Text: end.key, Cut: cut})
			}
		}
	}
	if len(spellings) > 2*maxBridges {
		decode.Check(0, errTooManyBridges)
	}
	return spellings
}

func sameHost(x, y string) bool { return x == y || alias.Host(x) == alias.Host(y) }

func (s speller) device(near, far *draftEnd, line int) string {
	var likely, confirmed []string
	for _, device := range s.devices[near.key] {
		if sameHost(near.key, device) || alias.EndsInDots(near.key) || s.mayCut(device) {
			likely = append(likely, device)
		}
		if other, listed := s.far[cableOf(device, near, far)]; listed && s.mayBeOne(other, far.key) {
			confirmed = append(confirmed, device)
		}
	}
	switch {
	case len(confirmed) == 1:
		return confirmed[0]
	case len(likely) == 1:
		return likely[0]
	case len(likely) > 1:
		decode.Failf(line, "%q could be any of %s; which is it? Write that name in its place", near.key, someOf(likely))
	}
	return near.key
}

func (s speller) mayBeOne(x, y string) bool {
	return slices.ContainsFunc(s.devices[x], func(device string) bool { return slices.Contains(s.devices[y], device) })
}
