package reports

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/loopfree/loopfree/checker"
)

var (
	escapeMessage  = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	escapeProperty = strings.NewReplacer(":", "%3A", ",", "%2C")
)

// GitHub writes the workflow commands that GitHub Actions shows as annotations: an error for each
// new violation and for a fault, a notice for an accepted violation, and a warning for an unknown
// verdict. They are pinned to file, unless that is empty.
func GitHub(w io.Writer, results []*checker.Result, accepted Accepted, file string) error {
	out := bufio.NewWriter(w)
	property := func(text string) string { return escapeProperty.Replace(escapeMessage.Replace(Printable(text))) }
	place := ""
	if file != "" {
		place = "file=" + property(file) + ","
	}
	for _, r := range results {
		annotate := func(level, what, message string) {
			fmt.Fprintf(out, "::%s %stitle=%s::%s\n",
				level, place, property(title(r.Job.Machine, r.Job.Topology)+": "+what), escapeMessage.Replace(strings.TrimSpace(message)))
		}
		for _, p := range r.Properties {
			switch {
			case accepted.has(r, p):
				annotate("notice", p.Property.Name+" is violated, as the baseline accepts", Printable(evidence(p)))
			case p.Verdict == checker.Violated && p.Counterexample == nil:
				annotate("error", p.Property.Name+" is violated", Printable(p.Reason))
			case p.Verdict == checker.Violated:
				// Only the start of a long message is shown, so the outcome goes before the steps.
				annotate("error", p.Property.Name+" is violated", Printable(p.Counterexample.Violation.Summary)+"\n\n"+counterexampleText(r.Job, p))
			case p.Verdict == checker.Unknown && r.Fault == nil:
				annotate("warning", p.Property.Name+" is unknown", Printable(p.Reason))
			}
		}
		if r.Fault != nil {
			annotate("error", "a fault in the code", faultText(r.Fault))
		}
	}
	return out.Flush()
}
