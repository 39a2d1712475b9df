// Package plain compares and copies the plain data that protocols keep, so that their authors
// write no hashing or cloning.
package plain

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"reflect"
	"slices"
	"sync"
	"unsafe"
)

var scratch = sync.Pool{New: func() any { return new([]byte) }}

// Key returns a value's encoding as a string.
func Key(value any) string {
	buf := scratch.Get().(*[]byte)
	defer scratch.Put(buf)
	*buf = Append((*buf)[:0], value)
	return string(*buf)
}

// Matches reports whether a value has a key, without keeping its encoding.
func Matches(value any, key string) bool {
	buf := scratch.Get().(*[]byte)
	defer scratch.Put(buf)
	*buf = Append((*buf)[:0], value)
	return string(*buf) == key
}

// maxDepth stops a walk round a cycle of pointers.
const maxDepth = 10_000

type encoder func(buf []byte, p unsafe.Pointer, depth int) []byte

type codec struct {
	id     uint64
	encode encoder
	// unboxed is set if an interface holds the type's values in place.
	unboxed bool
}

var (
	codecs    sync.Map // reflect.Type → *codec
	compiling sync.Mutex
	lastID    uint64
)

// Append appends an encoding of value to buf. Within one process, two values have the same
// encoding exactly if they have the same type and contents. It panics on a function, a channel
// or a cycle, with a message for the protocol's author.
func Append(buf []byte, value any) []byte { return appendBoxed(buf, value, 0) }

// boxed returns the second word of an interface value: the address of what it holds, or the value
// itself if that is shaped like a pointer. Reading it saves the copy that reflection would make.
func boxed(value any) unsafe.Pointer { return (*[2]unsafe.Pointer)(unsafe.Pointer(&value))[1] }

func appendBoxed(buf []byte, value any, depth int) []byte {
	if value == nil {
		return append(buf, 0)
	}
	c, p := codecFor(reflect.TypeOf(value)), boxed(value)
	if c.unboxed {
		p = unsafe.Pointer(new(p))
	}
	return c.encode(binary.AppendUvarint(buf, c.id), p, depth)
}

func addressOf(v reflect.Value) unsafe.Pointer {
	holder := reflect.New(v.Type())
	holder.Elem().Set(v)
	return holder.UnsafePointer()
}

func codecFor(t reflect.Type) *codec {
	if c, ok := codecs.Load(t); ok {
		return c.(*codec)
	}
	compiling.Lock()
	defer compiling.Unlock()
	lastID++
	c, _ := codecs.LoadOrStore(t, &codec{id: lastID, encode: compile(t), unboxed: boxed(reflect.Zero(t).Interface()) == nil})
	return c.(*codec)
}

// deferred compiles an element type on first use, which lets types refer to themselves.
func deferred(t reflect.Type) encoder {
	elem := sync.OnceValue(func() *codec { return codecFor(t) })
	return func(buf []byte, p unsafe.Pointer, depth int) []byte {
		checkDepth(t, depth)
		return elem().encode(buf, p, depth+1)
	}
}

func checkDepth(t reflect.Type, depth int) {
	if depth > maxDepth {
		panic(fmt.Sprintf("a value of type %v refers to itself, so it is not plain data", t))
	}
}

// dense reports whether a type's bytes are its value: no pointers and no padding.
func dense(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return dense(t.Elem())
	case reflect.Struct:
		var size uintptr
		for field := range t.Fields() {
			if !dense(field.Type) {
				return false
			}
			size += field.Type.Size()
		}
		return size == t.Size()
	}
	return t.Kind() >= reflect.Bool && t.Kind() <= reflect.Complex128
}

func compile(t reflect.Type) encoder {
	if dense(t) || t.Kind() == reflect.String || t.Kind() == reflect.Struct {
		return appendParts(nil, t, 0).encode
	}
	switch t.Kind() {
	case reflect.Array:
		elements := compileElements(t.Elem())
		return func(buf []byte, p unsafe.Pointer, depth int) []byte { return elements(buf, p, t.Len(), depth) }
	case reflect.Slice:
		elements := compileElements(t.Elem())
		return func(buf []byte, p unsafe.Pointer, depth int) []byte {
			header := *(*[]struct{})(p)
			if header == nil {
				return append(buf, 0)
			}
			buf = binary.AppendUvarint(buf, uint64(len(header))+1)
			return elements(buf, unsafe.Pointer(unsafe.SliceData(header)), len(header), depth)
		}
	case reflect.Pointer:
		elem := deferred(t.Elem())
		return func(buf []byte, p unsafe.Pointer, depth int) []byte {
			if target := *(*unsafe.Pointer)(p); target != nil {
				return elem(append(buf, 1), target, depth)
			}
			return append(buf, 0)
		}
	case reflect.Interface:
		empty := t.NumMethod() == 0
		return func(buf []byte, p unsafe.Pointer, depth int) []byte {
			checkDepth(t, depth)
			if empty {
				return appendBoxed(buf, *(*any)(p), depth+1)
			}
			return appendBoxed(buf, reflect.NewAt(t, p).Elem().Interface(), depth+1)
		}
	case reflect.Map:
		return compileMap(t)
	}
	return func([]byte, unsafe.Pointer, int) []byte {
		panic(fmt.Sprintf("a value of type %v is not plain data, so states cannot be compared", t))
	}
}

