package plain

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// Speller puts plain data into words. It is asked first about each value, and may word that itself.
type Speller func(value any) (text string, ok bool)

// member is a field, an element or a map's entry.
type member struct {
	// key is the index or the map's key. It is not valid for a field.
	key   reflect.Value
	field string
	value reflect.Value
}

// held returns what a pointer or an interface leads to, which is not valid for nil.
func held(v reflect.Value) reflect.Value {
	for v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	return v
}

// membersOf lists a value's parts in a fixed order, and reports whether it is of a kind that has any.
// The fields of an embedded struct count as the outer one's.
func membersOf(v reflect.Value) (parts []member, composite bool) {
	switch v.Kind() {
	case reflect.Struct:
		for field, hidden := range reflect.NewAt(v.Type(), addressOf(v)).Elem().Fields() {
			inner := reflect.NewAt(field.Type, hidden.Addr().UnsafePointer()).Elem()
			_, wordsItself := inner.Interface().(fmt.Stringer)
			if field.Anonymous && inner.Kind() == reflect.Struct && !wordsItself {
				promoted, _ := membersOf(inner)
				parts = append(parts, promoted...)
			} else {
				parts = append(parts, member{field: field.Name, value: inner})
			}
		}
	case reflect.Slice, reflect.Array, reflect.Map:
		for key, element := range v.Seq2() {
			parts = append(parts, member{key: key, value: element})
		}
		slices.SortFunc(parts, func(a, b member) int { return compareKeys(a.key, b.key) })
	default:
		return nil, false
	}
	return parts, true
}

func compareKeys(a, b reflect.Value) int {
	switch {
	case a.CanInt():
		return cmp.Compare(a.Int(), b.Int())
	case a.CanUint():
		return cmp.Compare(a.Uint(), b.Uint())
	}
	return cmp.Compare(fmt.Sprintf("%#v", a), fmt.Sprintf("%#v", b))
}

// Spell returns a value as in update{to: A, hops: 3}. Only the outermost struct has its type's name.
func (s Speller) Spell(value any) string {
	v := held(reflect.ValueOf(value))
	text := s.spell(v)
	if v.Kind() == reflect.Struct && strings.HasPrefix(text, "{") {
		name, _, _ := strings.Cut(v.Type().Name(), "[")
		return name + text
	}
	return text
}

func (s Speller) spell(v reflect.Value) string {
	v = held(v)
	if !v.IsValid() {
		return "nil"
	}
	if text, ok := s(v.Interface()); ok {
		return text
	}
	if _, wordsItself := v.Interface().(fmt.Stringer); wordsItself {
		return fmt.Sprint(v.Interface()) // This survives a panic in the method.
	}
	parts, composite := membersOf(v)
	switch {
	case v.Kind() == reflect.String && v.Len() == 0:
		return `""`
	case !composite:
		return fmt.Sprint(v.Interface())
	case (v.Kind() == reflect.Slice || v.Kind() == reflect.Map) && v.IsNil():
		return "nil"
	}
	texts := make([]string, len(parts))
	for i, p := range parts {
		texts[i] = s.spell(p.value)
		switch v.Kind() {
		case reflect.Struct:
			texts[i] = p.field + ": " + texts[i]
		case reflect.Map:
			texts[i] = s.spell(p.key) + ": " + texts[i]
		}
	}
	if v.Kind() == reflect.Slice || v.Kind() == reflect.Array {
		return "[" + strings.Join(texts, ", ") + "]"
	}
	return "{" + strings.Join(texts, ", ") + "}"
}

// Diff visits the innermost parts in which two values differ. A path reads like routes[A].hops, and
// is empty for the values themselves. From or to is empty for a part that only one of them has.
func (s Speller) Diff(before, after any, visit func(path, from, to string)) {
	s.diff("", reflect.ValueOf(before), reflect.ValueOf(after), visit)
}

func (s Speller) diff(path string, before, after reflect.Value, visit func(path, from, to string)) {
	before, after = held(before), held(after)
	var old, current []member
	if before.IsValid() && after.IsValid() && before.Type() == after.Type() {
		if reflect.DeepEqual(before.Interface(), after.Interface()) {
			return
		}
		if _, whole := s(before.Interface()); !whole {
			old, _ = membersOf(before)
			current, _ = membersOf(after)
		}
	}
	if len(old)+len(current) == 0 && (before.IsValid() || after.IsValid()) {
		visit(path, s.spell(before), s.spell(after))
	}
	// Both lists are in the order of their keys.
	for len(old)+len(current) > 0 {
		switch {
		case len(current) == 0 || len(old) > 0 && old[0].key.IsValid() && compareKeys(old[0].key, current[0].key) < 0:
			visit(s.extend(path, old[0]), s.spell(old[0].value), "")
			old = old[1:]
		case len(old) == 0 || old[0].key.IsValid() && compareKeys(old[0].key, current[0].key) > 0:
			visit(s.extend(path, current[0]), "", s.spell(current[0].value))
			current = current[1:]
		default:
			s.diff(s.extend(path, old[0]), old[0].value, current[0].value, visit)
			old, current = old[1:], current[1:]
		}
	}
}

func (s Speller) extend(path string, p member) string {
	if p.key.IsValid() {
		return path + "[" + s.spell(p.key) + "]"
	}
	return strings.TrimPrefix(path+"."+p.field, ".")
}

// Walk visits a value and, wherever visit asks for more, its parts. A field's name is its path without
// indices and keys, as in routes.hops, and is empty for the value itself. Nil pointers are left out.
func Walk(value any, visit func(field string, v reflect.Value) (deeper bool)) {
	var walk func(string, reflect.Value)
	walk = func(field string, v reflect.Value) {
		v = held(v)
		if !v.IsValid() || !visit(field, v) {
			return
		}
		parts, _ := membersOf(v)
		for _, p := range parts {
			walk(strings.Trim(field+"."+p.field, "."), p.value)
		}
	}
	walk("", reflect.ValueOf(value))
}

// WalkType visits the fields that values of a type can have, by the names that [Walk] gives them.
// It cannot see into an interface, nor twice into a type that holds itself.
func WalkType(t reflect.Type, visit func(field string, t reflect.Type)) {
	var walk func(string, reflect.Type, []reflect.Type)
	walk = func(field string, t reflect.Type, outer []reflect.Type) {
		if t == nil || slices.Contains(outer, t) {
			return
		}
		visit(field, t)
		switch t.Kind() {
		case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
			walk(field, t.Elem(), append(outer, t))
		case reflect.Struct:
			parts, _ := membersOf(reflect.Zero(t))
			for _, p := range parts {
				walk(strings.Trim(field+"."+p.field, "."), p.value.Type(), append(outer, t))
			}
		}
	}
	walk("", t, nil)
}
