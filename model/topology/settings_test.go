package topology

import (
	"bytes"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

func TestSettingsInVersion1StillRead(t *testing.T) {
	for _, format := range []string{"yaml", "json"} {
		frozen := mustReadFile(t, "testdata/v1/settings."+format)
		got, err := Read("settings."+format, frozen)
		if err != nil {
			t.Fatal(err)
		}
		if len(got.Settings) != 1 || !maps.Equal(got.Settings["b:1=x"], model.Settings{"max-age": "7", "sync": "off"}) {
			t.Errorf("%s: got %v", format, got.Settings)
		}
		if files, err := Write(got, format); err != nil || !bytes.Equal(files[0].Data, frozen) || Caveats(got, format) != nil {
			t.Errorf("wrote %s, %v", files, err)
		}
	}
}

func TestSettingsAreNeverLostQuietly(t *testing.T) {
	plain, owned := mustParse(t, "ring:3"), mustParse(t, "ring:3")
	owned.Settings = map[string]model.Settings{"1": {"owner": "yes", strings.Repeat("\n", maxNameBytes): `"}`}}
	rooted, _ := owned.WithRoot("2")
	if _, inline := owned.Inline(); inline || plain.SameWiring(owned) || owned.SameWiring(plain) || !rooted.sameSettings(owned) {
		t.Error("the settings do not count")
	}
	files, _ := Write(owned, "yaml")
	if back, err := Read("f.yaml", files[0].Data); err != nil || !back.SameWiring(owned) {
		t.Errorf("read back %v, %v", back, err)
	}
	for _, format := range []string{"dot", "containerlab", "ql2tpd"} {
		if caveats := strings.Join(Caveats(owned, format), "\n"); !strings.Contains(caveats, `left out the settings of "1"`) {
			t.Errorf("%s: got %q", format, caveats)
		}
	}
	var owners []string
	for variant := range IDOrders(owned) {
		owners = slices.AppendSeq(owners, maps.Keys(variant.Settings))
	}
	slices.Sort(owners)
	if !slices.Equal(owners, []string{"0", "1", "2"}) || len(slices.Collect(Rootings(owned))) != 3 {
		t.Errorf("the owners are %v", owners)
	}
	owned.Settings["9"] = model.Settings{"owner": "yes"}
	if err := owned.Validate(); err == nil || !strings.Contains(err.Error(), `unknown bridge "9"`) {
		t.Errorf("got %v", err)
	}
}

func TestBadSettingsNameTheirLine(t *testing.T) {
	machine, _ := rstp.Definition().Configure(model.Settings{"A:sync": "on"})
	for entry, want := range map[string]string{
		"name: A, set: {max-age: 7,\n sync: of}":  `f.yaml:3: bridge "A": unknown value for sync "of"`,
		"name: A, set: {max-age: 7,\n owner: on}": `f.yaml:3: bridge "A": unknown rstp option "owner"`,
		"name: A, set: {sync: on,\n sync: on}":    `f.yaml:3: the option "sync" of bridge "A" is set twice`,
		"name: A, set: {sync: }":                  `f.yaml:2: the option "sync" of bridge "A" has no value`,
		"name: A, set: {sync: [on]}":              `f.yaml:2: the option "sync" of bridge "A" must be a single value`,
		"name: A, set: sync=on":                   `f.yaml:2: the set of bridge "A" must be keys and values`,
		"name: a, set: {sync: on}":                `f.yaml:2: no link names the bridge that has these settings: unknown bridge "a"`,
	} {
		read, err := Read("f.yaml", []byte("links: [[A, B]]\nbridges: [{"+entry+"}]"))
		if err == nil {
			_, err = read.Machines(machine)
		}
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %v", entry, err)
		}
	}
}
