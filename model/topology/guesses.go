package topology

import (
	"cmp"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/topology/internal/jargon"
)

const (
	rootWarning = "no priority or id in the file decides the root"
	tieWarning  = "bridges of one priority have no ids, so the file's order breaks their ties, which may decide the ports that block; give each its MAC address as its id"
)

// warnOfGuesses tells of the defaults that decide which ports block. Without a cycle, none does.
// The draft's bridges and links are in the order of t's.
func (d *draft) warnOfGuesses(t *Topology) {
	core := Topology{Bridges: t.Bridges}
	var stated []draftLink
	for i, l := range t.Links {
		if !t.toHost(l) {
			core.Links, stated = append(core.Links, l), append(stated, d.links[i])
		}
	}
	if len(core.Links)+len(core.Components()) == len(core.Bridges) {
		return
	}
	d.warnOfIDs()
	d.warnOfCosts(stated)
	d.warnOfParallels(core.Links, stated)
	var named []string
	for i, own := range core.cables() {
		if b := d.bridges[i]; len(own) > 1 && b.seems == jargon.Untold && !b.hasID && !b.hasMark && !b.hasPriority && jargon.KindOf(b.Name) == jargon.Host {
			named = append(named, b.Name)
		}
	}
	d.warnOf(named, "node", `read %s with a host's name as a bridge: %s; give each the role "host" or "switch"`)
}

// warnOfIDs accepts a number as a bridge's name for its id.
func (d *draft) warnOfIDs() {
	bridges := slices.DeleteFunc(slices.Clone(d.bridges), func(b *draftBridge) bool { return b.Kind == edge.EndHost })
	sharing, guessed := map[uint16]int{}, map[uint16]bool{}
	for _, b := range bridges {
		sharing[b.Priority]++
		guessed[b.Priority] = guessed[b.Priority] || !b.hasID && !plainNumber.MatchString(b.Name)
	}
	tied := func(b *draftBridge) bool { return sharing[b.Priority] > 1 && guessed[b.Priority] }
	if root := slices.MinFunc(bridges, func(x, y *draftBridge) int { return cmp.Compare(x.BridgeID(), y.BridgeID()) }); tied(root) {
		d.warn("%s, so %q was taken; give the root the lowest priority, or use --root", rootWarning, root.Name)
	} else if slices.ContainsFunc(bridges, tied) {
		d.warn(tieWarning)
	}
}

// settleRootWarning is for a network that has been given its root, which leaves the ties among the others.
func (t *Topology) settleRootWarning() {
	switch i := slices.IndexFunc(t.Warnings, func(warning string) bool { return strings.HasPrefix(warning, rootWarning) }); {
	case i < 0:
	case len(t.WithoutHosts().Bridges) > 2:
		t.Warnings[i] = tieWarning
	default:
		t.Warnings = slices.Delete(t.Warnings, i, i+1)
	}
}

func (d *draft) warnOfCosts(links []draftLink) {
	var guessed []string
	speeds := map[string]bool{}
	for _, l := range links {
		if l.costGuessed {
			guessed = append(guessed, l.name())
		}
		speeds[cmp.Or(l.speed, jargon.PortSpeed(l.a.label), jargon.PortSpeed(l.b.label))] = true
	}
	delete(speeds, "")
	someCost := slices.ContainsFunc(links, func(l draftLink) bool { return !l.costGuessed || l.a.cost+l.b.cost > 0 })
	if someCost {
		d.warnOf(guessed, "link", "took the cost of %s as 1, though others have costs: %s; give each a cost")
	} else if len(speeds) > 1 {
		d.warn("the links differ in speed, but every cost was taken as 1; give each link a cost")
	}
}

// warnOfParallels is about cables between the same two bridges, the only ones that port numbers choose among.
func (d *draft) warnOfParallels(links []Link, stated []draftLink) {
	var parallel, disordered []string
	last := map[[2]int]End{}
	for i, l := range links {
		for side, end := range l.ends() {
			pair := [2]int{end.Bridge, l.ends()[1-side].Bridge}
			before, repeats := last[pair]
			last[pair] = *end
			if repeats && side == 0 && pair[0] != pair[1] && stated[i].a.bundle+stated[i].b.bundle == "" {
				parallel = append(parallel, stated[i].name())
			}
			if repeats && stated[i].ends()[side].port == 0 && before.Label != "" && end.Label != "" &&
				jargon.ComparePorts(before.Label, end.Label)*cmp.Compare(before.Port, end.Port) < 0 {
				disordered = append(disordered, d.bridges[end.Bridge].Name+":"+end.Label)
			}
		}
	}
	d.warnOf(disordered, "port", "numbered %s of parallel links out of the order of their names: %s; list the cables in that order, or give port numbers")
	if d.hidesBundles {
		d.warnOf(parallel, "parallel cable", "kept %s apart, since the tables show no bundles: %s; for a bundle, keep only one member's rows")
	}
}
