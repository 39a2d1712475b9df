package cli

import (
	"cmp"
	"context"
	"errors"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/checker/measure"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
	"github.com/loopfree/loopfree/proofs/theorems"
)

// attachCompleters gives a command and those below it their completions. An argument is known by
// its word in the usage line, and a flag by its name or by the placeholder for its value.
func (a *app) attachCompleters(cmd *cobra.Command) (err error) {
	cmd.ValidArgsFunction = func(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		return a.completeArgument(partialLine{cmd, args}, typed).forShell(typed)
	}
	cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		complete := func(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
			return a.completeFlag(partialLine{cmd, args}, flag, typed).forShell(typed)
		}
		err = errors.Join(err, cmd.RegisterFlagCompletionFunc(flag.Name, complete))
	})
	for _, below := range cmd.Commands() {
		err = errors.Join(err, a.attachCompleters(below))
	}
	return err
}

// partialLine is a command line up to the word that is being typed.
type partialLine struct {
	cmd  *cobra.Command
	args []string
}

// placeholder returns the usage line's word for an argument, such as TOPOLOGY, or "" if there is none.
func (l partialLine) placeholder(position int) string {
	if names := placeholders(l.cmd, position+1); position < len(names) {
		return names[position]
	}
	return ""
}

func (l partialLine) argument(placeholder string) string {
	for i, arg := range l.args {
		if l.placeholder(i) == placeholder {
			return arg
		}
	}
	return ""
}

func (a *app) completeArgument(line partialLine, typed string) offers {
	switch line.placeholder(len(line.args)) {
	case "PROTOCOL":
		return a.offerProtocols()
	case "TOPOLOGY":
		return offerTopologies(typed)
	case "ID":
		return a.offerIDs(line).without(line.args)
	case "COMMAND":
		var o offers
		for _, cmd := range line.cmd.Root().Commands() {
			if !cmd.Hidden {
				o.add(cmd.Name(), cmd.Short)
			}
		}
		return o
	case "FILE", "TRACE":
		return offerFiles
	case "FOLDER":
		return offerFolders
	}
	return offers{}
}

func (a *app) completeFlag(line partialLine, flag *pflag.Flag, typed string) offers {
	switch flag.Name {
	case "set":
		return a.offerSettings(line.argument("PROTOCOL"), typed)
	case "property":
		return a.offerProperties().inList(typed)
	case "protocol":
		return a.offerMeasured(typed).inList(typed)
	case "table":
		return offerTables().inList(typed)
	case "engine":
		return offerWords(checker.Engines())
	case "to":
		return offerWords(topology.Formats())
	case "fail-link":
		return a.offerLinks(line)
	}
	switch placeholder, _ := pflag.UnquoteUsage(flag); {
	case strings.Contains(placeholder, "|"):
		return offerWords(strings.Split(placeholder, "|"))
	case placeholder == "bridge":
		return a.offerBridges(line)
	case strings.EqualFold(placeholder, "file"), placeholder == "path":
		return offerFiles
	case strings.EqualFold(placeholder, "folder"):
		return offerFolders
	}
	return offers{}
}

func (a *app) offerProtocols() (o offers) {
	for _, protocol := range a.protocols {
		o.add(protocol.Name, protocol.Summary)
	}
	return o
}

func (a *app) offerProperties() (o offers) {
	for _, property := range a.properties {
		o.add(property.Name, property.Summary)
	}
	return o
}

// offerSettings offers a protocol's options, or all protocols' if none is named, and after = the values.
func (a *app) offerSettings(protocol, typed string) (o offers) {
	for _, definition := range a.protocols {
		if definition.Name != cmp.Or(protocol, definition.Name) {
			continue
		}
		for _, option := range definition.Options {
			o.addSetting(option, typed)
		}
	}
	return o
}

func (o *offers) addSetting(option model.Option, typed string) {
	prefix := option.Name + "="
	if !strings.HasPrefix(typed, prefix) {
		o.add(prefix, option.Summary)
		return
	}
	o.add(prefix+option.DefaultValue(), "the default")
	for _, value := range option.Choices {
		o.add(prefix+value, "")
	}
}

// offerMeasured offers the last item of measure's --protocol: a name, and then :option=value.
func (a *app) offerMeasured(typed string) offers {
	item := typed[strings.LastIndex(typed, ",")+1:]
	if name, _, hasOptions := strings.Cut(item, ":"); hasOptions {
		cut := strings.LastIndex(item, ":") + 1
		return a.offerSettings(name, item[cut:]).after(item[:cut])
	}
	o := a.offerProtocols()
	for _, baseline := range measure.DefaultProtocols() {
		o.add(baseline.Name, "A baseline")
	}
	return o
}

func offerTopologies(typed string) (o offers) {
	for _, named := range corpus.Topologies() {
		o.add(named.Name, named.Summary)
	}
	for _, example := range generatorExamples {
		name, _, _ := strings.Cut(example, ":")
		o.add(name+":", "A generator, as in "+example)
	}
	if len(o.matching(typed)) == 0 {
		return offerFiles
	}
	// A shell adds no files of its own to a list of words.
	entries, _ := os.ReadDir(".")
	for _, entry := range entries {
		switch name := entry.Name(); {
		case strings.HasPrefix(name, "."):
		case entry.IsDir():
			o.add(name+"/", "")
		default:
			o.add(name, "")
		}
	}
	return o
}

func (a *app) offerIDs(line partialLine) (o offers) {
	if line.cmd.Name() == "prove" {
		all, _ := theorems.Select()
		for _, theorem := range all {
			o.add(theorem.ID, theorem.Summary)
		}
		return o
	}
	file, _ := line.cmd.Flags().GetString("file")
	if file, _ = claimsFileAndIDs(file, line.args); !mayBlock(file) {
		claims, _ := a.readClaims(context.Background(), file)
		for _, claim := range claims {
			o.add(claim.ID, claim.Text)
		}
	}
	return o
}

func offerTables() (o offers) {
	tables, _ := corpus.PublishedTables()
	for _, table := range tables {
		o.add(table.ID, table.Title)
	}
	return o
}

// networkOf returns the network that a line names, or an empty one.
func (a *app) networkOf(line partialLine) *topology.Topology {
	seed, _ := line.cmd.Flags().GetUint64("seed")
	if source := line.argument("TOPOLOGY"); !mayBlock(source) {
		if t, err := a.findTopology(source, seed); err == nil {
			return t
		}
	}
	return new(topology.Topology)
}

// mayBlock reports whether reading a source could wait for ever, as a completion must not.
func mayBlock(source string) bool {
	info, err := os.Stat(source)
	return source == "-" || err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

func (a *app) offerBridges(line partialLine) (o offers) {
	for _, bridge := range a.networkOf(line).Bridges {
		o.add(bridge.Name, "")
	}
	return o
}

func (a *app) offerLinks(line partialLine) (o offers) {
	t := a.networkOf(line)
	for link := range t.Links {
		o.add(t.LinkName(link), "")
	}
	return o
}
