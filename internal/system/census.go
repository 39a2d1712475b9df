package system

import (
	"cmp"
	"hash/maphash"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/internal/plain"
)

// Variety says how many distinct values one thing took.
type Variety struct {
	// Kind is "field" or "timer" for a part of a bridge's private state, "view" for a fact in its view,
	// "message" for a field of messages, or "queue".
	Kind string `json:"kind"`
	// Name is the field's path without indices and keys, as in routes.hops. A queue's names its link and direction.
	Name string `json:"name"`
	// Bridges lists those at which it took several values, the one with the most first.
	Bridges []string `json:"bridges,omitempty"`
	// Values is the count at that first bridge. A field within a list or a map has one value for all elements together.
	Values int `json:"values"`
	// Sampled is set if only some of the values were looked at, so that there may be more.
	Sampled bool `json:"sampled,omitempty"`
	// Longest is a queue's greatest length.
	Longest int `json:"longest,omitempty"`
}

// The values of [Variety.Kind].
const (
	OfField   = "field"
	OfTimer   = "timer"
	OfView    = "view"
	OfMessage = "message"
	OfQueue   = "queue"
)

// mostValuesFirst sorts varieties. Equal ones keep their order.
func mostValuesFirst(all []Variety) []Variety {
	slices.SortStableFunc(all, func(a, b Variety) int { return b.Values - a.Values })
	return all
}

// census counts the distinct values of each field in some states of bridges, or in some messages.
type census struct {
	*Wiring
	fields map[fieldAt]*fieldCount
	// samples counts, by bridge, the states that were added.
	samples map[int]int
	// work counts the values that were looked at.
	work int
}

// fieldAt is a field at a bridge, or at noBridge if it is a message's.
type fieldAt struct {
	kind, name string
	bridge     int
}

const noBridge = -1

type fieldCount struct {
	values map[uint64]bool
	// present counts the samples that have the field.
	present int
	// number and length follow what a constraint could limit.
	number, length trend
}

// trend follows a quantity from sample to sample.
type trend struct {
	last              float64
	begun, rose, fell bool
}

func (t *trend) add(n float64) {
	t.rose, t.fell = t.rose || t.begun && n > t.last, t.fell || t.begun && n < t.last
	t.last, t.begun = n, true
}

func (w *Wiring) newCensus() *census {
	return &census{Wiring: w, fields: map[fieldAt]*fieldCount{}, samples: map[int]int{}}
}

// full reports whether the census has taken about a tenth of a second.
func (c *census) full() bool {
	const mostWork = 200_000
	return c.work > mostWork
}

// sample holds the fields of one state or message. Each sums up all the elements that have it.
type sample map[fieldAt]reading

type reading struct {
	hash           uint64
	number, length float64
}

func (s sample) mix(at fieldAt, hash uint64) {
	r := s[at]
	r.hash = maphash.Comparable(hashSeed, [2]uint64{r.hash, hash})
	s[at] = r
}

func hashOf(value any) uint64 { return maphash.String(hashSeed, plain.Key(value)) }

// read adds a value's fields to a sample. Whole names the value itself, and within goes before the names of its fields.
func (c *census) read(s sample, at fieldAt, value any, whole, within string) {
	speller := c.speller()
	plain.Walk(value, func(field string, v reflect.Value) bool {
		c.work++
		at.name = pick(field == "", whole, within+field)
		r := s[at]
		if n, ok := (constraint{length: true}).measure(v); ok {
			r.length += n
		}
		if n, ok := (constraint{}).measure(v); ok {
			r.number += n
		}
		s[at] = r
		_, named := speller(v.Interface())
		own, deeper := ownPart(v, named)
		s.mix(at, own)
		return deeper
	})
}

// ownPart hashes what there is to a value apart from its fields and elements, and reports whether it has such.
func ownPart(v reflect.Value, whole bool) (hash uint64, composite bool) {
	switch kind := v.Kind(); {
	case whole:
	case kind == reflect.Struct || kind == reflect.Array:
		return maphash.Comparable(hashSeed, v.Type()), true
	case kind == reflect.Slice:
		return pick(v.IsNil(), 0, uint64(v.Len())+1), true
	case kind == reflect.Map:
		for key := range v.Seq() {
			hash += hashOf(key.Interface())
		}
		return pick(v.IsNil(), 0, hash+1), true
	}
	return hashOf(v.Interface()), false
}

// addNode counts the state, the stable storage and the timers of a bridge that is up.
func (c *census) addNode(bridge int, n *node, facts []Difference) {
	s, at := sample{}, fieldAt{kind: OfField, bridge: bridge}
	c.read(s, at, n.state, wholeState, "")
	c.read(s, at, n.kept, "kept", "kept.")
	for _, t := range n.timers {
		s.mix(fieldAt{OfTimer, t.name, bridge}, hashOf(t))
	}
	for _, fact := range facts {
		s.mix(fieldAt{OfView, fact.What, bridge}, hashOf(fact.To))
	}
	c.samples[bridge]++
	c.add(s)
}

// addMessage counts a message's fields, which are named after its type.
func (c *census) addMessage(body any) {
	if body == nil {
		return
	}
	t := reflect.TypeOf(body)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	name, _, _ := strings.Cut(t.Name(), "[")
	s := sample{}
	c.read(s, fieldAt{kind: OfMessage, bridge: noBridge}, body, cmp.Or(name, t.String()), pick(name == "", "", name+"."))
	c.add(s)
}

func (c *census) add(s sample) {
	for at, r := range s {
		f := c.fields[at]
		if f == nil {
			f = &fieldCount{values: map[uint64]bool{}}
			c.fields[at] = f
		}
		f.values[r.hash] = true
		f.present++
		f.number.add(r.number)
		f.length.add(r.length)
	}
}

// count returns how many values a field took. To be absent from a state is one of them.
func (c *census) count(at fieldAt) int {
	f := c.fields[at]
	return len(f.values) + pick(f.present < c.samples[at.bridge], 1, 0)
}

// varying lists the fields that took several values and pass a test, which may be nil. Those with the most are first.
func (c *census) varying(test func(fieldAt, *fieldCount) bool) (all []Variety) {
	places := slices.SortedFunc(maps.Keys(c.fields), func(a, b fieldAt) int {
		return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.name, b.name), c.count(b)-c.count(a), a.bridge-b.bridge)
	})
	for _, at := range places {
		if c.count(at) < 2 || test != nil && !test(at, c.fields[at]) {
			continue
		}
		if n := len(all); n == 0 || all[n-1].Kind != at.kind || all[n-1].Name != at.name {
			all = append(all, Variety{Kind: at.kind, Name: at.name, Values: c.count(at)})
		}
		if last := &all[len(all)-1]; at.bridge != noBridge {
			last.Bridges = append(last.Bridges, c.Name(at.bridge))
		}
	}
	return mostValuesFirst(all)
}
