package topology

import (
	"bytes"
	"cmp"
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
)

var awkwardNames = rapid.OneOf(rapid.StringN(1, 8, -1), rapid.SampledFrom([]string{
	`</script><b>"x"`, `<b>`, `a\`, `\"`, "a\r\nb", "\x00", "\ufffd", "\ufeff", " ", "null", "<<", "${HOME}", "{{x}}", "&amp;",
	"../x", "host", "con", "a", "A", "a,A", "a:1", "1", "2", "01", "n", "eth0", "eth1", "eth2",
}))

// anyNetwork draws networks that use everything a Topology can hold.
var anyNetwork = rapid.Custom(func(t *rapid.T) *Topology {
	network := &Topology{Name: awkwardNames.Draw(t, "network")}
	names := rapid.SliceOfNDistinct(awkwardNames, 1, 5, rapid.ID).Draw(t, "names")
	ids := rapid.SliceOfNDistinct(rapid.Uint64Max(maxID), len(names), len(names), rapid.ID).Draw(t, "ids")
	for i, name := range names {
		kind := edge.Kind(rapid.IntRange(0, int(edge.Registrar)).Draw(t, "kind"))
		network.Bridges = append(network.Bridges, Bridge{name, ids[i], rapid.Uint16().Draw(t, "priority"), rapid.Bool().Draw(t, "transit"), kind})
	}
	end := rapid.Custom(func(t *rapid.T) End {
		return End{
			Bridge:   rapid.IntRange(0, len(names)-1).Draw(t, "bridge"),
			Port:     model.Port(rapid.IntRange(1, int(model.MaxPort)).Draw(t, "port")),
			Label:    rapid.OneOf(rapid.Just(""), awkwardNames).Draw(t, "label"),
			Cost:     rapid.OneOf(rapid.Just[uint32](0), rapid.Uint32Max(maxCost)).Draw(t, "own cost"),
			Defences: model.Defences(rapid.IntRange(0, int(2*model.LoopGuard-1)).Draw(t, "defences")),
		}
	})
	for range rapid.IntRange(0, 8).Draw(t, "links") {
		wider := network.Clone()
		wider.Links = append(wider.Links, Link{end.Draw(t, "a"), end.Draw(t, "b"), rapid.Uint32Range(1, maxCost).Draw(t, "cost")})
		if wider.Validate() == nil {
			network = wider
		}
	}
	return network
})

// unordered drops what a folder of sites cannot say: the order of bridges, links and their ends.
func unordered(t *Topology) nativeFile {
	file := t.native()
	file.Name = ""
	for i, l := range file.Links {
		if cmp.Or(cmp.Compare(l.A, l.B), cmp.Compare(l.APort, l.BPort)) > 0 {
			file.Links[i] = nativeLink{l.B, l.BPort, l.BLabel, l.A, l.APort, l.ALabel, l.Cost, l.BCost, l.ACost, l.BDefences, l.ADefences}
		}
	}
	slices.SortFunc(file.Bridges, func(x, y nativeBridge) int { return cmp.Compare(x.ID, y.ID) })
	slices.SortFunc(file.Links, func(x, y nativeLink) int { return cmp.Or(cmp.Compare(x.A, y.A), cmp.Compare(x.APort, y.APort)) })
	return file
}

func TestEveryExportReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		network := anyNetwork.Draw(t, "network")
		for _, format := range Formats() {
			files, err := Write(network, format)
			if err != nil {
				t.Fatal(err)
			}
			if format == "ql2tpd" {
				if runtime.GOOS != "linux" {
					continue
				}
				if back, err := readSites("sites", files); err != nil || !reflect.DeepEqual(unordered(back), unordered(network)) {
					t.Fatalf("ql2tpd: got %v, %v from\n%s", back, err, files)
				}
				continue
			}
			back, err := Read("export", files[0].Data)
			if err != nil || !slices.Equal(back.Bridges, network.Bridges) || !slices.Equal(back.Links, network.Links) || back.Warnings != nil {
				t.Fatalf("%s: got %v, %v from\n%s", format, back, err, files[0].Data)
			}
		}
	})
}

func TestJSONLosesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		network := anyNetwork.Draw(t, "network")
		data, err := json.Marshal(network)
		if err != nil {
			t.Fatal(err)
		}
		var back *Topology
		if err := json.Unmarshal(data, &back); err != nil || !reflect.DeepEqual(back, network) {
			t.Fatalf("got %v, %v from %s", back, err, data)
		}
	})
}

// The files in testdata/v1 are as users have saved them. Never change them.
func TestVersion1StillReads(t *testing.T) {
	want := &Topology{
		Name:    "sample",
		Bridges: []Bridge{{"B", 7, 4096, false, edge.Capable}, {"1", maxID, DefaultPriority, true, edge.Capable}, {"alone", 0, 0, false, edge.Capable}},
		Links:   []Link{{End{Port: 4095, Label: "swp1"}, End{Bridge: 1, Port: 2}, 20000}, {End{Bridge: 1, Port: 9}, End{Bridge: 1, Port: 1, Label: "3"}, 1}},
	}
	for _, name := range []string{"native.yaml", "native.json", "plan.dot", "lab.clab.yml"} {
		if got, err := Load("testdata/v1/"+name, nil, 1); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
	files, err := Write(want, "native")
	if frozen := mustReadFile(t, "testdata/v1/native.yaml"); err != nil || !bytes.Equal(files[0].Data, frozen) {
		t.Errorf("wrote %s, %v", files, err)
	}
	if runtime.GOOS == "linux" {
		if got, err := Load("testdata/v1/sites", nil, 1); err != nil || !reflect.DeepEqual(unordered(got), unordered(want)) {
			t.Errorf("sites: got %v, %v", got, err)
		}
	}
}

func TestExportedFilesStayInTheirFolder(t *testing.T) {
	network := mustParse(t, "line:3")
	network.Bridges[0].Name, network.Bridges[1].Name, network.Bridges[2].Name = "../a", "A", "/"
	files, err := Write(network, "ql2tpd")
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	for _, file := range files {
		if err := os.WriteFile(filepath.Join(folder, file.Name), file.Data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if entries, err := os.ReadDir(folder); err != nil || len(entries) != 3 {
		t.Errorf("got %v, %v", entries, err)
	}
}
