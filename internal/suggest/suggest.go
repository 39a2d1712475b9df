// Package suggest answers a misspelt name with the nearest valid ones.
package suggest

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// UnknownName returns the error for a misspelt name of some kind ("protocol", "bridge").
// It offers the nearest valid names.
func UnknownName(kind, name string, valid []string) error {
	const mostListed, mostSuggested = 12, 3
	if len(valid) == 0 {
		return fmt.Errorf("unknown %s %q: there are none", kind, name)
	}
	distance := make(map[string]int, len(valid))
	for _, v := range valid {
		distance[v] = spellingDistance(strings.ToLower(name), strings.ToLower(v))
	}
	nearest := slices.Clone(valid)
	slices.SortStableFunc(nearest, func(a, b string) int { return cmp.Compare(distance[a], distance[b]) })
	best := distance[nearest[0]]
	if best > max(2, len(name)/3) && len(valid) <= mostListed {
		return fmt.Errorf("unknown %s %q; choose from %s", kind, name, quoteList(valid))
	}
	nearest = slices.DeleteFunc(nearest, func(v string) bool { return distance[v] > best })
	return fmt.Errorf("unknown %s %q; did you mean %s?", kind, name, //nolint:revive,staticcheck // a question
		quoteList(nearest[:min(len(nearest), mostSuggested)]))
}

// spellingDistance counts a name that was cut short as one slip, however much is missing.
func spellingDistance(typed, valid string) int {
	const longestCompared = 200
	if len(typed) >= 3 && typed != valid && strings.HasPrefix(valid, typed) {
		return 1
	}
	return Distance(typed[:min(len(typed), longestCompared)], valid)
}

// Distance returns the fewest characters to insert, delete or replace to turn one text into another.
func Distance(from, to string) int {
	target := []rune(to)
	row := make([]int, len(target)+1) // the distances from what has been read to each prefix of target
	for j := range row {
		row[j] = j
	}
	for _, read := range from {
		replaced := row[0]
		row[0]++
		for j, wanted := range target {
			if read != wanted {
				replaced++
			}
			replaced, row[j+1] = row[j+1], min(replaced, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(target)]
}

func quoteList(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = strconv.Quote(name)
	}
	last := len(quoted) - 1
	if last == 0 {
		return quoted[0]
	}
	return strings.Join(quoted[:last], ", ") + " or " + quoted[last]
}
