package published_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/checker/measure/published"
	"github.com/loopfree/loopfree/corpus"
)

// The journal's networks "of degree 4" have the paths of degree 3, and the turns of degree 4.
func TestFixedDegreeTablesFitNoOneDegree(t *testing.T) {
	tables, err := corpus.PublishedTables()
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		table, degree string
		matches       int
	}{{"journal-7", "4", 0}, {"journal-7", "3", 11}, {"journal-2", "4", 10}, {"journal-2", "3", 0}} {
		table, matches := tables[slices.IndexFunc(tables, func(t corpus.PublishedTable) bool { return t.ID == c.table })], 0
		for _, row := range table.Rows {
			row.Network = strings.TrimSuffix(row.Network, "4") + c.degree
			for i, f := range reproduceRow(t, table, row, published.Sample{Roots: 8}) {
				t.Logf("%s, %s, %s: published %v, ours %.2f: %s", c.table, row.Network, table.Columns[i], f.Published, f.Ours, f.Agreement)
				if f.Agreement != published.Differs {
					matches++
				}
			}
		}
		if matches != c.matches {
			t.Errorf("%s at degree %s: %d figures agree or are near, want %d", c.table, c.degree, matches, c.matches)
		}
	}
}
