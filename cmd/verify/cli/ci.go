package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/pflag"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/reports"
)

// ciFlags are for continuous integration: JUnit output, and a baseline of accepted violations.
type ciFlags struct {
	junit, baselineFile string
	update              bool
	baseline            *baseline
}

func addCIFlags(flags *pflag.FlagSet, withBaseline bool) *ciFlags {
	c := &ciFlags{baseline: newBaseline()}
	flags.StringVar(&c.junit, "junit", "", "write JUnit XML to this `file`")
	if withBaseline {
		flags.StringVar(&c.baselineFile, "baseline", "", "fail only on violations that this `file` does not accept")
		flags.BoolVar(&c.update, "update-baseline", false, "make the baseline accept what is found now")
	}
	return c
}

// check reads the baseline, and finds a mistyped path before a long search.
func (c *ciFlags) check(ctx context.Context) (err error) {
	if c.update && c.baselineFile == "" {
		return errors.New("--update-baseline needs --baseline FILE")
	}
	if c.baselineFile != "" {
		if c.baseline, err = readBaseline(ctx, c.baselineFile, c.update); err != nil {
			return err
		}
	}
	if c.update {
		return checkWritable(c.junit, c.baselineFile)
	}
	return checkWritable(c.junit)
}

// write sets the exit code and writes what CI reads.
func (c *ciFlags) write(a *app, source reports.Source, result *checker.Result) error {
	results := []*checker.Result{result}
	if c.update {
		if err := c.baseline.update(c.baselineFile, result); err != nil {
			return err
		}
	}
	a.exitCode = c.exitCode(a, result)
	// The runner reads commands from both streams, and stdout may have to be one JSON object.
	if os.Getenv("GITHUB_ACTIONS") == "true" {
		_ = reports.GitHub(a.stderr, results, c.baseline.accepts, annotatedFile(source)) // Like a warning, it may go unread.
	}
	return save(c.junit, results, func(w io.Writer, results []*checker.Result) error {
		return reports.JUnit(w, results, c.baseline.accepts)
	})
}

// exitCode is a result's exit code without the violations that the baseline accepts.
func (c *ciFlags) exitCode(a *app, r *checker.Result) int {
	if r.Fault != nil {
		return exitFault
	}
	code := exitHolds
	for _, p := range r.Properties {
		switch accepted := c.baseline.accepts(r.Job, p.Property.Name); {
		case accepted && p.Verdict == checker.Violated:
			a.warn("%s is violated, and %s accepts that", p.Property.Name, c.baselineFile)
		case accepted && p.Verdict == checker.Holds && (r.Jobs == nil || r.Jobs.Shard == ""):
			a.warn("%s now holds; --update-baseline takes it out of %s", p.Property.Name, c.baselineFile)
		default:
			code = graver(code, exitCodeOfVerdict(p.Verdict))
		}
	}
	return code
}

func graver(a, b int) int {
	gravity := map[int]int{exitUndecided: 1, exitViolated: 2, exitFault: 3}
	if gravity[b] > gravity[a] {
		return b
	}
	return a
}

// annotatedFile returns a topology file's path within the repository, or "" if the source is not one.
func annotatedFile(words reports.Source) string {
	if len(words) == 0 {
		return ""
	}
	source := words[0]
	if info, err := os.Stat(source); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	if absolute, err := filepath.Abs(source); err == nil {
		if relative, err := filepath.Rel(os.Getenv("GITHUB_WORKSPACE"), absolute); err == nil {
			source = relative
		}
	}
	return filepath.ToSlash(source)
}
