package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

const lineWidth = 80

// addHelp adds the help command, and fits every command's flags and examples into the line.
func addHelp(root *cobra.Command) {
	root.SetHelpCommand(&cobra.Command{
		Use:     "help [COMMAND]",
		Short:   "Describe a command and its flags",
		Example: "  verify help check\n  verify help completion zsh",
		RunE: func(_ *cobra.Command, args []string) error {
			cmd, rest, err := root.Find(args)
			if err == nil && cmd.HasSubCommands() {
				err = refuseUnknownCommand(cmd, rest)
			}
			if err != nil {
				return err
			}
			cmd.InitDefaultHelpFlag()
			return cmd.Help()
		},
	})
	root.SetUsageTemplate(strings.NewReplacer(
		"FlagUsages", fmt.Sprint("FlagUsagesWrapped ", lineWidth),
		"{{if .Runnable}}", "{{if not .HasSubCommands}}", // Those with subcommands run only to refuse a wrong one.
		"[command]", "COMMAND",
	).Replace(root.UsageTemplate()))
	for _, cmd := range root.Commands() {
		cmd.Example = foldExamples(cmd.Example)
	}
}

// foldExamples breaks a long command before a flag, in the way that a shell joins again.
func foldExamples(examples string) string {
	const joint = ` \`
	var lines []string
	for line := range strings.SplitSeq(examples, "\n") {
		for len(line) > lineWidth {
			cut := strings.LastIndex(line[:lineWidth], " --")
			if cut < 0 || strings.TrimSpace(line[:cut]) == "" {
				break
			}
			lines, line = append(lines, line[:cut]+joint), "     "+line[cut:]
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n")
}
