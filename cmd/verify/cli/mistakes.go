package cli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/loopfree/loopfree/internal/option"
	"github.com/loopfree/loopfree/model"
)

// placeholders returns the words, such as TOPOLOGY, that a command's usage line has for so many
// arguments. It returns more if more are needed, and fewer if the command does not take so many.
func placeholders(cmd *cobra.Command, count int) (names []string) {
	for _, word := range strings.Fields(cmd.Use)[1:] {
		if word == "|" || strings.HasPrefix(word, "-") || strings.HasPrefix(word, "[") && len(names) >= count {
			break
		}
		name, repeats := strings.CutSuffix(strings.Trim(word, "[]"), "...")
		names = append(names, name)
		for repeats && len(names) < count {
			names = append(names, name)
		}
	}
	return names
}

// checkArgs demands the arguments that the command's usage line names.
func checkArgs(cmd *cobra.Command, args []string) error {
	return exactArgs(cmd, args, placeholders(cmd, len(args))...)
}

func exactArgs(cmd *cobra.Command, args []string, names ...string) error {
	switch {
	case len(args) < len(names):
		return fmt.Errorf("%s needs %s; %s", cmd.Name(), strings.Join(names[len(args):], " and "), seeHelp(cmd))
	case len(args) > len(names):
		return fmt.Errorf("%s does not take the extra argument %q; %s", cmd.Name(), args[len(names)], seeHelp(cmd))
	}
	return nil
}

func seeHelp(cmd *cobra.Command) string { return fmt.Sprintf("see %q", cmd.CommandPath()+" --help") }

// refuseUnknownCommand checks the arguments of a command that only holds others.
func refuseUnknownCommand(cmd *cobra.Command, args []string) error {
	switch {
	case len(args) == 0:
		return nil
	case cmd.Flags().Lookup(args[0]) != nil:
		return model.UnknownName("command", args[0], []string{"--" + args[0]})
	}
	cmd.SuggestionsMinimumDistance = 2
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return model.UnknownName("command", args[0], near)
	}
	return fmt.Errorf("unknown command %q; %s", args[0], seeHelp(cmd))
}

// explainFlagError puts the flag parser's errors into a user's terms.
func explainFlagError(cmd *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		return explainUnknownFlag(cmd, unknown)
	}
	if bare, ok := errors.AsType[*pflag.ValueRequiredError](err); ok {
		_, usage := pflag.UnquoteUsage(bare.GetFlag())
		return fmt.Errorf("--%s needs a value: %s", bare.GetFlag().Name, usage)
	}
	invalid, ok := errors.AsType[*pflag.InvalidValueError](err)
	if !ok {
		return err
	}
	flag := invalid.GetFlag()
	if errors.Is(err, option.ErrNoSuchChoice) {
		return model.UnknownName(flag.Name, invalid.GetValue(), strings.Split(flag.Value.Type(), "|"))
	}
	if errors.Is(err, strconv.ErrRange) {
		return fmt.Errorf("%s is out of range for --%s", invalid.GetValue(), flag.Name)
	}
	if wanted, known := valuesOfType[flag.Value.Type()]; known {
		return fmt.Errorf("--%s takes %s, not %q", flag.Name, wanted, invalid.GetValue())
	}
	return err
}

var valuesOfType = map[string]string{
	"bool":      "true or false, or no value",
	"duration":  "a time with its unit, such as 30s or 5m",
	"int":       "a whole number",
	"size":      "a size of at least 1MB, such as 500MB or 4GB",
	"uint64":    "a whole number from 0 up",
	"uintSlice": "whole numbers such as 1,3",
}

func explainUnknownFlag(cmd *cobra.Command, unknown *pflag.NotExistError) error {
	// A mistyped command has none of the flags that follow it, and is the first mistake.
	if cmd.HasSubCommands() && cmd.Flags().NArg() > 0 {
		return refuseUnknownCommand(cmd, cmd.Flags().Args())
	}
	name, dashes := unknown.GetSpecifiedName(), "--"
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		name, _, _ = strings.Cut(letters, "=")
		dashes = "-"
		if cmd.Flags().Lookup(name) == nil {
			return fmt.Errorf("unknown flag %q; %s", dashes+name, seeHelp(cmd))
		}
	}
	var owners, names []string
	for _, other := range cmd.Root().Commands() {
		if dashes == "--" && other.Flags().Lookup(name) != nil {
			owners = append(owners, other.Name())
		}
	}
	if len(owners) > 0 {
		return fmt.Errorf("unknown flag %q for %s; it belongs to %s", dashes+name, cmd.Name(), strings.Join(owners, ", "))
	}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, "--"+flag.Name) })
	if dashes == "-" {
		names = []string{"--" + name}
	}
	return model.UnknownName("flag", dashes+name, names)
}
