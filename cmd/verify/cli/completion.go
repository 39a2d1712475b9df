package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
)

// shell is one that completion has a script for.
type shell struct {
	name, note, example string
	write               func(root *cobra.Command, w io.Writer, descriptions bool) error
}

var shells = []shell{
	{"bash", "It needs the bash-completion package.", `  source <(verify completion bash)
  verify completion bash > ~/.local/share/bash-completion/completions/verify`, writeBashScript},
	{"zsh", `It needs "autoload -U compinit; compinit" in ~/.zshrc.`, `  source <(verify completion zsh)
  verify completion zsh > "${fpath[1]}/_verify"`, eitherOf((*cobra.Command).GenZshCompletionNoDesc, (*cobra.Command).GenZshCompletion)},
	{"fish", "", `  verify completion fish | source
  verify completion fish > ~/.config/fish/completions/verify.fish`, (*cobra.Command).GenFishCompletion},
	{"powershell", "", `  verify completion powershell | Out-String | Invoke-Expression
  verify completion powershell | Add-Content $PROFILE`,
		eitherOf((*cobra.Command).GenPowerShellCompletion, (*cobra.Command).GenPowerShellCompletionWithDesc)},
}

// Cobra's script for bash escapes the commas in what is offered, which then matches no list as typed.
var plainCommas = strings.NewReplacer(
	`[[ $comp == "$cur"* ]]`, `[[ ${comp//\\,/,} == "${cur//\\,/,}"* ]]`,
	`COMPREPLY[0]=$(printf "%q" "${COMPREPLY[0]%%$tab*}")`, `COMPREPLY[0]=$(printf "%q" "${COMPREPLY[0]%%$tab*}" | sed 's/\\,/,/g')`)

func writeBashScript(root *cobra.Command, w io.Writer, descriptions bool) error {
	var script strings.Builder
	if err := root.GenBashCompletionV2(&script, descriptions); err != nil {
		return err
	}
	_, err := plainCommas.WriteString(w, script.String())
	return err
}

func eitherOf(plain, described func(*cobra.Command, io.Writer) error) func(*cobra.Command, io.Writer, bool) error {
	return func(root *cobra.Command, w io.Writer, descriptions bool) error {
		if descriptions {
			return described(root, w)
		}
		return plain(root, w)
	}
}

func completionCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "completion",
		Short: "Print the script with which a shell completes commands",
		Long: `Print the script with which a shell completes commands, flags, protocols and
their options, properties, topologies, bridges, claims and theorems.`,
		Example: "  source <(verify completion bash)\n  verify completion fish | source",
		Args:    refuseUnknownCommand,
		RunE:    func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	for _, s := range shells {
		cmd.AddCommand(s.command())
	}
	return cmd
}

func (s shell) command() *cobra.Command {
	short := "Print the script for " + s.name
	cmd := &cobra.Command{
		Use:     s.name,
		Short:   short,
		Long:    strings.TrimSpace(fmt.Sprintf("%s. %s", short, s.note)) + "\n\nThe first example loads it now, and the second for every later shell.",
		Example: s.example,
		Args:    checkArgs,
	}
	plain := cmd.Flags().Bool("no-descriptions", false, "complete names without saying what they are")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		// The script must answer to the program's name, which for a user's own main is not verify.
		program := &cobra.Command{Use: strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe")}
		return unlessUnread(s.write(program, cmd.OutOrStdout(), !*plain))
	}
	return cmd
}
