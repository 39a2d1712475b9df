package walk

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/google/shlex"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// command has one argument at most, which is in brackets if it may be left out.
type command struct {
	name, argument, summary string
	run                     func(*Walk, context.Context, *Reply, []string) error
}

func commands() []command {
	return []command{
		{"list", "[BRIDGE|KIND]", "the enabled steps, or those at a bridge or of a kind", (*Walk).list},
		{"back", "[N|all]", "take back steps", (*Walk).back},
		{"forward", "[N|all]", "take again the steps that were taken back", (*Walk).forward},
		{"bridge", "NAME", "a bridge's view, private state, timers and kept state", (*Walk).bridge},
		{"queue", "[A,B|A:PORT]", "what is in flight: anywhere, on a link or to a port", (*Walk).queue},
		{"trace", "", "the steps so far", (*Walk).trace},
		{"save", "FILE", "save them as a trace", (*Walk).save},
		{"search", "", "check the properties in all that can follow", (*Walk).search},
		{"follow", "[PROPERTY]", "go on to what the search has found", (*Walk).follow},
		{"help", "", "these commands", (*Walk).help},
		{"quit", "", "end the walk", (*Walk).quit},
	}
}

func (c command) usage() string { return strings.TrimSpace(c.name + " " + c.argument) }

// Help has a line for each command.
func Help() []string {
	lines := []string{
		"NUMBER: take that step of the list",
		`KIND WHERE: take a step by the name that the list shows, as in "deliver 2:1"`,
	}
	for _, c := range commands() {
		lines = append(lines, c.usage()+": "+c.summary)
	}
	return lines
}

func (*Walk) help(_ context.Context, reply *Reply, _ []string) error {
	reply.Lists = []List{{"Commands", Help()}}
	reply.note("Put a name that holds a space in quotes. # begins a comment.")
	return nil
}

func (*Walk) quit(_ context.Context, reply *Reply, _ []string) error {
	reply.Quit = true
	return nil
}

// Do carries out a line, whose words are quoted as for a shell. An error is the user's mistake. There is always a reply.
func (w *Walk) Do(ctx context.Context, line string) (*Reply, error) {
	reply := new(Reply)
	words, err := shlex.Split(filepath.ToSlash(line)) // On Windows a backslash is no escape.
	switch {
	case err != nil:
		return reply, errors.New("a quote is not closed, or the line ends in a backslash")
	case len(words) == 0:
		return reply, nil
	}
	return reply, w.do(ctx, reply, words)
}

func (w *Walk) do(ctx context.Context, reply *Reply, words []string) error {
	name, args := words[0], words[1:]
	if number, err := strconv.Atoi(name); err == nil {
		if len(args) > 0 {
			return errors.New("give one number on a line")
		}
		return w.takeNumber(ctx, reply, number)
	}
	known := system.ActionNames()
	if slices.Contains(known, name) {
		a, err := w.recording.Find(words)
		if err != nil {
			return fmt.Errorf("%s: %w", strings.Join(words, " "), err)
		}
		return w.take(ctx, reply, a)
	}
	for _, c := range commands() {
		known = append(known, c.name)
		switch needed := c.argument != "" && c.argument[0] != '['; {
		case c.name != name:
		case len(args) > 1 && c.argument != "", slices.Contains(args, ""):
			return fmt.Errorf("write %q, with any name that holds a space in quotes", c.usage())
		case len(args) > 0 && c.argument == "", len(args) == 0 && needed:
			return fmt.Errorf("write %q", c.usage())
		default:
			return c.run(w, ctx, reply, args)
		}
	}
	return fmt.Errorf(`%w ("help" lists the commands)`, model.UnknownName("command", name, known))
}
