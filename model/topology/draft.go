package topology

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/jargon"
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

	// file is empty unless the source is a file that someone keeps, whose gaps are worth a warning.
	file    string
	hasMSTP bool
	// hidesBundles says that the format cannot tell a bundle from parallel cables.
	hidesBundles bool
	spellings    map[string]spelling
	notebook
}

type draftBridge struct {
	Bridge
	key      string // what the file's links call it; Name may differ
	hasID    bool
	declared bool // listed in its own right, not only named by links
	line     int

	hasPriority, hasMark bool
	// seems is what its role or capabilities say, which a mark overrules.
	seems jargon.Kind
}

type draftLink struct {
	a, b draftEnd
	cost float64 // 0 if not stated
	line int
	// undirected says that the link is a whole cable, and never one direction of it.
	undirected bool
	// unused says why the cable is no link, if it is none.
	unused      string
	speed       string
	costGuessed bool
}

func (l draftLink) name() string { return l.a.key + "," + l.b.key }

type draftEnd struct {
	key   string
	port  model.Port // NoPort if not stated
	label string

	cost     float64 // 0 if not stated
	defences model.Defences
	bundle   string
}

func (l *draftLink) ends() [2]*draftEnd { return [2]*draftEnd{&l.a, &l.b} }

// socket is where an end is plugged in, as far as the file says.
type socket struct {
	key   string
	port  model.Port
	label string
}

func (e draftEnd) socket() socket { return socket{e.key, e.port, e.label} }

// folded returns the same socket for all spellings of a label.
func (s socket) folded() socket { return socket{s.key, s.port, jargon.FoldPort(s.label)} }

// text returns the port's label, or else its number.
func (s socket) text() string { return cmp.Or(s.label, strconv.Itoa(int(s.port))) }

// build returns the network that a reader puts in an empty draft, or the reader's first error.
func build(read func(*draft)) (t *Topology, err error) {
	err = decode.Try(func() {
		d := &draft{byKey: map[string]*draftBridge{}, spellings: map[string]spelling{}}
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
	if d.skips(l) {
		return
	}
	if len(d.links) == maxLinks {
		decode.Check(l.line, errTooManyLinks)
	}
	for _, name := range []string{l.a.key, l.a.label, l.b.key, l.b.label} {
		decode.Check(l.line, validateName(name))
	}
	d.links = append(d.links, l)
}

// skips reports whether a cable is no link, and notes that.
func (d *draft) skips(l draftLink) bool {
	if l.unused != "" {
		d.note(unusedCables, fmt.Sprintf("%s (%.40s, line %d)", l.name(), l.unused, l.line))
	}
	return l.unused != ""
}

// connect adds a link, and its bridges if they are new.
func (d *draft) connect(l draftLink) {
	d.mention(l.a.key, l.line)
	d.mention(l.b.key, l.line)
	d.link(l)
}

// finish returns the valid network that the draft describes.
func (d *draft) finish() *Topology {
	d.markHosts()
	d.mergeBundles()
	d.assignIDs()
	d.distinguishNames()
	d.warnOfLookalikes()
	d.fillInCosts()
	d.makeCostsWhole()
	t := &Topology{Name: d.name, Settings: d.settings, places: d.places}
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
	d.warnOfNotes()
	if d.file != "" {
		d.warnOfGuesses(t)
	}
	t.Warnings = d.warnings
	return t
}

func (d *draft) markHosts() {
	for _, b := range d.bridges {
		if b.seems == jargon.Host && !b.hasMark && !b.hasPriority && !b.hasID {
			b.Kind = edge.EndHost
			d.note(foundHosts, b.Name)
		}
	}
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
