package corpus_test

import (
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/internal/system"
)

func TestAClaimIsNotNarrowedByAValueThatIsMisread(t *testing.T) {
	const head = "claims:\n- id: a\n  checks:\n  - protocol: rstp\n    property: [loop-free]\n    bridges: 3\n    "
	for last, want := range map[string]string{
		"link-failures:":     "c.yaml:7: a value is missing",
		"link-failures: 0.5": "c.yaml:7: a value is missing, or a number is not whole",
		"# M\xfcller":        "c.yaml:7: the text is not UTF-8",
		"link-failures: 2.0": "",
		"queue-cap: 0.5":     "c.yaml:7: a value is missing, or a number is not whole",
		"queue-cap: [1]":     `c.yaml:2: queue-cap cannot be "[1]"`,
		"queue-cap: -1":      "c.yaml:2: queue-cap must be from 0",
		"rounds: ful":        `c.yaml:2: unknown value for rounds "ful"; did you mean "full"?`,
		"round: [full]":      `c.yaml:7: unknown key "round"`,
		"set: {k: 0.5}":      "",
		"set: {k: &half 0.5}\n    link-failures: *half": "c.yaml:7: a value is missing, or a number is not whole",
		"set: &s {repairs: }\n    <<: *s":               "c.yaml:7: a value is missing",
		"<<: {bridges: &self [*self]}":                  "",
		"repairs: 0\n-\n":                               "c.yaml:8: the claim is empty",
	} {
		_, err := corpus.ParseClaims("c.yaml", []byte(head+last+"\n"))
		if (err == nil) != (want == "") || err != nil && !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v", last, err)
		}
	}
}

func TestClaimsReadAlikeHoweverTheyWereSaved(t *testing.T) {
	const text = "claims:\n- id: Zürich\n  why: >-\n    two\n    lines\n  checks:\n  - {protocol: rstp, property: [loop-free], bridges: 3}\n"
	want, err := corpus.ParseClaims("c.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	} {
		saved, _ := e.NewEncoder().String(strings.ReplaceAll(text, "\n", "\r\n"))
		if got, err := corpus.ParseClaims("c.yaml", []byte(saved)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%v: got %+v, %v", e, got, err)
		}
	}
}

func TestHellosAreANumberOrAny(t *testing.T) {
	parse := func(hellos string) ([]corpus.Claim, error) {
		return corpus.ParseClaims("f", []byte("claims: [{id: a, checks: [{protocol: rstp, property: [loop-free], topology: 0-1"+hellos+"}]}]"))
	}
	type hellos struct {
		count      int
		any, races bool
	}
	for text, want := range map[string]hellos{"": {races: true}, ", hellos: 0": {}, ", hellos: 2": {count: 2}, ", hellos: any": {any: true}} {
		claims, err := parse(text)
		if err != nil {
			t.Fatal(err)
		}
		got := claims[0].Checks[0]
		if s := got.Scenario(); got.Hellos != want.count || (hellos{s.Hellos, s.AnyHellos, got.Races()}) != want {
			t.Errorf("%q: got %+v", text, got)
		}
	}
	for _, text := range []string{"lots", "-1", "1.5", `"~"`} {
		if _, err := parse(", hellos: " + text); err == nil {
			t.Errorf("%s was read", text)
		}
	}
}

func TestAClaimCanSayWhatAnyScenarioFlagCan(t *testing.T) {
	text := "claims:\n- id: a\n  checks:\n  - protocol: rstp\n    property: [loop-free]\n    topology: 0-1\n"
	var want system.Scenario
	for _, o := range system.ScenarioOptions {
		value := o.Value(&want)
		word := map[string]string{"int": "3", "string": "tree", "stringArray": "x"}[value.Type()]
		if _, other, isChoice := strings.Cut(value.Type(), "|"); isChoice {
			word = other
		}
		if o.Name == "constraint" {
			word = "x<=1"
		}
		if err := value.Set(word); err != nil {
			t.Fatal(err)
		}
		if value.Type() == "stringArray" {
			word = "[" + word + "]"
		}
		text += "    " + o.Name + ": " + word + "\n"
	}
	claims, err := corpus.ParseClaims("c.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	if got := claims[0].Checks[0].Scenario(); !reflect.DeepEqual(got, want) || got.QueueCap != 3 || !got.FullRounds {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
