package plain_test

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/internal/plain"
)

type (
	bridge  uint64
	base    struct{ epoch int }
	route   struct{ hops uint8 }
	idle    struct{}
	busy    struct{}
	broken  struct{ n int }
	brittle uint8
	parity  int
	pointed struct{ n int }
	timed   struct {
		time.Duration
		tries int
	}
	router struct {
		base
		routes map[bridge]route
		ports  []bool
		best   *route
		phase  any
	}
	chain struct {
		label string
		next  *chain
	}
)

func (broken) String() string     { panic("broken") }
func (brittle) String() string    { panic("brittle") }
func (p parity) String() string   { return [...]string{"even", "odd"}[p%2] }
func (p *pointed) String() string { return fmt.Sprint("#", p.n) }

var speller = plain.Speller(func(value any) (string, bool) {
	id, ok := value.(bridge)
	return string(rune('A' + id)), ok
})

func TestSpell(t *testing.T) {
	for want, value := range map[string]any{
		"nil": (*route)(nil), `""`: "", "[]": []int{}, "{}": map[int]int{}, "[1.5, -2]": [2]float32{1.5, -2},
		"route{hops: 3}": &route{3}, "[{hops: 3}]": []route{{3}}, "[idle{}, busy{}]": []any{idle{}, busy{}},
		"{2: B, 10: A}": map[int]bridge{10: 0, 2: 1}, "{{hops: 1}: a, {hops: 2}: b}": map[route]string{{2}: "b", {1}: "a"},
		"odd": parity(3), "#4": pointed{4}, "broken{n: 1}": broken{1}, "200": brittle(200),
		"timed{Duration: 1s, tries: 2}": timed{time.Second, 2},
		"router{epoch: 1, routes: {C: {hops: 2}}, ports: nil, best: nil, phase: idle{}}": router{
			base: base{1}, routes: map[bridge]route{2: {2}}, phase: idle{},
		},
	} {
		if got := speller.Spell(value); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func changes(before, after any) string {
	var all []string
	speller.Diff(before, after, func(path, from, to string) { all = append(all, path+":"+from+">"+to) })
	return strings.Join(all, " ")
}

func TestDiff(t *testing.T) {
	for want, pair := range map[string][2]any{
		"":                                   {math.NaN(), math.NaN()},
		":1>2":                               {1, 2},
		"epoch:0>1":                          {router{}, router{base: base{1}}},
		"ports:nil>[]":                       {router{}, router{ports: []bool{}}},
		"ports[0]:true>false ports[1]:>true": {router{ports: []bool{true}}, router{ports: []bool{false, true}}},
		"routes[A]:{hops: 1}> routes[B].hops:2>3 routes[C]:>{hops: 4}": {
			router{routes: map[bridge]route{0: {1}, 1: {2}}}, router{routes: map[bridge]route{1: {3}, 2: {4}}},
		},
		"best:nil>{hops: 1}":  {router{}, router{best: &route{1}}},
		"best.hops:1>2":       {&router{best: &route{1}}, &router{best: &route{2}}},
		"phase:idle{}>busy{}": {router{phase: idle{}}, router{phase: busy{}}},
		"n:1>2":               {broken{1}, broken{2}},
		// Words that are alike would show no change.
		"phase:int(1)>uint8(1)":                      {router{phase: 1}, router{phase: uint8(1)}},
		":plain_test.parity(1)>plain_test.parity(3)": {parity(1), parity(3)},
	} {
		if got := changes(pair[0], pair[1]); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// lookalikes draws from few values, many of which are spelt alike.
func lookalikes(depth int) *rapid.Generator[any] {
	leaves := []any{nil, 1, uint8(1), "1", new(1), (*int)(nil), 0.0, math.Copysign(0, -1), math.NaN(), []any(nil), parity(0), parity(2), idle{}, &idle{}}
	if depth == 0 {
		return rapid.SampledFrom(leaves)
	}
	inner, keys := lookalikes(depth-1), rapid.SampledFrom([]any{1, uint8(1), "1", route{1}})
	return rapid.OneOf(inner, rapid.SliceOfN(inner, 0, 2).AsAny(), rapid.MapOfN(keys, inner, 0, 2).AsAny(),
		rapid.Map(inner, func(v any) any { return &router{phase: v} }))
}

func TestDiffIsEmptyExactlyWhenKeysAreEqual(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(lookalikes(2), 12, 12).Draw(t, "values")
		for _, a := range values {
			for _, b := range values {
				differ := false
				speller.Diff(a, plain.Clone(b), func(path, from, to string) {
					differ = true
					if from == to {
						t.Fatalf("%s goes from %s to the same", path, from)
					}
				})
				if differ == (plain.Key(a) == plain.Key(b)) {
					t.Fatalf("%#v and %#v differ: %v", a, b, differ)
				}
			}
		}
	})
}

func TestWalkAndWalkTypeNameFieldsAlike(t *testing.T) {
	var values, types []string
	full := router{routes: map[bridge]route{0: {1}}, ports: []bool{true}, best: &route{2}, phase: base{3}}
	plain.Walk(full, func(field string, v reflect.Value) bool {
		values = append(values, field+":"+v.Kind().String())
		return field != "best"
	})
	if got, want := strings.Join(values, " "),
		":struct epoch:int routes:map routes:struct routes.hops:uint8 ports:slice ports:bool best:struct phase:struct phase.epoch:int"; got != want {
		t.Errorf("Walk visits %s, want %s", got, want)
	}
	for _, value := range []any{full, chain{label: "a", next: new(chain)}} {
		plain.WalkType(reflect.TypeOf(value), func(field string, t reflect.Type) {
			if t.Kind() != reflect.Struct {
				types = append(types, field)
			}
		})
	}
	if got, want := strings.Join(types, " "), "epoch routes routes.hops ports ports best best.hops phase label next"; got != want {
		t.Errorf("WalkType visits %s, want %s", got, want)
	}
}
