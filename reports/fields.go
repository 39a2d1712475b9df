package reports

import (
	"fmt"
	"strings"
)

// visitFields takes apart a value that is spelt as in state{ports: [{role: root}]}, so that a step changes few of its
// parts. One that is short stays whole. So does one whose brackets, in a name perhaps, leave its parts in doubt.
func visitFields(path, spelt string, visit func(path, value string)) {
	const short = 40
	open := strings.IndexAny(spelt, "[{")
	if open < 0 || len(spelt)-open <= len("[]") || len(spelt) <= short && path != "" {
		visit(path, spelt)
		return
	}
	paths, values := splitFields(path, spelt[open:])
	if paths == nil {
		visit(path, spelt)
	}
	for i := range paths {
		visitFields(paths[i], values[i], visit)
	}
}

// splitFields returns the parts of a list, a struct or a map, or none if the text is not clearly one of those.
func splitFields(path, spelt string) (paths, values []string) {
	seen := map[string]bool{}
	for i, part := range splitAtCommas(spelt) {
		key, value, named := strings.Cut(part, ": ")
		switch {
		case spelt[0] == '[':
			key, value = fmt.Sprintf("%s[%d]", path, i), part
		case !named || seen[key] || value == "":
			return nil, nil
		default:
			seen[key], key = true, strings.TrimPrefix(path+"."+key, ".")
		}
		paths, values = append(paths, key), append(values, value)
	}
	return paths, values
}

// splitAtCommas returns what stands between the outermost brackets, or nothing unless those enclose the whole text.
func splitAtCommas(spelt string) (parts []string) {
	depth, start := 0, 1
	for i := range len(spelt) {
		switch c := spelt[i]; {
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			depth--
		case depth == 1 && strings.HasPrefix(spelt[i:], ", "):
			parts, start = append(parts, spelt[start:i]), i+2
		}
		if (depth == 0) != (i == len(spelt)-1) {
			return nil
		}
	}
	return append(parts, spelt[start:len(spelt)-1])
}
