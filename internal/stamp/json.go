package stamp

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Format is a kind of file that is one JSON object, with a "format" and a "version".
type Format struct {
	// What is the word for such a file, such as "trace", and Name is the value of its "format".
	What, Name string
	Version    int
	// Flag is the one that saves such a file. It may be empty.
	Flag string
}

// Decode reads a file into the struct that v points to, and refuses fields that it does not have. It
// also returns the fields as they are written. The file is UTF-8, or UTF-16 with a byte-order mark.
// An error names the file and, where there is one, the line.
func (f Format) Decode(filename string, data []byte, v any) ([]Field, error) {
	text, err := Text(filename, data)
	if err != nil {
		return nil, err
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(text, new(json.RawMessage))); ok {
		return nil, errorAt(filename, text, syntax.Offset, syntax)
	}
	fields := Fields(text)
	var name string
	if json.Unmarshal(lastNamed(fields, "format").Value, &name) != nil || name != f.Name {
		advice := ""
		if f.Flag != "" {
			advice = "; save one with " + f.Flag
		}
		return nil, fmt.Errorf(`%s: not a %s, which has "format": %q%s`, filename, f.What, f.Name, advice)
	}
	version := lastNamed(fields, "version")
	if err := Check(f.What, string(version.Value), f.Version); err != nil {
		return nil, errorAt(filename, text, version.offset, err)
	}
	switch offset, err := decodeStrictly(text, v); {
	case err == nil:
		return fields, nil
	case offset < 0:
		return nil, fmt.Errorf("%s: %w", filename, err)
	default:
		return nil, errorAt(filename, text, offset, err)
	}
}

// Text returns a file that is UTF-8, or UTF-16 with a byte-order mark, as UTF-8 without one.
func Text(filename string, data []byte) ([]byte, error) {
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", filename, err)
	}
	// The JSON decoder would put U+FFFD in a name without a word.
	if line := slices.IndexFunc(bytes.Split(text, []byte("\n")), func(line []byte) bool { return !utf8.Valid(line) }); line >= 0 {
		return nil, fmt.Errorf("%s:%d: the text is not UTF-8; save the file in that encoding", filename, line+1)
	}
	return text, nil
}

// Field is a member of a JSON object.
type Field struct {
	Name   string
	Value  json.RawMessage
	offset int64
}

// Fields splits well-formed JSON, in order and with any repeats. What is not an object has none.
func Fields(object []byte) (fields []Field) {
	decoder := json.NewDecoder(bytes.NewReader(object))
	opening, err := decoder.Token()
	for opening == json.Delim('{') && err == nil && decoder.More() {
		key, _ := decoder.Token() // If that fails, so does Decode.
		field := Field{Name: fmt.Sprint(key), offset: decoder.InputOffset()}
		err = decoder.Decode(&field.Value)
		fields = append(fields, field)
	}
	return fields
}

// lastNamed finds the field that the JSON decoder would believe.
func lastNamed(fields []Field, name string) Field {
	for _, field := range slices.Backward(fields) {
		if strings.EqualFold(field.Name, name) {
			return field
		}
	}
	return Field{}
}

// DecodeLine reads one line of JSON into the struct that v points to, and refuses fields that it does not have.
func DecodeLine(line []byte, v any) error {
	if !utf8.Valid(line) {
		return errors.New("the text is not UTF-8")
	}
	if err := json.Unmarshal(line, new(json.RawMessage)); err != nil {
		return err
	}
	_, err := decodeStrictly(line, v)
	return err
}

// decodeStrictly also returns where in the text its error is, or -1.
func decodeStrictly(text []byte, v any) (offset int64, _ error) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(v)
	if err == nil {
		return -1, nil
	}
	if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		name := mistyped.Field
		first, rest, _ := strings.Cut(name, ".")
		if field, _ := reflect.TypeOf(v).Elem().FieldByName(first); field.Anonymous { // Its name is no part of the file.
			name = rest
		}
		return mistyped.Offset, fmt.Errorf("field %q cannot be a JSON %s", name, mistyped.Value)
	}
	if _, quoted, ok := strings.Cut(err.Error(), "unknown field "); ok {
		return int64(max(0, bytes.Index(text, []byte(quoted)))), err
	}
	return -1, err
}

func errorAt(filename string, text []byte, offset int64, err error) error {
	line := 1 + bytes.Count(text[:min(int(offset), len(text))], []byte("\n"))
	return fmt.Errorf("%s:%d: %w", filename, line, err)
}
