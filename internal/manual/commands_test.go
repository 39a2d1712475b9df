package manual_test

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/loopfree/loopfree/cmd/verify/cli"
	"github.com/loopfree/loopfree/examples/babel"
	"github.com/loopfree/loopfree/examples/g8032"
	"github.com/loopfree/loopfree/examples/ring"
	"github.com/loopfree/loopfree/examples/rip"
	"github.com/loopfree/loopfree/examples/rip/feasible"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

// A page's commands run in order, in a copy of testdata and examples, which have the files that they read.
// None may be bad usage or a fault. See [shownCommand] for how a page states more, or leaves a block out.
func TestCommandsInTheManualRun(t *testing.T) {
	pages, total := manualPages(t), 0
	for _, path := range slices.Sorted(maps.Keys(pages)) {
		commands, err := commandsInPage(pages[path])
		if err != nil {
			t.Errorf("%s: %v", path, err)
		}
		total += len(commands)
		t.Run(path, func(t *testing.T) { runInOrder(t, commands) })
	}
	if total < len(pages) {
		t.Errorf("found only %d commands", total)
	}
}

var (
	examplesInHelp    = regexp.MustCompile(`\nExamples:\n((?:.+\n)+)`)
	subcommandsInHelp = regexp.MustCompile(`\nAvailable Commands:\n((?:.+\n)+)`)
)

func TestEveryHelpHasExamplesThatRun(t *testing.T) {
	for queue := [][]string{nil}; len(queue) > 0; queue = queue[1:] {
		command := shownCommand{args: slices.Concat(queue[0], []string{"--help"})}
		help := command.run(t, patience).stdout
		for _, section := range subcommandsInHelp.FindAllStringSubmatch(help, 1) {
			for line := range strings.Lines(section[1]) {
				queue = append(queue, slices.Concat(queue[0], strings.Fields(line)[:1]))
			}
		}
		t.Run(command.String(), func(t *testing.T) {
			commands, err := commandsInScript(examplesInHelp.FindString(help))
			if err != nil || len(commands) == 0 {
				t.Fatalf("no examples (%v) in:\n%s", err, help)
			}
			runInOrder(t, commands)
		})
	}
}

// A command gets a glimpse of time, and is then stopped as by Ctrl-C, unless its result is needed.
const glimpse, patience = 80 * time.Millisecond, 3 * time.Minute

const exitUndecided = 3

func runInOrder(t *testing.T, commands []shownCommand) {
	folder := t.TempDir()
	err := errors.Join(os.CopyFS(folder, os.DirFS("testdata")), os.CopyFS(filepath.Join(folder, "examples"), os.DirFS("../../examples")))
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
	t.Setenv("GITHUB_ACTIONS", "")
	for i, c := range commands {
		switch {
		case c.leftOut != "":
			t.Logf("not run, as %s: %s", c.leftOut, c)
		case slices.ContainsFunc(c.args, usesTheNetwork):
			t.Logf("not run, as the fleet's own tests do that on ports of their own: %s", c)
		case slices.ContainsFunc(c.args, leavesTheFolder):
			t.Errorf("%s names a path outside its folder; put <!-- not run: reason --> above its block", c)
		default:
			c.judge(t, c.runFor(t, commands[i+1:]))
		}
	}
}

func usesTheNetwork(arg string) bool {
	name, _, _ := strings.Cut(arg, "=")
	return slices.Contains([]string{"worker", "--serve", "--nats"}, name)
}

func leavesTheFolder(arg string) bool {
	path := arg[strings.Index(arg, "=")+1:]
	return path != "" && !strings.Contains(path, ":") && (!filepath.IsLocal(path) || strings.HasPrefix(path, "~"))
}

type outcome struct {
	stdout, stderr string
	exit           int
}

// runFor gives a command the time to reach what its page states, and to write what later ones read.
func (c shownCommand) runFor(t *testing.T, later []shownCommand) outcome {
	if c.exit >= 0 || c.output != "" || c.owes(later, "--trace", "--certificate") {
		return c.run(t, patience)
	}
	for limit := glimpse; ; limit *= 8 { // These are also written by a run that is stopped, once it has begun.
		began, o := time.Now(), c.run(t, limit)
		if time.Since(began) < limit || limit > patience || !c.owes(later, "--baseline", "--results") {
			return o
		}
	}
}

// owes reports whether the file for one of some flags is still missing, and named by a later command.
func (c shownCommand) owes(later []shownCommand, flags ...string) bool {
	for i := 1; i < len(c.args); i++ {
		if !slices.Contains(flags, c.args[i-1]) {
			continue
		}
		isRead := func(reader shownCommand) bool { return slices.Contains(reader.args, c.args[i]) }
		if _, err := os.Stat(c.args[i]); err != nil && slices.ContainsFunc(later, isRead) {
			return true
		}
	}
	return false
}

func (c shownCommand) run(t *testing.T, limit time.Duration) outcome {
	var extras cli.Extras
	if c.example {
		extras.Protocols = []model.Definition{ring.Definition(), rip.Definition(), feasible.Definition(), babel.Definition(), g8032.Definition()}
		extras.Properties = []invariants.Property{ring.OneBlock(), rip.OneMore(), babel.Feasibility(), g8032.Reverts()}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer time.AfterFunc(limit, cancel).Stop()
	var stdout, stderr strings.Builder
	exit := cli.Run(ctx, extras, expandPatterns(c.args), strings.NewReader(""), &stdout, &stderr)
	if c.redirect != "" && !leavesTheFolder(c.redirect) {
		if err := os.WriteFile(c.redirect, []byte(stdout.String()), 0o644); err != nil {
			t.Error(err)
		}
	}
	return outcome{stdout.String(), stderr.String(), exit}
}

func expandPatterns(args []string) (expanded []string) {
	for _, arg := range args {
		matches, _ := filepath.Glob(arg)
		if len(matches) == 0 {
			matches = []string{arg}
		}
		expanded = append(expanded, matches...)
	}
	return expanded
}

func (c shownCommand) judge(t *testing.T, o outcome) {
	switch {
	case c.exit >= 0 && o.exit != c.exit:
		t.Errorf("%s exits %d, not %d:\n%s%s", c, o.exit, c.exit, o.stdout, o.stderr)
	case c.exit < 0 && !slices.Contains([]int{0, 1, exitUndecided}, o.exit):
		t.Errorf("%s exits %d:\n%s%s", c, o.exit, o.stdout, o.stderr)
	case !outputPattern(c.output).MatchString(o.stdout + o.stderr):
		t.Errorf("%s does not print what its page shows, but:\n%s%s", c, o.stdout, o.stderr)
	}
}

var timing = regexp.MustCompile(`\d+\.\d+ s\b`)

// outputPattern matches what a page shows, with any text for a … and any figure for a time.
func outputPattern(shown string) *regexp.Regexp {
	parts := strings.Split(timing.ReplaceAllString(shown, "…"), "…")
	for i, part := range parts {
		parts[i] = regexp.QuoteMeta(strings.TrimSpace(part))
	}
	return regexp.MustCompile("(?s)" + strings.Join(parts, ".*"))
}
