package campaign

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/internal/job"
)

// mustEncode is for this package's own types, whose topologies have been validated.
func mustEncode(value any) []byte {
	data, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return data
}

func digest(value any) string { return fmt.Sprintf("%.8x", sha256.Sum256(mustEncode(value))) }

// differences names each setting that is not the same, with its value in s and then in other.
func differences(s, other job.Description) string {
	if s.Command() != other.Command() {
		return fmt.Sprintf("they are from %s, not %s", cmp.Or(s.Command(), "no command"), other.Command())
	}
	these, those := flat(s), flat(other)
	names := maps.Clone(these)
	maps.Copy(names, those)
	var phrases []string
	for _, name := range slices.Sorted(maps.Keys(names)) {
		switch this, that := these[name], those[name]; {
		case this == that:
		case strings.HasSuffix(name, ".topology") && !strings.HasPrefix(name, "options."):
			phrases = append(phrases, "the topology differs")
		case strings.HasPrefix(name, "options.") && s.Protocol != other.Protocol:
		default:
			phrases = append(phrases, fmt.Sprintf("%s is %s, not %s", name[strings.Index(name, ".")+1:], spell(this), spell(that)))
		}
	}
	return strings.Join(phrases, "; ")
}

func spell(value string) string {
	if value == "" || value == "null" {
		return "unset"
	}
	return strings.ReplaceAll(value, `"`, "")
}

// flat maps "seed", "bounds.queue" and the like to their JSON.
func flat(s job.Description) map[string]string {
	flat := map[string]string{}
	var fields map[string]json.RawMessage
	_ = json.Unmarshal(mustEncode(s), &fields) // It is an object.
	for name, value := range fields {
		var inner map[string]json.RawMessage
		if json.Unmarshal(value, &inner) != nil {
			flat[name] = string(value)
		}
		for innerName, innerValue := range inner {
			flat[name+"."+innerName] = string(innerValue)
		}
	}
	return flat
}
