package project_test

import (
	"go/ast"
	"go/doc"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestEveryPublicPackageHasADocCommentAndAnExample(t *testing.T) {
	for _, folder := range publicPackages(t) {
		paths, _ := filepath.Glob(filepath.Join(root, folder, "*.go"))
		var tests []*ast.File
		documented := false
		for _, path := range paths {
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ParseComments)
			switch {
			case err != nil:
				t.Fatal(err)
			case strings.HasSuffix(path, "_test.go"):
				tests = append(tests, file)
			case strings.HasPrefix(file.Doc.Text(), "Package "+file.Name.Name+" "):
				documented = true
			}
		}
		if !documented {
			t.Errorf("%s has no doc comment", folder)
		}
		if !slices.ContainsFunc(doc.Examples(tests...), func(e *doc.Example) bool { return e.Output != "" }) {
			t.Errorf("%s has no Example with checked output", folder)
		}
	}
}
