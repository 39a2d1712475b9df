package cli

import "github.com/spf13/cobra"

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "verify",
		Short: "Check Ethernet bridging and routing protocols for loops",
		Long: `Check Ethernet bridging and routing protocols for loops.

Exit codes: 0 holds, 1 violated, 2 bad usage or input, 3 undecided,
4 a fault in a protocol's code or in ours.`,
		Example:       "  verify claims\n  verify check tre+ abilene --fail-only cross\n  verify list",
		Args:          refuseUnknownCommand,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.PersistentFlags().BoolVar(&a.json, "json", false, "print one JSON object")
	state := root.PersistentFlags().Bool("state", false, "show the private state in a built-in protocol's traces too")
	version := root.Flags().BoolP("version", "v", false, "print the version, the commit and the Go version")
	root.RunE = func(*cobra.Command, []string) error {
		if *version {
			return report(a, runningVersion(), writeVersionText, writeVersionJSON)
		}
		return root.Help()
	}
	root.PersistentPreRunE = func(cmd *cobra.Command, args []string) error {
		// Cobra keeps every flag's completer for ever, so they are only attached when a shell asks.
		if cmd.Name() == cobra.ShellCompRequestCmd {
			return a.attachCompleters(root)
		}
		for i := range a.protocols {
			a.protocols[i].Terse = a.protocols[i].Terse && !*state
		}
		return a.refuseSharedFiles(cmd, args)
	}
	root.SetFlagErrorFunc(explainFlagError)
	for _, cmd := range a.commands() {
		if cmd.Args == nil {
			cmd.Args = checkArgs
		}
		root.AddCommand(cmd)
	}
	root.AddCommand(completionCommand())
	addHelp(root)
	return root
}
