package plain

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// Speller puts plain data into words. It is asked first about each value, and may word that itself.
type Speller func(value any) (text string, ok bool)

// member is a field, an element or a map's entry.
type member struct {
	// key is the index or the map's key. It is not valid for a field.
	key      reflect.Value
	field    string
	embedded bool
	value    reflect.Value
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
		if !v.CanAddr() {
			v = reflect.NewAt(v.Type(), addressOf(v)).Elem()
		}
		for field, hidden := range v.Fields() {
			inner := reflect.NewAt(field.Type, hidden.Addr().UnsafePointer()).Elem()
			if field.Anonymous && inner.Kind() == reflect.Struct && !field.Type.Implements(reflect.TypeFor[fmt.Stringer]()) {
				promoted, _ := membersOf(inner)
				parts = append(parts, promoted...)
			} else {
				parts = append(parts, member{field: field.Name, embedded: field.Anonymous, value: inner})
			}
		}
	case reflect.Slice, reflect.Array, reflect.Map:
		for key, element := range v.Seq2() {
			parts = append(parts, member{key: key, value: element})
		}
		if v.Kind() == reflect.Map {
			slices.SortFunc(parts, func(a, b member) int { return compareKeys(a.key, b.key) })
		}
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
	case a.Kind() == reflect.String:
		return cmp.Compare(a.String(), b.String())
	}
	// Encodings order the types as this process has met them, so they only break ties.
	return cmp.Or(cmp.Compare(exactly(a), exactly(b)), cmp.Compare(Key(a.Interface()), Key(b.Interface())))
}

// exactly spells a value with its type, and without asking any String method.
func exactly(v reflect.Value) string {
	text := "nil"
	if inner := held(v); inner.IsValid() {
		text = strings.TrimPrefix(bare(inner), inner.Type().String())
	}
	return fmt.Sprintf("%T(%s)", v.Interface(), text)
}

// bare spells a value without asking its String method.
func bare(v reflect.Value) string {
	switch {
	case v.Kind() == reflect.String:
		return cmp.Or(v.String(), `""`)
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10)
	}
	return fmt.Sprintf("%#v", v)
}

// ownWords returns what a value's String method says. It is empty if there is none, or that panics.
func ownWords(v reflect.Value) string {
	defer func() { _ = recover() }()
	if stringer, ok := As[fmt.Stringer](v.Interface()); ok {
		return stringer.String()
	}
	return ""
}

// Spell returns a value as in update{to: A, hops: 3}. A struct has its type's name if it is the outermost,
// or held in an interface.
func (s Speller) Spell(value any) string { return s.spell(reflect.ValueOf(&value).Elem()) }

func (s Speller) spell(outer reflect.Value) string {
	v := held(outer)
	if !v.IsValid() {
		return "nil"
	}
	if text, ok := s(v.Interface()); ok {
		return text
	}
	parts, composite := membersOf(v)
	own := ownWords(v)
	// A method that comes from an embedded field would hide the other fields.
	borrowed := len(parts) > 1 && slices.ContainsFunc(parts, func(p member) bool { return p.embedded && ownWords(p.value) == own })
	switch {
	case own != "" && !borrowed:
		return own
	case !composite:
		return bare(v)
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
	var name string
	switch {
	case v.Kind() == reflect.Slice || v.Kind() == reflect.Array:
		return "[" + strings.Join(texts, ", ") + "]"
	case v.Kind() == reflect.Struct && outer.Kind() == reflect.Interface:
		name, _, _ = strings.Cut(v.Type().Name(), "[")
	}
	return name + "{" + strings.Join(texts, ", ") + "}"
}

// Diff visits the innermost parts in which two values differ, and none if they have the same [Key]. A path reads
// like routes[A].hops, and is empty for the values themselves. From or to is empty for a part that only one of them has.
func (s Speller) Diff(before, after any, visit func(path, from, to string)) {
	if !Matches(before, Key(after)) {
		s.diff("", reflect.ValueOf(&before).Elem(), reflect.ValueOf(&after).Elem(), visit)
	}
}

// diff is for values that are known to differ.
func (s Speller) diff(path string, before, after reflect.Value, visit func(path, from, to string)) {
	old, current := s.counterparts(before, after)
	if len(old)+len(current) == 0 {
		from, to := s.spell(before), s.spell(after)
		if from == to {
			from, to = exactly(before), exactly(after)
		}
		visit(path, from, to)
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
			if !Matches(old[0].value.Interface(), Key(current[0].value.Interface())) {
				s.diff(s.extend(path, old[0]), old[0].value, current[0].value, visit)
			}
			old, current = old[1:], current[1:]
		}
	}
}

// counterparts returns the parts of two values of one type, or none if they are to be told whole.
func (s Speller) counterparts(before, after reflect.Value) (old, current []member) {
	switch {
	case !before.IsValid() || !after.IsValid() || before.Type() != after.Type():
		return nil, nil
	case before.Kind() == reflect.Pointer || before.Kind() == reflect.Interface:
		return s.counterparts(before.Elem(), after.Elem())
	}
	if _, whole := s(before.Interface()); !whole {
		old, _ = membersOf(before)
		current, _ = membersOf(after)
	}
	return old, current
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
