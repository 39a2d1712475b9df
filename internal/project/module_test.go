package project_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"
)

const (
	module = "github.com/loopfree/loopfree/"
	// root is the top of the checkout.
	root = "../.."
)

// goList runs "go list" at the root, and returns the lines that it prints.
func goList(t *testing.T, args ...string) []string {
	t.Helper()
	return strings.FieldsFunc(goListWith(t, nil, args...), func(r rune) bool { return r == '\n' })
}

// goListWith runs "go list" at the root, with more variables in its environment.
func goListWith(t *testing.T, environment []string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), "go", append([]string{"list"}, args...)...)
	cmd.Dir, cmd.Stderr = root, &stderr
	cmd.Env = append(cmd.Environ(), environment...)
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("go list: %v\n%s", err, &stderr)
	}
	return string(out)
}

// publicPackages returns the folders of the packages that another module can import.
func publicPackages(t *testing.T) (folders []string) {
	t.Helper()
	for _, path := range goList(t, "-f", `{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}`, "./...") {
		if folder := strings.TrimPrefix(path, module); !isInternal(folder) {
			folders = append(folders, folder)
		}
	}
	if len(folders) == 0 {
		t.Fatal("there are no packages")
	}
	return folders
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

// sourceFiles parses the Go files that are not tests, for every platform. It returns them by their path from the root.
func sourceFiles(t *testing.T) (*token.FileSet, map[string]*ast.File) {
	t.Helper()
	checkout, positions, files := os.DirFS(root), token.NewFileSet(), map[string]*ast.File{}
	err := fs.WalkDir(checkout, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (strings.HasPrefix(entry.Name(), ".") || entry.Name() == "testdata"):
			return fs.SkipDir
		case path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		text, err := fs.ReadFile(checkout, name)
		if err == nil {
			files[name], err = parser.ParseFile(positions, name, text, parser.SkipObjectResolution)
		}
		return err
	})
	if err != nil || len(files) == 0 {
		t.Fatalf("read %d files: %v", len(files), err)
	}
	return positions, files
}
