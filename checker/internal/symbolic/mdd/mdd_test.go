package mdd

import (
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

type vector = [3]uint32

// plain is the naive twin of a diagram.
type plain map[vector]bool

func draw(t *rapid.T, f *Forest) (Node, plain) {
	set := plain{}
	var vectors [][]uint32
	for _, v := range rapid.SliceOfN(rapid.SliceOfN(rapid.Uint32Range(0, 3), 3, 3), 0, 40).Draw(t, "vectors") {
		set[vector(v)], vectors = true, append(vectors, v)
	}
	return f.Of(vectors...), set
}

func (p plain) where(keep func(vector) bool) plain {
	kept := maps.Clone(p)
	maps.DeleteFunc(kept, func(v vector, _ bool) bool { return !keep(v) })
	return kept
}

func same(t *rapid.T, f *Forest, what string, n Node, want plain) {
	got := plain{}
	var vectors [][]uint32
	for v := range f.All(n) {
		got[vector(v)], vectors = f.Contains(n, v), append(vectors, slices.Clone(v))
	}
	if !maps.Equal(got, want) || f.Count(n).Int64() != int64(len(want)) || f.Of(vectors...) != n {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

func TestOperationsAgreeWithPlainSets(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := New(100, func() {})
		a, inA := draw(t, f)
		for range 4 {
			b, inB := draw(t, f)
			same(t, f, "intersection", f.Intersection(a, b), inA.where(func(v vector) bool { return inB[v] }))
			same(t, f, "difference", f.Difference(a, b), inA.where(func(v vector) bool { return !inB[v] }))
			same(t, f, "selection", f.Select(b, 1, func(label uint32) bool { return label > 1 }), inB.where(func(v vector) bool { return v[1] > 1 }))
			halved := plain{}
			for v := range inB {
				halved[vector{v[0] / 2, v[1] / 2, v[2]}] = true
			}
			same(t, f, "rewriting", f.Rewrite(b, 2, func(_ int, label uint32) uint32 { return label / 2 }), halved)
			a = f.Union(a, b)
			maps.Copy(inA, inB)
			if rapid.Bool().Draw(t, "collect") {
				f.Collect([]*Node{&a})
			}
			same(t, f, "union", a, inA)
		}
	})
}

func TestWalks(t *testing.T) {
	f := New(100, func() {})
	set := f.Of([]uint32{1, 7, 2}, []uint32{1, 8, 3}, []uint32{4, 0, 2}, []uint32{1, 9, 2})
	if got := f.Labels(set); !slices.EqualFunc(got, [][]uint32{{1, 4}, {0, 7, 8, 9}, {2, 3}}, slices.Equal) {
		t.Errorf("labels: %v", got)
	}
	without := func(unwanted, result uint32) Rule {
		return func(level int, label uint32) uint32 {
			if label == unwanted || result == Erase && level == 1 {
				return result
			}
			return label
		}
	}
	if f.Rewrite(set, 3, without(0, Erase)) != f.Of([]uint32{1, 2}, []uint32{1, 3}, []uint32{4, 2}) {
		t.Error("erasing a level gives another set")
	}
	if got, _ := f.MinWeight(set, without(4, Drop)); !slices.Equal(got, []uint32{1, 7, 2}) {
		t.Errorf("lightest: %v", got)
	}
	if got, ok := f.MinWeight(Empty, without(4, Drop)); ok {
		t.Errorf("lightest of none: %v", got)
	}
}

func TestCollectFreesGarbageAndKeepsMarks(t *testing.T) {
	f := New(100, func() {})
	a, b, unmarked := f.Of([]uint32{1}), f.Of([]uint32{2}), f.Of([]uint32{3})
	f.Mark(a, 1|2)
	f.Mark(b, 2)
	both, mixed := f.Union(a, b), f.Union(a, unmarked)
	for i := range uint32(10_000) {
		f.Of([]uint32{i, i})
	}
	before := f.Bytes()
	f.Collect([]*Node{&both, &mixed})
	if f.Bytes() > before/10 {
		t.Errorf("%d bytes are left of %d", f.Bytes(), before)
	}
	if !f.Marked(both, 2) || f.Marked(both, 1) || f.Marked(mixed, 1|2) {
		t.Error("a union must have just the marks that both parts have")
	}
}
