package project_test

import (
	"cmp"
	"encoding/json"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"
)

// Checking the types from source takes seconds, where compiling for another platform takes minutes.
func TestTheSourceTypeChecksOnOtherPlatforms(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads every dependency")
	}
	defer debug.SetGCPercent(debug.SetGCPercent(400)) // Nearly all that is allocated stays in use.
	s := &sources{positions: token.NewFileSet(), parsed: map[string]*ast.File{}}
	for _, platform := range []string{"darwin/arm64", "windows/amd64"} {
		t.Run(platform, func(t *testing.T) {
			system, architecture, _ := strings.Cut(platform, "/")
			listed := goListWith(t, []string{"GOOS=" + system, "GOARCH=" + architecture, "CGO_ENABLED=0"},
				"-deps", "-json=ImportPath,Dir,GoFiles,ImportMap,Standard", "./...")
			checked := map[string]*types.Package{"unsafe": types.Unsafe}
			for decoder := json.NewDecoder(strings.NewReader(listed)); decoder.More(); { // Each comes after its imports.
				p := listedPackage{checked: checked}
				if err := decoder.Decode(&p); err != nil {
					t.Fatal(err)
				}
				if p.ImportPath == "unsafe" {
					continue
				}
				config := types.Config{Importer: p, IgnoreFuncBodies: p.Standard, Sizes: types.SizesFor("gc", architecture)}
				var err error
				if checked[p.ImportPath], err = config.Check(p.ImportPath, s.positions, s.of(t, p), nil); err != nil {
					t.Fatal(err)
				}
			}
			if checked[module+"cmd/verify"] == nil {
				t.Error("the command was not checked")
			}
		})
	}
}

// listedPackage is what "go list" says of a package, and the importer for it.
type listedPackage struct {
	ImportPath, Dir string
	GoFiles         []string
	ImportMap       map[string]string
	Standard        bool
	checked         map[string]*types.Package
}

func (p listedPackage) Import(path string) (*types.Package, error) {
	return p.checked[cmp.Or(p.ImportMap[path], path)], nil
}

// sources parses each file once, for all platforms.
type sources struct {
	positions *token.FileSet
	parsed    map[string]*ast.File
}

func (s *sources) of(t *testing.T, p listedPackage) (files []*ast.File) {
	for _, name := range p.GoFiles {
		path := filepath.Join(p.Dir, name)
		if s.parsed[path] == nil {
			file, err := parser.ParseFile(s.positions, path, nil, parser.SkipObjectResolution)
			if err != nil {
				t.Fatal(err)
			}
			s.parsed[path] = file
		}
		files = append(files, s.parsed[path])
	}
	return files
}
