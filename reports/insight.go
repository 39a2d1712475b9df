package reports

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model/network"
)

func (p *page) neverOccurred(r *checker.Result) {
	if len(r.NeverOccurred) > 0 {
		p.paragraph("Never occurred: ", "%s.", spellKinds(r.NeverOccurred))
	}
}

// spellKinds says each noun once, as in "restart, link-up; message query, answer".
func spellKinds(kinds []string) string {
	var groups []string
	previous := ""
	for i, kind := range kinds {
		noun, name, hasNoun := strings.Cut(kind, " ")
		if !hasNoun {
			noun, name = "", kind
		}
		if i > 0 && noun == previous {
			groups[len(groups)-1] += ", " + name
		} else {
			groups = append(groups, kind)
		}
		previous = noun
	}
	return strings.Join(groups, "; ")
}

const mostValuesHeading = "The most distinct values, in the largest unfinished part of the search:"

func (p *page) mostValues(r *checker.Result) {
	if len(r.MostValues) > 0 {
		p.line(mostValuesHeading)
		p.each("  - ", spellMostValues(r.MostValues))
	}
}

// insightNotes has the same for a web page.
func insightNotes(r *checker.Result) (notes []string) {
	if len(r.NeverOccurred) > 0 {
		notes = append(notes, "Never occurred: "+spellKinds(r.NeverOccurred)+".")
	}
	if len(r.MostValues) > 0 {
		notes = append(notes, mostValuesHeading+" "+strings.Join(spellMostValues(r.MostValues), "; ")+".")
	}
	return notes
}

func spellMostValues(all []checker.Variety) (lines []string) {
	for _, v := range all {
		n := humanize.Comma(int64(v.Values))
		if v.Sampled {
			n += " in a sample"
		}
		switch v.Kind {
		case system.OfQueue:
			lines = append(lines, fmt.Sprintf("contents that fit the queue %s: %s, with up to %s", v.Name, n, count(v.Longest, "message")))
		case system.OfMessage:
			lines = append(lines, fmt.Sprintf("%s in messages: %s", v.Name, n))
		default:
			lines = append(lines, fmt.Sprintf("%s %s at %s: %s", v.Kind, v.Name, v.Bridges[0], n))
		}
	}
	return lines
}

// cycling says what takes several values in the repeating part of a run, if it has one.
func cycling(run *network.Run) (lines []string) {
	if run.Trace.RepeatFrom == 0 {
		return nil
	}
	all := system.Cycling(run)
	if len(all) == 0 {
		return []string{"No bridge's state changes in the repeating steps."}
	}
	add := func(heading string, ofViews bool) {
		some := slices.DeleteFunc(slices.Clone(all), func(v checker.Variety) bool { return (v.Kind == system.OfView) != ofViews })
		if len(some) > 0 {
			lines = append(lines, heading+system.SpellVarieties(some)+".")
		}
	}
	add("What cycles in private: ", false)
	add("What cycles in views: ", true)
	return lines
}

// restless returns why a protocol did not converge from power-on, if that is what stopped a check.
func restless(r *checker.Result) *system.Restless {
	found, _ := errors.AsType[*system.Restless](r.Stopped)
	return found
}

// briefEvidence is [evidence] without the long reason that the advice gives once for all properties.
func briefEvidence(r *checker.Result) func(checker.PropertyResult) string {
	return func(result checker.PropertyResult) string {
		if restless(r) != nil && result.Reason == r.Stopped.Error() && len(suggestions(r)) > 0 {
			return network.ErrNoConvergence.Error()
		}
		return evidence(result)
	}
}
