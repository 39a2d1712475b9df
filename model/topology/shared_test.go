package topology

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/model/edge"
)

// sharedPath finds reference data that is kept beside the checkout, or skips the test.
func sharedPath(t *testing.T, name string) string {
	t.Helper()
	path := filepath.Join("..", "..", "..", "shared", name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("no reference data: %v", err)
	}
	return path
}

func mustReadFile(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestOpenVSwitchCasesLoadUnchanged(t *testing.T) {
	for line := range bytes.Lines(mustReadFile(t, sharedPath(t, "rstp/cases.jsonl"))) {
		want := nativeFile{Version: nativeVersion}
		if err := json.Unmarshal(line, &want); err != nil {
			t.Fatal(err)
		}
		network, err := Read("case", line)
		if err != nil {
			t.Fatal(err)
		}
		if got := network.native(); !reflect.DeepEqual(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestOperatorsFilesReadAsExpected(t *testing.T) {
	folder := sharedPath(t, "inputs")
	rows := strings.Split(strings.TrimSpace(string(mustReadFile(t, filepath.Join(folder, "EXPECTED.tsv")))), "\n")
	for _, row := range rows[1:] {
		fields := strings.Split(row, "\t")
		plain := string(mustReadFile(t, filepath.Join(folder, fields[0])))
		for name, text := range map[string]string{fields[0]: plain, "windows": "\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n")} {
			network, err := Read(name, []byte(text))
			if err != nil {
				t.Fatalf("%s: %v", fields[0], err)
			}
			isHost := func(b Bridge) bool { return b.Kind == edge.EndHost }
			links := slices.DeleteFunc(network.Links, func(l Link) bool { return isHost(network.Bridges[l.A.Bridge]) || isHost(network.Bridges[l.B.Bridge]) })
			if got := fmt.Sprint(len(slices.DeleteFunc(network.Bridges, isHost)), len(links)); got != fields[1]+" "+fields[2] {
				t.Errorf("%s as %s: got %s switches and links", fields[0], name, got)
			}
		}
	}
}

func TestPublicFilesLoadWithTheirCounts(t *testing.T) {
	folder := sharedPath(t, "topologies")
	rows := strings.Split(strings.TrimSpace(string(mustReadFile(t, filepath.Join(folder, "MANIFEST.tsv")))), "\n")
	for _, row := range rows[1:] {
		fields := strings.Split(row, "\t")
		path, want := fields[0], fields[1:5]
		// Without the file's name, the content alone has to tell the format.
		network, err := Read("f", mustReadFile(t, filepath.Join(folder, path)))
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		listed, selfLoops := len(network.Links), 0
		if strings.Contains(fields[5], "both directions") {
			listed *= 2
		}
		for _, l := range network.Links {
			if l.A.Bridge == l.B.Bridge {
				selfLoops++
			}
		}
		if got := fmt.Sprint(len(network.Bridges), listed, selfLoops, len(network.Components())); got != strings.Join(want, " ") {
			t.Errorf("%s: got %s, want %s", path, got, want)
		}
		if filepath.Ext(path) == ".graphml" {
			twin, err := Load(filepath.Join(folder, strings.ReplaceAll(path, "graphml", "gml")), nil, 1)
			if err != nil || !reflect.DeepEqual(twin, network) {
				t.Errorf("%s differs from its GML: %v", path, err)
			}
		}
	}
}
