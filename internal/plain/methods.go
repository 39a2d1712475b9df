package plain

import (
	"iter"
	"reflect"
	"unsafe"
)

// As returns a value as an I. If only a pointer to it has I's methods, it returns a pointer to a copy.
func As[I any](value any) (_ I, ok bool) {
	found, ok := value.(I)
	if ok || value == nil {
		return found, ok
	}
	t := reflect.TypeOf(value)
	if _, ok = reflect.Zero(reflect.PointerTo(t)).Interface().(I); !ok {
		return found, false
	}
	return reflect.NewAt(t, addressOf(reflect.ValueOf(value))).Interface().(I), true
}

// Fields yields the fields of a struct, or of one that a pointer leads to, unexported ones included.
// Those that are nil are left out.
func Fields(value any) iter.Seq2[reflect.StructField, any] {
	return func(yield func(reflect.StructField, any) bool) {
		v := reflect.Indirect(reflect.ValueOf(value))
		if v.Kind() != reflect.Struct {
			return
		}
		readable := reflect.NewAt(v.Type(), addressOf(v)).Elem()
		for field, hidden := range readable.Fields() {
			inner := reflect.NewAt(field.Type, hidden.Addr().UnsafePointer()).Elem()
			isNil := (inner.Kind() == reflect.Pointer || inner.Kind() == reflect.Interface) && inner.IsNil()
			if !isNil && !yield(field, inner.Interface()) {
				return
			}
		}
	}
}

// Search visits a value and, wherever visit asks for more, the fields and elements that it holds.
func Search(value any, visit func(part any) (deeper bool)) {
	seen := map[unsafe.Pointer]bool{}
	var search func(any, int)
	search = func(part any, depth int) {
		const deepest = 16
		v := reflect.ValueOf(part)
		if v.Kind() == reflect.Pointer && (v.IsNil() || seen[v.UnsafePointer()]) || depth > deepest || !visit(part) {
			return
		}
		if v.Kind() == reflect.Pointer {
			seen[v.UnsafePointer()] = true
		}
		switch v = reflect.Indirect(v); v.Kind() {
		case reflect.Struct:
			for _, inner := range Fields(part) {
				search(inner, depth+1)
			}
		case reflect.Slice, reflect.Array, reflect.Map:
			for _, element := range v.Seq2() {
				search(element.Interface(), depth+1)
			}
		}
	}
	search(value, 0)
}
