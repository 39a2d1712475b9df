package loopfree_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	module = "github.com/loopfree/loopfree/"
	fleet  = "cmd/verify/internal/fleet"
)

// mayImport lists, for each top folder, the others that it may import.
var mayImport = map[string][]string{
	"model":      {"internal"},
	"internal":   {"model"},
	"algorithms": {"model"},
	"invariants": {"model", "internal"},
	"checker":    {"model", "internal", "invariants"},
	"corpus":     {"model", "internal"},
	"proofs":     {"model", "internal", "algorithms", "invariants", "checker", "corpus"},
	"reports":    {"model", "internal", "algorithms", "invariants", "checker", "corpus", "proofs"},
	"cmd":        {"model", "internal", "algorithms", "invariants", "checker", "corpus", "proofs", "reports"},
	"examples":   {"model", "algorithms", "invariants", "checker", "corpus", "proofs", "reports", "cmd"},
}

func TestImportsGoOneWay(t *testing.T) {
	files := 0
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		folder, _, _ := strings.Cut(filepath.ToSlash(path), "/")
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") || folder == "node_modules" {
			return err
		}
		allowed, known := mayImport[folder]
		if !known {
			t.Errorf("%s is outside the layout", path)
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		files++
		for _, imported := range file.Imports {
			if strings.Contains(imported.Path.Value, "github.com/nats-io/") && filepath.ToSlash(filepath.Dir(path)) != fleet {
				t.Errorf("%s imports NATS, which only %s may", path, fleet)
			}
			ours, isOurs := strings.CutPrefix(strings.Trim(imported.Path.Value, `"`), module)
			if target, _, _ := strings.Cut(ours, "/"); isOurs && target != folder && !slices.Contains(allowed, target) {
				t.Errorf("%s imports %s", path, ours)
			}
		}
		return nil
	})
	if err != nil || files == 0 {
		t.Fatalf("read %d files: %v", files, err)
	}
}

func TestTablesAreDrawnByTablewriter(t *testing.T) {
	if !slices.Contains(goList(t, "-f", `{{join .Imports "\n"}}`, "./reports"), "github.com/olekukonko/tablewriter") {
		t.Error("reports does not import tablewriter")
	}
	if slices.Contains(goList(t, "-f", `{{join .Imports "\n"}}`, "./..."), "text/tabwriter") {
		t.Error("a package imports text/tabwriter, which is a second way to draw a table")
	}
}
