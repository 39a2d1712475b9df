package cli

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

var freeze = flag.Bool("freeze", false, "at a release, add the new commands and flags to testdata/released-flags.txt")

func TestReleasedCommandsAndFlagsKeepTheirTypesAndDefaults(t *testing.T) {
	const path = "testdata/released-flags.txt"
	frozen, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var current []string
	for _, cmd := range everyCommand() {
		current = append(current, cmd.CommandPath())
		cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) { current = append(current, describeFlag(cmd, flag)...) })
	}
	for line := range strings.Lines(string(frozen)) {
		if !slices.Contains(current, strings.TrimSpace(line)) {
			t.Errorf("removed or changed: %s", line)
		}
	}
	if slices.Sort(current); *freeze && !t.Failed() {
		if err := os.WriteFile(path, []byte(strings.Join(current, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

// describeFlag gives each value of a choice a line of its own, so that more can be added.
func describeFlag(cmd *cobra.Command, flag *pflag.Flag) (lines []string) {
	name := cmd.CommandPath() + " --" + flag.Name
	for kind := range strings.SplitSeq(flag.Value.Type(), "|") {
		lines = append(lines, strings.TrimSpace(name+" "+kind+" = "+flag.DefValue))
	}
	if flag.Shorthand != "" {
		lines = append(lines, name+" is -"+flag.Shorthand)
	}
	return lines
}

// everyCommand returns the root and all below it.
func everyCommand() []*cobra.Command {
	commands := []*cobra.Command{new(app).rootCommand()}
	commands[0].InitDefaultHelpCmd()
	for i := 0; i < len(commands); i++ {
		commands = append(commands, commands[i].Commands()...)
	}
	return commands
}
