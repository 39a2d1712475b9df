package cli

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/loopfree/loopfree/checker"
)

// FuzzBaseline requires that what is read can be looked up, and is accepted still once it has been saved.
func FuzzBaseline(f *testing.F) {
	sample, err := os.ReadFile("testdata/v1/baseline.json")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(sample)
	f.Add([]byte("\ufeff" + `{"format":"loopfree-baseline","version":1,"accepted":[{"options":["b=1","a=2"],"bounds":{"fail_links":["0,1"]}},null]}`))
	path := filepath.Join(f.TempDir(), "baseline.json")
	f.Fuzz(func(t *testing.T, data []byte) {
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		read, err := readBaseline(t.Context(), path, false)
		if err != nil {
			return
		}
		if err := read.update(path, new(checker.Result)); err != nil {
			t.Fatal(err)
		}
		saved, err := readBaseline(t.Context(), path, false)
		if err != nil {
			t.Fatal(err)
		}
		for _, entry := range read.Accepted {
			if saved.find(entry) < 0 {
				t.Fatalf("%+v was lost", entry)
			}
		}
	})
}
