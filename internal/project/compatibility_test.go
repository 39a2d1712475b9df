package project_test

import (
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
)

var freeze = flag.Bool("freeze", false, "at a release, add the new exported names to testdata/released-names.txt")

// The flags have the same guard in cmd/verify/cli.
func TestReleasedNamesKeepTheirTypes(t *testing.T) {
	const path = "testdata/released-names.txt"
	frozen, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	current := exportedNames(t, string(frozen))
	for line := range strings.Lines(string(frozen)) {
		if _, kept := slices.BinarySearch(current, strings.TrimSpace(line)); !kept {
			t.Errorf("removed or changed: %s", line)
		}
	}
	if *freeze && !t.Failed() {
		if err := os.WriteFile(path, []byte(strings.Join(current, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

// exportedNames returns a sorted line for each name, field and method that a user's code can rely on.
func exportedNames(t *testing.T, frozen string) []string {
	t.Helper()
	args, compiled := []string{"-export", "-f", "{{.ImportPath}} {{.Export}}"}, map[string]string{}
	for _, folder := range publicPackages(t) {
		args = append(args, "./"+folder)
	}
	for _, line := range goList(t, args...) {
		path, file, _ := strings.Cut(line, " ")
		compiled[path] = file
	}
	packages := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(compiled[path]) })
	var objects []types.Object
	l := listing{publicNames: map[*types.TypeName]string{}, frozen: frozen}
	for path := range compiled {
		pkg, err := packages.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() {
				objects = append(objects, object)
				l.noteAlias(object)
			}
		}
	}
	for _, object := range objects {
		l.addObject(object)
	}
	slices.Sort(l.lines)
	return l.lines
}

type listing struct {
	lines []string
	// publicNames holds the name by which each type is spelt. A type may move if it leaves an alias.
	publicNames map[*types.TypeName]string
	frozen      string
}

func (l *listing) add(format string, args ...any) {
	l.lines = append(l.lines, fmt.Sprintf(format, args...))
}

func qualified(object types.Object) string {
	if object.Pkg() == nil {
		return object.Name()
	}
	return strings.TrimPrefix(object.Pkg().Path(), module) + "." + object.Name()
}

// noteAlias prefers the name that a type has been released under, and else any public one.
func (l *listing) noteAlias(object types.Object) {
	_, isType := object.(*types.TypeName)
	named, isNamed := types.Unalias(object.Type()).(*types.Named)
	if !isType || !isNamed || l.isReleased(qualified(named.Obj())) || l.isReleased(l.publicNames[named.Obj()]) {
		return
	}
	if isInternal(qualified(named.Obj())) || l.isReleased(qualified(object)) {
		l.publicNames[named.Obj()] = qualified(object)
	}
}

func (l *listing) isReleased(name string) bool { return strings.Contains(l.frozen, "\n"+name+" type") }

func (l *listing) addObject(object types.Object) {
	switch name := qualified(object); object := object.(type) {
	case *types.Const:
		l.add("%s const %s = %s", name, l.spell(object.Type()), object.Val().ExactString())
	case *types.Var:
		l.add("%s var %s", name, l.spell(object.Type()))
	case *types.Func:
		l.add("%s %s", name, l.spell(object.Type()))
	case *types.TypeName:
		l.addType(name, types.Unalias(object.Type()))
	}
}

func (l *listing) addType(name string, t types.Type) {
	parameters := ""
	if named, ok := t.(*types.Named); ok {
		parameters = l.spellParameters(named.TypeParams())
	}
	if fields, ok := t.Underlying().(*types.Struct); ok {
		l.add("%s type%s struct", name, parameters)
		l.addFields(name, fields)
	} else {
		l.add("%s type%s %s", name, parameters, l.spell(t.Underlying()))
	}
	for receiver, t := range map[string]types.Type{"method": t, "pointer method": types.NewPointer(t)} {
		for method := range types.NewMethodSet(t).Methods() {
			if method.Obj().Exported() {
				l.add("%s.%s %s %s", name, method.Obj().Name(), receiver, l.spell(method.Type()))
			}
		}
	}
}

func (l *listing) addFields(name string, fields *types.Struct) {
	for i := range fields.NumFields() {
		field, kind := fields.Field(i), "field"
		if field.Embedded() {
			kind = "embedded"
		}
		if inner, ok := field.Type().Underlying().(*types.Struct); ok && field.Embedded() && !field.Exported() {
			l.addFields(name, inner)
		}
		if !field.Exported() {
			continue
		}
		l.add("%s.%s %s %s", name, field.Name(), kind, l.spell(field.Type()))
		if key, _, _ := strings.Cut(reflect.StructTag(fields.Tag(i)).Get("json"), ","); key != "" {
			l.add("%s.%s json %s", name, field.Name(), key)
		}
	}
}

// spell writes a type without what may change freely: parameters' names, and aliases.
func (l *listing) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		name, isAliased := l.publicNames[t.Obj()]
		if !isAliased {
			name = qualified(t.Obj())
		}
		return name + l.spellAll("[%s]", t.TypeArgs().Len(), t.TypeArgs().At)
	case *types.TypeParam:
		return fmt.Sprint("T", t.Index())
	case *types.Pointer:
		return "*" + l.spell(t.Elem())
	case *types.Slice:
		return "[]" + l.spell(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), l.spell(t.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", l.spell(t.Key()), l.spell(t.Elem()))
	case *types.Signature:
		parameters := l.spellTuple("%s", t.Params())
		if t.Variadic() {
			parameters += "..."
		}
		return fmt.Sprintf("func%s(%s)%s", l.spellParameters(t.TypeParams()), parameters, l.spellTuple(" (%s)", t.Results()))
	case *types.Interface:
		if t.IsMethodSet() { // A new method would break those who implement it, so all are on one line.
			var methods []string
			for method := range t.Methods() {
				methods = append(methods, method.Name()+" "+l.spell(method.Type()))
			}
			return "interface{" + strings.Join(methods, "; ") + "}"
		}
	}
	return types.TypeString(types.Unalias(t), (*types.Package).Name)
}

func (l *listing) spellTuple(format string, tuple *types.Tuple) string {
	return l.spellAll(format, tuple.Len(), func(i int) types.Type { return tuple.At(i).Type() })
}

func (l *listing) spellParameters(list *types.TypeParamList) string {
	return l.spellAll("[%s]", list.Len(), func(i int) types.Type { return list.At(i).Constraint() })
}

func (l *listing) spellAll(format string, n int, at func(int) types.Type) string {
	if n == 0 {
		return ""
	}
	spelt := make([]string, n)
	for i := range spelt {
		spelt[i] = l.spell(at(i))
	}
	return fmt.Sprintf(format, strings.Join(spelt, ", "))
}
