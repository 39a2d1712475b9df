// Package cli is the verify command. A main of your own can call [Main] to give your protocols
// and properties the whole command line.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/cmd/verify/internal/fleet"
	"github.com/loopfree/loopfree/internal/device"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/reports"
)

// Extras are added to the built-in protocols and properties.
type Extras struct {
	Protocols  []model.Definition
	Properties []invariants.Property
}

// The exit codes.
const (
	exitHolds = iota
	exitViolated
	exitUsage
	exitUndecided
	exitFault
)

// Main runs the command line and exits. The first Ctrl-C ends a search and prints what it has.
func Main(extras Extras) {
	ctx := untilInterrupted()
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) // Files are still to be written when stdout is closed.
	os.Exit(Run(ctx, extras, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// Run runs one command and returns its exit code.
func Run(ctx context.Context, extras Extras, args []string, stdin io.Reader, stdout, stderr io.Writer) (code int) {
	defer func() {
		if cause := recover(); cause != nil {
			fmt.Fprintf(stderr, "verify: internal error: %v\n%s", cause, debug.Stack())
			code = exitFault
		}
	}()
	a := &app{
		protocols: append(algorithms.All(), extras.Protocols...), properties: append(invariants.All(), extras.Properties...),
		stdin: stdin, stdout: stdout, console: console{stderr: stderr},
	}
	if err := a.checkNames(); err != nil {
		a.warn("%v", err)
		return exitUsage
	}
	root := a.rootCommand()
	root.SetArgs(append([]string{}, args...)) // Given nil, cobra would read os.Args.
	root.SetOut(stdout)
	root.SetErr(stderr)
	if err := root.ExecuteContext(ctx); err != nil {
		for line := range strings.SplitSeq("verify: "+strings.TrimSpace(err.Error()), "\n") {
			fmt.Fprintln(stderr, reports.Printable(strings.ReplaceAll(line, "\t", "  ")))
		}
		return exitCodeOfError(err)
	}
	return a.exitCode
}

// app is what the commands share.
type app struct {
	console
	protocols  model.Catalogue
	properties invariants.Catalogue
	stdin      io.Reader
	stdout     io.Writer
	json       bool
	exitCode   int
}

// checkNames refuses an extra that another would hide, and so get a verdict in its stead. It also
// refuses a property that would never be checked, because its protocol's name is mistyped.
func (a *app) checkNames() error {
	var names []string
	for _, protocol := range a.protocols {
		names = append(names, fmt.Sprintf("protocol %q", protocol.Name))
	}
	for _, property := range a.properties {
		if owner := fmt.Sprintf("protocol %q", property.Protocol); property.Protocol != "" && !slices.Contains(names, owner) {
			return fmt.Errorf("property %q is for the %s, and there is none of that name", property.Name, owner)
		}
		names = append(names, fmt.Sprintf("property %q", property.Name))
	}
	for i, name := range names {
		if slices.Contains(names[:i], name) {
			return fmt.Errorf("there is already a %s; give yours another name", name)
		}
	}
	return nil
}

func (a *app) commands() []*cobra.Command {
	return []*cobra.Command{
		a.claimsCommand(),
		a.checkCommand(),
		a.fuzzCommand(),
		a.sweepCommand(),
		a.mergeCommand(),
		a.workerCommand(),
		a.replayCommand(),
		a.conformCommand(),
		a.stepCommand(),
		a.certifyCommand(),
		a.showCommand(),
		a.topologyCommand(),
		a.measureCommand(),
		a.proveCommand(),
		a.listCommand(),
	}
}

func exitCodeOfError(err error) int {
	if _, faulty := errors.AsType[*network.Fault](err); faulty {
		return exitFault
	}
	if _, faulty := errors.AsType[*device.Fault](err); faulty {
		return exitFault
	}
	for _, undecided := range []error{
		context.Canceled, context.DeadlineExceeded, network.ErrNoConvergence, checker.ErrTimeout, checker.ErrMemory, checker.ErrInterrupted,
		fleet.ErrGone, errRestUndecided, device.ErrMissing,
	} {
		if errors.Is(err, undecided) {
			return exitUndecided
		}
	}
	return exitUsage
}

func exitCodeOfVerdict(verdict checker.Verdict) int {
	switch verdict {
	case checker.Violated:
		return exitViolated
	case checker.Unknown:
		return exitUndecided
	}
	return exitHolds
}

func exitCodeOfResult(r *checker.Result) int {
	if r.Fault != nil {
		return exitFault
	}
	return exitCodeOfVerdict(r.Verdict)
}

// report writes a value to stdout as text, or with --json as JSON.
func report[T any](a *app, value T, text, json func(io.Writer, T) error) error {
	if a.json {
		return unlessUnread(json(a.stdout, value))
	}
	return unlessUnread(text(a.stdout, value))
}

// unlessUnread drops the error of a reader that has had enough, as in "verify list | head -1".
func unlessUnread(err error) error {
	if errors.Is(err, syscall.EPIPE) {
		return nil
	}
	return err
}
