package plain

import (
	"math/rand/v2"
	"reflect"
	"sync"
	"unsafe"
)

// Clone returns a deep copy of value. Its slices have no spare capacity, so appending to one
// never writes into memory that another value shares.
func Clone[T any](value T) T {
	detach(unsafe.Pointer(&value), referencesIn(reflect.TypeFor[T]()), 0)
	return value
}

// reference is a slice, map, pointer or interface within a value.
type reference struct {
	offset uintptr
	t      reflect.Type
	// inner returns the references in what it refers to. An interface has to look each time.
	inner func() []reference
}

var references sync.Map // reflect.Type → []reference

func referencesIn(t reflect.Type) []reference {
	if known, ok := references.Load(t); ok {
		return known.([]reference)
	}
	found := appendReferences(nil, t, 0)
	references.Store(t, found)
	return found
}

func appendReferences(found []reference, t reflect.Type, offset uintptr) []reference {
	switch t.Kind() {
	case reflect.Slice, reflect.Map, reflect.Pointer, reflect.Interface:
		return append(found, reference{offset, t, sync.OnceValue(func() []reference { return referencesIn(t.Elem()) })})
	case reflect.Array:
		for i := range uintptr(t.Len()) {
			found = appendReferences(found, t.Elem(), offset+i*t.Elem().Size())
		}
	case reflect.Struct:
		for field := range t.Fields() {
			found = appendReferences(found, field.Type, offset+field.Offset)
		}
	}
	return found
}

// detach replaces all that the value at p refers to with copies.
func detach(p unsafe.Pointer, references []reference, depth int) {
	for _, r := range references {
		// Each of the four kinds is nil exactly if its first word is.
		if at := unsafe.Add(p, r.offset); *(*unsafe.Pointer)(at) != nil {
			checkDepth(r.t, depth)
			r.replace(reflect.NewAt(r.t, at).Elem(), depth+1)
		}
	}
}

func (r reference) replace(v reflect.Value, depth int) {
	switch v.Kind() {
	case reflect.Slice:
		fresh := reflect.MakeSlice(r.t, v.Len(), v.Len())
		reflect.Copy(fresh, v)
		for i := 0; i < v.Len() && len(r.inner()) > 0; i++ {
			detach(fresh.Index(i).Addr().UnsafePointer(), r.inner(), depth)
		}
		v.Set(fresh)
	case reflect.Map:
		fresh := reflect.MakeMapWithSize(r.t, v.Len())
		keys, elems := reflect.MakeSlice(reflect.SliceOf(r.t.Key()), v.Len(), v.Len()), reflect.MakeSlice(reflect.SliceOf(r.t.Elem()), v.Len(), v.Len())
		for i, entries := 0, v.MapRange(); entries.Next(); i++ {
			keys.Index(i).SetIterKey(entries)
			elems.Index(i).SetIterValue(entries)
			detach(elems.Index(i).Addr().UnsafePointer(), r.inner(), depth)
		}
		// A range over a small map only rotates the order of insertion, which equal states need not share.
		for _, i := range rand.Perm(v.Len()) {
			fresh.SetMapIndex(keys.Index(i), elems.Index(i))
		}
		v.Set(fresh)
	case reflect.Pointer:
		v.Set(copyOf(v.Elem(), r.inner(), depth).Addr())
	default:
		// What an interface holds cannot be written to, only what that refers to in turn.
		if inner := referencesIn(v.Elem().Type()); len(inner) > 0 {
			v.Set(copyOf(v.Elem(), inner, depth))
		}
	}
}

func copyOf(v reflect.Value, references []reference, depth int) reflect.Value {
	fresh := reflect.New(v.Type())
	fresh.Elem().Set(v)
	detach(fresh.UnsafePointer(), references, depth)
	return fresh.Elem()
}
