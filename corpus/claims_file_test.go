package corpus_test

import (
	"strings"
	"testing"

	"github.com/loopfree/loopfree/corpus"
)

func TestAClaimIsNotNarrowedByAValueThatIsMisread(t *testing.T) {
	const head = "claims:\n- id: a\n  checks:\n  - protocol: rstp\n    property: [loop-free]\n    bridges: 3\n    "
	for last, want := range map[string]string{
		"link-failures:":     "c.yaml:7: a value is missing",
		"link-failures: 0.5": "c.yaml:7: a value is missing, or a number is not whole",
		"# M\xfcller":        "c.yaml:7: the text is not UTF-8",
		"link-failures: 2.0": "",
		"set: {k: 0.5}":      "",
	} {
		_, err := corpus.ParseClaims("c.yaml", []byte(head+last+"\n"))
		if (err == nil) != (want == "") || err != nil && !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v", last, err)
		}
	}
}
