package theorems

import (
	"slices"
	"strings"
	"testing"
)

// FuzzAnswers requires that only the expected output, spacing and quotes aside, proves a theorem.
func FuzzAnswers(f *testing.F) {
	queries := []Query{{Proof, "falls"}, {Witness, "can"}, {Twin, "rises"}}
	const good = "proof: falls\nunsat\nwitness: can\nsat\ntwin: rises\nsat\n"
	for _, seed := range []string{
		good, strings.ReplaceAll(good, "\n", "\r\n"), strings.Replace(good, "unsat", "unknown", 1), strings.Replace(good, "unsat", "sat", 1),
		strings.Replace(good, "twin: rises", `"twin: rises"`, 1), good + "(error \"line 3\")\n",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, output string) {
		answers, err := readAnswers(queries, output)
		if err != nil {
			return
		}
		words := strings.Fields(strings.ReplaceAll(output, `"`, ""))
		if verdict, _ := judge(queries, answers); (verdict == Proved) != slices.Equal(words, strings.Fields(good)) {
			t.Fatalf("%q is taken as %s", output, verdict)
		}
	})
}
