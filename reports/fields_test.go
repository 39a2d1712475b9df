package reports

import (
	"strings"
	"testing"
)

func TestASpeltValueIsTakenApartUnlessThatIsInDoubt(t *testing.T) {
	long := strings.Repeat("x", 40)
	for spelt, want := range map[string]string{
		"7":                                  "=7",
		"state{}":                            "=state{}",
		"state{a: 1, b: [1, 2]}":             "a=1|b=[1, 2]",
		"s{ports: [{n: " + long + "}, nil]}": "ports[0].n=" + long + "|ports[1]=nil",
		"s{root: Paris, Texas}":              "=s{root: Paris, Texas}",
		"s{root: a}b, cost: 1}":              "=s{root: a}b, cost: 1}",
		"s{root: a[b, cost: 1}":              "=s{root: a[b, cost: 1}",
		"s{a: 1, a: 2}":                      "=s{a: 1, a: 2}",
		"[":                                  "=[",
		"[]":                                 "=[]",
	} {
		var got []string
		visitFields("", spelt, func(path, value string) { got = append(got, path+"="+value) })
		if strings.Join(got, "|") != want {
			t.Errorf("%s gives %q", spelt, got)
		}
	}
}
