package plain

import (
	"iter"
	"reflect"
	"sync"
	"unsafe"
)

// As returns a value as an I. If only a pointer to it has I's methods, it returns a pointer to a copy.
func As[I any](value any) (I, bool) {
	found, ok := value.(I)
	if ok || value == nil {
		return found, ok
	}
	t := reflect.TypeOf(value)
	if _, ok := reflect.Zero(reflect.PointerTo(t)).Interface().(I); !ok {
		return found, false
	}
	return reflect.NewAt(t, addressOf(reflect.ValueOf(value))).Interface().(I), true
}

// MessageAs finds one of a message's optional interfaces, such as model.Snapshotter. The methods may have
// pointer receivers. A message that lacks them has those of the message that it wraps: the value in
// its one field of an interface type, which is how a message of a model.Machine is held. Labels holds the
// wrappers' other fields, such as a VLAN, of which the methods know nothing.
func MessageAs[I any](message any) (found I, labels []any, ok bool) {
	for range MaxWrapping {
		found, ok = message.(I)
		if ok || message == nil || !mayHideMethods(reflect.TypeOf(message)) {
			break
		}
		found, ok = As[I](message)
		if ok {
			break
		}
		message, labels = unwrap(message, labels)
	}
	return found, labels, ok
}

// MaxWrapping ends the search in a value that points to itself.
const MaxWrapping = 16

// unwrap returns the message that another holds, or nil, and appends the other fields.
func unwrap(message any, labels []any) (any, []any) {
	var held []any
	for field, inner := range Fields(message) {
		if field.Type.Kind() == reflect.Interface {
			held = append(held, inner)
		} else {
			labels = append(labels, inner)
		}
	}
	if len(held) != 1 {
		return nil, nil
	}
	return held[0], labels
}

var hidingTypes sync.Map // reflect.Type → bool

// mayHideMethods spares most messages the reflection, which would be paid for each one in a queue.
func mayHideMethods(t reflect.Type) bool {
	if known, ok := hidingTypes.Load(t); ok {
		return known.(bool)
	}
	hides, fields := reflect.PointerTo(t).NumMethod() > t.NumMethod(), t
	if t.Kind() == reflect.Pointer {
		fields = t.Elem()
	}
	if fields.Kind() == reflect.Struct {
		for field := range fields.Fields() {
			hides = hides || field.Type.Kind() == reflect.Interface
		}
	}
	hidingTypes.Store(t, hides)
	return hides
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
		v := reflect.ValueOf(part)
		if v.Kind() == reflect.Pointer && (v.IsNil() || seen[v.UnsafePointer()]) || depth > MaxWrapping || !visit(part) {
			return
		}
		if v.Kind() == reflect.Pointer {
			seen[v.UnsafePointer()] = true
		}
		switch v := reflect.Indirect(v); v.Kind() {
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
