package model

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
)

// UnknownName returns the error for a misspelt name of some kind ("protocol", "bridge").
// It offers the nearest valid names. A build function may panic with it, and [Definition.Configure] then returns it.
func UnknownName(kind, name string, valid []string) error {
	return nameError{suggest(kind, name, valid)}
}

type nameError struct{ error }

// catchUnknownName is deferred, and turns a panic with an [UnknownName] into an error.
func catchUnknownName(err *error) {
	switch cause := recover().(type) {
	case nil:
	case nameError:
		*err = fmt.Errorf("cannot be built: %w", cause)
	default:
		panic(cause)
	}
}

func suggest(kind, name string, valid []string) error {
	const mostListed, mostSuggested = 16, 3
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
	return levenshtein.ComputeDistance(typed[:min(len(typed), longestCompared)], valid)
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