func compileElements(t reflect.Type) func(buf []byte, p unsafe.Pointer, n, depth int) []byte {
	size := t.Size()
	if dense(t) {
		return func(buf []byte, p unsafe.Pointer, n, _ int) []byte {
			return append(buf, unsafe.Slice((*byte)(p), uintptr(n)*size)...)
		}
	}
	element := sync.OnceValue(func() layout { return appendParts(nil, t, 0) })
	return func(buf []byte, p unsafe.Pointer, n, depth int) []byte {
		checkDepth(t, depth)
		parts := element()
		for i := range uintptr(n) {
			buf = parts.encode(buf, unsafe.Add(p, i*size), depth+1)
		}
		return buf
	}
}

// layout lists the parts of a value, with the structs in it flattened.
type layout []part

// part is a run of bytes that are their own value, and then maybe a field that is not.
type part struct {
	offset, size uintptr
	isString     bool
	encode       encoder
}

func appendParts(parts layout, t reflect.Type, offset uintptr) layout {
	if t.Kind() == reflect.Struct {
		for field := range t.Fields() {
			parts = appendParts(parts, field.Type, offset+field.Offset)
		}
		return parts
	}
	if n := len(parts) - 1; n < 0 || parts[n].isString || parts[n].encode != nil || parts[n].offset+parts[n].size != offset {
		parts = append(parts, part{offset: offset})
	}
	switch last := &parts[len(parts)-1]; {
	case dense(t):
		last.size += t.Size()
	case t.Kind() == reflect.String:
		last.isString = true
	default:
		last.encode = compile(t)
	}
	return parts
}

func (parts layout) encode(buf []byte, p unsafe.Pointer, depth int) []byte {
	for i := range parts {
		part := &parts[i]
		at := unsafe.Add(p, part.offset)
		switch part.size { // The usual sizes spare a call.
		case 0:
		case 1:
			buf = append(buf, *(*byte)(at))
		case 8:
			buf = binary.NativeEndian.AppendUint64(buf, binary.NativeEndian.Uint64((*[8]byte)(at)[:]))
		default:
			buf = append(buf, unsafe.Slice((*byte)(at), part.size)...)
		}
		if part.isString {
			s := *(*string)(unsafe.Add(at, part.size))
			buf = append(binary.AppendUvarint(buf, uint64(len(s))), s...)
		} else if part.encode != nil {
			buf = part.encode(buf, unsafe.Add(at, part.size), depth)
		}
	}
	return buf
}

func compileMap(t reflect.Type) encoder {
	key, elem := deferred(t.Key()), deferred(t.Elem())
	return func(buf []byte, p unsafe.Pointer, depth int) []byte {
		m := reflect.NewAt(t, p).Elem()
		if m.IsNil() {
			return append(buf, 0)
		}
		// The entries are encoded at the end of buf, and then again after them in order, and moved down.
		buf = binary.AppendUvarint(buf, uint64(m.Len())+1)
		var few [16][2]int
		first, spans := len(buf), few[:0]
		k, v := reflect.New(t.Key()), reflect.New(t.Elem())
		for entries := m.MapRange(); entries.Next(); {
			k.Elem().SetIterKey(entries)
			v.Elem().SetIterValue(entries)
			start := len(buf)
			buf = elem(key(buf, k.UnsafePointer(), depth), v.UnsafePointer(), depth)
			spans = append(spans, [2]int{start, len(buf)})
		}
		unsorted := buf
		slices.SortFunc(spans, func(a, b [2]int) int { return bytes.Compare(unsorted[a[0]:a[1]], unsorted[b[0]:b[1]]) })
		for _, span := range spans {
			buf = append(buf, unsorted[span[0]:span[1]]...)
		}
		return append(buf[:first], buf[len(unsorted):]...)
	}
}
