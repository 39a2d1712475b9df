package cli

import (
	"runtime/debug"

	"github.com/spf13/cobra"
)

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "verify",
		Short: "Check Ethernet bridging and routing protocols for loops",
		Long: `Check Ethernet bridging and routing protocols for loops.

Exit codes: 0 holds, 1 violated, 2 bad usage or input, 3 undecided,
4 a fault in a protocol's code or in ours.`,
		Example:       "  verify check tre+ abilene --fail-only cross\n  verify list",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.PersistentFlags().BoolVar(&a.json, "json", false, "print one JSON object")
	root.SetFlagErrorFunc(suggestFlag)
	root.AddCommand(a.commands()...)
	return root
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
