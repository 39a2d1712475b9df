package reports

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"github.com/loopfree/loopfree/checker"
)

// Accepted reports whether a team has accepted the violation of a property in a job. Nil accepts none.
type Accepted func(job checker.Job, property string) bool

func (a Accepted) has(r *checker.Result, p checker.PropertyResult) bool {
	return a != nil && p.Verdict == checker.Violated && a(r.Job, p.Property.Name)
}

type junitCounts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
	Skipped  int `xml:"skipped,attr"`
}

type junitSuites struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suites []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitCounts
	Time       string          `xml:"time,attr"`
	Properties []junitProperty `xml:"properties>property"`
	Cases      []junitCase     `xml:"testcase"`
}

type junitProperty struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type junitCase struct {
	Name    string     `xml:"name,attr"`
	Class   string     `xml:"classname,attr"`
	Failure *junitNote `xml:"failure"`
	Error   *junitNote `xml:"error"`
	Skipped *junitNote `xml:"skipped"`
	Output  string     `xml:"system-out,omitempty"`
}

type junitNote struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",cdata"`
}

// JUnit writes results as JUnit XML: a suite for each result and a test for each property.
// A violation fails, unless it is accepted, and then it is skipped. An unknown verdict is an
// error, since it must not pass for success, and so is a fault in the code.
func JUnit(w io.Writer, results []*checker.Result, accepted Accepted) error {
	var all junitSuites
	for _, r := range results {
		suite := newJUnitSuite(r, accepted)
		for _, c := range suite.Cases {
			suite.add(c)
			all.add(c)
		}
		all.Suites = append(all.Suites, suite)
	}
	data, err := xml.MarshalIndent(all, "", "  ")
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, data)
	return err
}

func (n *junitCounts) add(c junitCase) {
	n.Tests++
	switch {
	case c.Failure != nil:
		n.Failures++
	case c.Error != nil:
		n.Errors++
	case c.Skipped != nil:
		n.Skipped++
	}
}

func newJUnitSuite(r *checker.Result, accepted Accepted) junitSuite {
	suite := junitSuite{
		Name: Printable(title(r.Job.Machine, r.Job.Topology)), Time: fmt.Sprintf("%.3f", r.Elapsed.Seconds()),
		Properties: []junitProperty{
			{"bounds", Printable(strings.Join(r.Bounds, "; "))}, {"engine", r.Engine},
			{"states", r.States.String()}, {"seed", fmt.Sprint(r.Job.Seed)},
		},
	}
	for _, p := range r.Properties {
		c := junitCase{Name: Printable(p.Property.Name), Class: suite.Name}
		switch {
		case accepted.has(r, p):
			c.Skipped, c.Output = newJUnitNote("accepted: "+violatedText(p), ""), counterexampleText(r.Job, p)
		case p.Verdict == checker.Violated:
			c.Failure = newJUnitNote(violatedText(p), counterexampleText(r.Job, p))
		case p.Verdict == checker.Unknown:
			c.Error = newJUnitNote("unknown: "+p.Reason, "")
		default:
			c.Output = Printable(strings.TrimSpace(string(p.Verdict) + " " + evidence(p)))
		}
		suite.Cases = append(suite.Cases, c)
	}
	if r.Fault != nil {
		note := newJUnitNote(r.Fault.Err.Error(), faultText(r.Fault))
		suite.Cases = append(suite.Cases, junitCase{Name: "fault in the code", Class: suite.Name, Error: note})
	}
	return suite
}

// newJUnitNote also replaces the two printable characters that XML forbids, which CDATA would let through.
func newJUnitNote(message, text string) *junitNote {
	return &junitNote{Printable(message), strings.NewReplacer("\uFFFE", "\uFFFD", "\uFFFF", "\uFFFD").Replace(text)}
}

func violatedText(p checker.PropertyResult) string {
	if p.Counterexample == nil {
		return "violated: " + p.Reason
	}
	return "violated " + evidence(p)
}

func counterexampleText(job checker.Job, result checker.PropertyResult) string {
	return written(func(p *page) { p.counterexample(job, result) })
}

func faultText(fault *checker.Fault) string {
	return written(func(p *page) { p.fault(fault) })
}

func written(write func(*page)) string {
	var text strings.Builder
	p := newPage(&text)
	write(p)
	_ = p.flush() // A builder takes everything.
	return text.String()
}
