package vector

import (
	"maps"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/model"
)

var anyAddress = rapid.Custom(func(t *rapid.T) model.Address {
	return model.NewAddress(0, rapid.SliceOfN(rapid.Uint8Range(1, 4), 0, 3).Draw(t, "levels")...)
})

var anyOffer = rapid.Custom(func(t *rapid.T) offer { return offer{cost: rapid.Uint64().Draw(t, "cost")} })

func TestTableActsAsAnImmutableMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var got table
		want := map[model.Address][]offer{}
		for range rapid.IntRange(0, 80).Draw(t, "changes") {
			to, offers := anyAddress.Draw(t, "to"), rapid.SliceOfN(anyOffer, 0, 2).Draw(t, "offers")
			old, kept := got, model.Clone(got)
			got, want[to] = got.with(to, offers), offers
			if len(offers) == 0 {
				delete(want, to)
			}
			if !reflect.DeepEqual(old, kept) || !slices.Equal(got.get(to), offers) {
				t.Fatalf("setting %s changed the old table, or not the new", to)
			}
		}
		var fresh table
		var listed []model.Address
		for to, offers := range got.all() {
			listed, fresh = append(listed, to), fresh.with(to, want[to])
			if !slices.Equal(offers, want[to]) {
				t.Fatalf("%s has %v, want %v", to, offers, want[to])
			}
		}
		if !slices.Equal(listed, slices.SortedFunc(maps.Keys(want), tableOrder)) || got.size() != len(want) {
			t.Fatalf("the table lists %v, want the keys of %v", listed, want)
		}
		if !reflect.DeepEqual(got, fresh) {
			t.Fatal("the table's shape depends on its history")
		}
	})
}

func TestDifferenceListsExactlyTheChanges(t *testing.T) {
	list := func(hops map[model.Address]int32) (entries []entry) {
		for _, to := range slices.SortedFunc(maps.Keys(hops), tableOrder) {
			entries = append(entries, entry{to: to, hops: hops[to]})
		}
		return entries
	}
	rapid.Check(t, func(t *rapid.T) {
		anyVector := rapid.MapOf(anyAddress, rapid.Int32Range(1, 2))
		old, now := anyVector.Draw(t, "old"), anyVector.Draw(t, "now")
		for _, e := range difference(list(old), list(now)) {
			if old[e.to] == now[e.to] {
				t.Fatalf("%s is listed but has not changed", e.to)
			}
			old[e.to] = e.hops
			if e.withdrawn {
				delete(old, e.to)
			}
		}
		if !maps.Equal(old, now) {
			t.Fatalf("the changes give %v, want %v", old, now)
		}
	})
}

func TestMessagesDescribeThemselves(t *testing.T) {
	root := model.NewAddress(0)
	var many []entry
	for port := range uint8(10) {
		many = append(many, withdrawal(root.Child(10-port)))
	}
	for want, m := range map[string]model.Describer{
		"vector (no address)":                vector{},
		"vector (address (root), no routes)": vector{from: Peer{Address: root}},
		"vector (address 1; routes to (root) in 1 hop, 1 in 0 hops)": vector{
			from: Peer{Address: root.Child(1)}, entries: []entry{{to: root.Child(1)}, {to: root, hops: 1, cost: costUnit}},
		},
		"update (2 at cost 1.5)": update{entries: []entry{{to: root.Child(2), hops: 2, cost: 1500}}},
		"update (1 withdrawn, 2 withdrawn, 3 withdrawn, 4 withdrawn, 5 withdrawn, 6 withdrawn, 7 withdrawn, 8 withdrawn, and 2 more)": update{entries: many},
	} {
		if got := m.Describe(nil); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
