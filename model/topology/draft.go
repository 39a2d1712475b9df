package topology

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology/internal/decode"
)

// draft is a network as a file states it. Every reader fills one in, and [draft.finish] supplies
// what the file left out, so that all formats follow the same rules. Readers run inside [build],
// and give up through [decode.Check] and [decode.Failf].
type draft struct {
	name     string
	bridges  []*draftBridge
	byKey    map[string]*draftBridge
	links    []draftLink
	warnings []string
	settings map[string]model.Settings
	places   places
}

type draftBridge struct {
	Bridge
	key      string // what the file's links call it; Name may differ
	hasID    bool
	declared bool // listed in its own right, not only named by links
	line     int
}

type draftLink struct {
	a, b draftEnd
	cost float64 // 0 if not stated
	line int
	// undirected says that the link is a whole cable, and never one direction of it.
	undirected bool
}

type draftEnd struct {
	key   string
	port  model.Port // NoPort if not stated
	label string

	cost     float64 // 0 if not stated
	defences model.Defences
}

func (l *draftLink) ends() [2]*draftEnd { return [2]*draftEnd{&l.a, &l.b} }

// socket is where an end is plugged in, as far as the file says.
type socket struct {
	key   string
	port  model.Port
	label string
}

func (e draftEnd) socket() socket { return socket{e.key, e.port, e.label} }

// build returns the network that a reader puts in an empty draft, or the reader's first error.
func build(read func(*draft)) (t *Topology, err error) {
	err = decode.Try(func() {
		d := &draft{byKey: map[string]*draftBridge{}}
		read(d)
		t = d.finish()
	})
	return t, err
}

func (d *draft) warn(format string, args ...any) {
	d.warnings = append(d.warnings, fmt.Sprintf(format, args...))
}

// warnOf warns of the things named, if there are any. The format takes their count, then the first few.
func (d *draft) warnOf(names []string, noun, format string) {
	if len(names) > 0 {
		d.warn(format, count(len(names), noun), someOf(names))
	}
}

// declare adds a bridge that the file must not have listed before.
func (d *draft) declare(key string, line int) *draftBridge {
	if d.byKey[key] != nil {
		decode.Failf(line, "bridge %q is listed twice", key)
	}
	b := d.mention(key, line)
	b.declared = true
	return b
}

// mention returns a bridge, which it adds if it is new.
func (d *draft) mention(key string, line int) *draftBridge {
	if b := d.byKey[key]; b != nil {
		return b
	}
	if len(d.bridges) == maxBridges {
		decode.Check(line, errTooManyBridges)
	}
	b := &draftBridge{Bridge: Bridge{Name: key, Priority: DefaultPriority}, key: key, line: line}
	decode.Check(line, b.validate())
	d.bridges, d.byKey[key] = append(d.bridges, b), b
	return b
}

// link adds a link between bridges that the file declares, before or after it.
func (d *draft) link(l draftLink) {
	if len(d.links) == maxLinks {
		decode.Check(l.line, errTooManyLinks)
	}
	for _, name := range []string{l.a.key, l.a.label, l.b.key, l.b.label} {
		decode.Check(l.line, validateName(name))
	}
	d.links = append(d.links, l)
}

// connect adds a link, and its bridges if they are new.
func (d *draft) connect(l draftLink) {
	d.mention(l.a.key, l.line)
	d.mention(l.b.key, l.line)
	d.link(l)
}

// finish returns the valid network that the draft describes.
func (d *draft) finish() *Topology {
	d.assignIDs()
	d.distinguishNames()
	d.warnOfLookalikes()
	d.fillInCosts()
	d.makeCostsWhole()
	t := &Topology{Name: d.name, Warnings: d.warnings, Settings: d.settings, places: d.places}
	for _, b := range d.bridges {
		t.Bridges = append(t.Bridges, b.Bridge)
	}
	index := d.positions()
	resolve := func(end draftEnd, line int) End {
		bridge, known := index[end.key]
		if !known {
			decode.Check(line, d.unknownKey(end.key))
		}
		return End{Bridge: bridge, Port: end.port, Label: end.label, Cost: uint32(end.cost), Defences: end.defences}
	}
	t.Links = slices.Grow(t.Links, len(d.links))
	for _, l := range d.links {
		t.Links = append(t.Links, Link{A: resolve(l.a, l.line), B: resolve(l.b, l.line), Cost: uint32(l.cost)})
	}
	t.numberPorts()
	switch bridge, link, err := t.firstInvalid(); {
	case bridge >= 0:
		decode.Check(d.bridges[bridge].line, err)
	case link >= 0:
		decode.Check(d.links[link].line, err)
	default:
		decode.Check(0, err)
	}
	return t
}

// positions returns each bridge's index by its key.
func (d *draft) positions() map[string]int {
	index := make(map[string]int, len(d.bridges))
	for i, b := range d.bridges {
		index[b.key] = i
	}
	return index
}

func (d *draft) unknownKey(key string) error {
	return model.UnknownName("bridge", key, keysOf(d.bridges))
}

func keysOf(bridges []*draftBridge) []string {
	keys := make([]string, len(bridges))
	for i, b := range bridges {
		keys[i] = b.key
	}
	return keys
}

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
