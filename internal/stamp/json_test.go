package stamp_test

import (
	"fmt"
	"testing"

	"github.com/loopfree/loopfree/internal/stamp"
)

func TestDecodeSaysWhereAndWhy(t *testing.T) {
	type header struct {
		Format  string `json:"format"`
		Version int    `json:"version"`
		Size    int    `json:"size"`
	}
	const opening = "{\"format\": \"our-note\",\n\"version\": 1,\n"
	note := stamp.Format{What: "note", Name: "our-note", Version: 1, Flag: "--note"}
	for text, want := range map[string]string{
		opening + `"size": 3}`:                      "<nil>",
		"\uFEFF" + opening + `"size": 3}`:           "<nil>",
		opening + `"size": 3} {}`:                   "n.json:3: invalid character '{' after top-level value",
		opening:                                     "n.json:3: unexpected end of JSON input",
		opening + "\"s\xe9ze\": 3}":                 "n.json:3: the text is not UTF-8; save the file in that encoding",
		opening + `"size": "3"}`:                    `n.json:3: field "size" cannot be a JSON string`,
		opening + `"sise": 3}`:                      `n.json:3: json: unknown field "sise"`,
		"[1]":                                       `n.json: not a note, which has "format": "our-note"; save one with --note`,
		`{"format": "our-note"}`:                    `n.json:1: the note has no "version"; this release reads version 1`,
		opening + `"version": 2, "colour": "blue"}`: "n.json:3: the note has version 2, and this release reads version 1",
	} {
		var got struct{ header }
		if _, err := note.Decode("n.json", []byte(text), &got); fmt.Sprint(err) != want || err == nil && got.Size != 3 {
			t.Errorf("%q: got %+v and %v, want %s", text, got, err, want)
		}
	}
}
