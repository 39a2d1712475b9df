// Package alias finds the spellings that stand for one device: in another letter case, without its
// domain or serial number, or cut short.
package alias

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// mostCompared bounds the work for one name. One that fits so many others is ambiguous anyway.
const mostCompared = 100

var (
	serial = regexp.MustCompile(`\([a-z-]*\d[a-z\d-]{4,}\)$`)
	// qualifier is a domain, a serial number or both. An IP address has none.
	qualifier = regexp.MustCompile(`^((\.[\w-]+)*\.[a-z][\w-]*)?(\(.*\))?$`)
)

// Spelling is a name as a file has it.
type Spelling struct {
	Text string
	// Cut says that the name fills its column, so that more may have followed.
	Cut bool
}

// EndsInDots reports whether a name shows that it is cut short.
func EndsInDots(name string) bool {
	return strings.HasSuffix(name, "...") || strings.HasSuffix(name, "…")
}

// Resolve returns for each spelling the names of the devices that it may stand for: one, unless it
// is ambiguous. A device is named by the shortest of its whole spellings, or the first of several.
func Resolve(spellings []Spelling) map[string][]string {
	folded, cut := fold(spellings)
	sorted := slices.Sorted(maps.Keys(cut))
	longer := make(map[string][]string, len(sorted))
	for _, name := range sorted {
		longer[name] = extensions(sorted, name, cut[name])
	}
	fullest, names := make([][]string, len(spellings)), map[string]string{}
	for i, s := range spellings {
		fullest[i] = slices.DeleteFunc(slices.Clone(longer[folded[i]]), func(name string) bool { return len(longer[name]) > 0 })
		if len(fullest[i]) == 0 {
			fullest[i] = folded[i : i+1]
		}
		device := fullest[i][0]
		whole := device == folded[i] || len(fullest[i]) == 1 && !cut[folded[i]]
		if whole && (names[device] == "" || len(s.Text) < len(names[device])) {
			names[device] = s.Text
		}
	}
	devices := make(map[string][]string, len(spellings))
	for i, s := range spellings {
		for _, device := range fullest[i] {
			devices[s.Text] = append(devices[s.Text], names[device])
		}
	}
	return devices
}

// fold returns the spellings in lower case, and which of those are cut short. It keeps a serial
// number only where it tells two devices of one name apart.
func fold(spellings []Spelling) (folded []string, cut map[string]bool) {
	first, several := map[string]string{}, map[string]bool{}
	for _, s := range spellings {
		name := strings.TrimRight(strings.ToLower(norm.NFKC.String(s.Text)), ".…")
		folded = append(folded, name)
		switch host, number := Host(name), serial.FindString(name); {
		case first[host] == "":
			first[host] = number
		case number != "" && number != first[host]:
			several[host] = true
		}
	}
	cut = make(map[string]bool, len(spellings))
	for i, s := range spellings {
		if !several[Host(folded[i])] {
			folded[i] = serial.ReplaceAllString(folded[i], "")
		}
		wasCut, seen := cut[folded[i]]
		cut[folded[i]] = (s.Cut || EndsInDots(s.Text)) && (wasCut || !seen)
	}
	return folded, cut
}

// extensions returns the sorted names of which name may be the start.
func extensions(sorted []string, name string, cut bool) (found []string) {
	starts := []string{name + "(", name + "."}
	if cut {
		starts = []string{name}
	}
	for _, start := range starts {
		i, _ := slices.BinarySearch(sorted, start)
		for _, other := range sorted[i:min(i+mostCompared, len(sorted))] {
			if !strings.HasPrefix(other, start) {
				break
			}
			if other != name && (cut || qualifier.MatchString(other[len(name):])) {
				found = append(found, other)
			}
		}
	}
	return found
}

// Host returns a name in lower case, without its domain and serial number.
func Host(name string) string {
	name = strings.TrimSuffix(strings.ToLower(norm.NFKC.String(name)), ".")
	if i := strings.IndexAny(name, ".("); i > 0 && qualifier.MatchString(name[i:]) {
		return name[:i]
	}
	return name
}
