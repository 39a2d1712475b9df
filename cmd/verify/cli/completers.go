package cli

import (
	"cmp"
	"context"
	"errors"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/checker/measure"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
	"github.com/loopfree/loopfree/proofs/theorems"
)

// completer knows a command line up to the word that is being typed, and makes the offers for that.
type completer struct {
	offers
	app  *app
	cmd  *cobra.Command
	args []string
}

// attachCompleters gives a command and those below it their completions. An argument is known by
// its word in the usage line, and a flag by its name or by the placeholder for its value.
func (a *app) attachCompleters(cmd *cobra.Command) (err error) {
	cmd.ValidArgsFunction = a.completeWith((*completer).completeArgument)
	cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		complete := a.completeWith(func(c *completer) { c.completeFlag(flag) })
		err = errors.Join(err, cmd.RegisterFlagCompletionFunc(flag.Name, complete))
	})
	for _, below := range cmd.Commands() {
		err = errors.Join(err, a.attachCompleters(below))
	}
	return err
}

func (a *app) completeWith(complete func(*completer)) cobra.CompletionFunc {
	return func(cmd *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
		c := &completer{offers{typed: typed, taken: map[string]bool{}, directive: cobra.ShellCompDirectiveNoFileComp}, a, cmd, args}
		complete(c)
		return c.completions, c.directive
	}
}

// argument returns the one that stands for a word of the usage line, or "" if there is none yet.
func (c *completer) argument(placeholder string) string {
	if i := slices.Index(placeholders(c.cmd, len(c.args)), placeholder); i >= 0 && i < len(c.args) {
		return c.args[i]
	}
	return ""
}

func (c *completer) completeArgument() {
	names := placeholders(c.cmd, len(c.args)+1)
	if len(names) <= len(c.args) {
		return
	}
	switch names[len(c.args)] {
	case "PROTOCOL":
		c.offerProtocols()
	case "TOPOLOGY":
		c.offerTopologies()
	case "ID":
		c.offerIDs()
	case "COMMAND":
		for _, cmd := range c.cmd.Root().Commands() {
			if !cmd.Hidden {
				c.offer(cmd.Name(), cmd.Short)
			}
		}
	case "FILE", "TRACE":
		c.offerFiles()
	case "FOLDER":
		c.offerFolders()
	}
}

func (c *completer) completeFlag(flag *pflag.Flag) {
	switch placeholder, _ := pflag.UnquoteUsage(flag); {
	case flag.Name == "set":
		c.offerSettings(c.argument("PROTOCOL"))
		c.offerOwnSettings()
	case flag.Name == "property":
		c.inList()
		c.offerProperties(c.argument("PROTOCOL"))
	case flag.Name == "protocol":
		c.inList()
		c.offerMeasured()
	case flag.Name == "table":
		c.inList()
		tables, _ := corpus.PublishedTables()
		for _, table := range tables {
			c.offer(table.ID, table.Title)
		}
	case flag.Name == "engine":
		c.offerWords(checker.Engines())
	case flag.Name == "on":
		c.offerWords([]string{"ovs", "exec:"})
	case flag.Name == "to":
		c.offerWords(topology.Formats())
	case flag.Name == "mishaps":
		c.inList()
		c.offerWords(append(system.MishapOptions.Names(), "all"))
	case placeholder == "A,B" && flag.Name != "add-link":
		t := c.network()
		for link := range t.Links {
			c.offer(t.LinkName(link), "")
		}
	case placeholder == "A:PORT":
		t := c.network()
		for _, link := range t.Links {
			c.offer(t.EndName(link.A), "")
			c.offer(t.EndName(link.B), "")
		}
	case strings.Contains(placeholder, "|"):
		c.offerWords(strings.Split(placeholder, "|"))
	case placeholder == "bridge":
		for _, bridge := range c.network().Bridges {
			c.offer(bridge.Name, "")
		}
	case strings.EqualFold(placeholder, "file"), placeholder == "path":
		c.offerFiles()
	case strings.EqualFold(placeholder, "folder"):
		c.offerFolders()
	}
}

func (c *completer) offerProtocols() {
	for _, protocol := range c.app.protocols {
		c.offer(protocol.Name, protocol.Summary)
	}
}

// offerProperties offers those that fit a protocol, or all if none is named.
func (c *completer) offerProperties(protocol string) {
	properties := c.app.properties
	if protocol != "" {
		properties, _ = properties.For(protocol)
	}
	for _, property := range properties {
		c.offer(property.Name, property.Summary)
	}
}

// offerSettings offers a protocol's options, or all protocols' if none is named, and after = the values.
func (c *completer) offerSettings(protocol string) {
	for _, definition := range c.app.protocols {
		if definition.Name != cmp.Or(protocol, definition.Name) {
			continue
		}
		for _, option := range definition.Options {
			c.offerSetting(option)
		}
	}
}

// offerOwnSettings offers the options after BRIDGE:. Bridges are offered only once a letter is typed, as they could be many.
func (c *completer) offerOwnSettings() {
	if c.typed == "" {
		return
	}
	for _, bridge := range c.network().Bridges {
		if c.typed != bridge.Name+":" {
			c.offer(bridge.Name+":", "An option for this bridge alone")
		}
	}
	c.prefix = c.typed[:strings.LastIndex(c.typed, ":")+1]
	c.offerSettings(c.argument("PROTOCOL"))
}

func (c *completer) offerSetting(option model.Option) {
	name := option.Name + "="
	if !strings.HasPrefix(c.typed, c.prefix+name) {
		c.offer(name, option.Summary)
		return
	}
	c.offer(name+option.DefaultValue(), "the default")
	for _, value := range option.Choices {
		c.offer(name+value, "")
	}
}

// offerMeasured offers the last item of measure's --protocol: a name, and then :option=value.
func (c *completer) offerMeasured() {
	if name, _, hasOptions := strings.Cut(c.typed[len(c.prefix):], ":"); hasOptions {
		c.prefix = c.typed[:strings.LastIndex(c.typed, ":")+1]
		c.offerSettings(name)
		return
	}
	c.offerProtocols()
	for _, baseline := range measure.DefaultProtocols() {
		c.offer(baseline.Name, "A baseline")
	}
}

func (c *completer) offerTopologies() {
	for _, named := range corpus.Topologies() {
		c.offer(named.Name, named.Summary)
	}
	for _, example := range generatorExamples {
		name, _, _ := strings.Cut(example, ":")
		c.offer(name+":", "A generator, as in "+example)
	}
	if len(c.completions) == 0 {
		c.offerFiles()
		return
	}
	// A shell adds no files of its own to a list of words.
	entries, _ := os.ReadDir(".")
	for _, entry := range entries {
		switch name := entry.Name(); {
		case strings.HasPrefix(name, "."):
		case entry.IsDir():
			c.offer(name+"/", "")
		default:
			c.offer(name, "")
		}
	}
}

func (c *completer) offerIDs() {
	c.leaveOut(c.args)
	if c.cmd.Name() == "prove" {
		all, _ := theorems.Select()
		for _, theorem := range all {
			c.offer(theorem.ID, theorem.Summary)
		}
		return
	}
	file, _ := c.cmd.Flags().GetString("file")
	file, _ = claimsFileAndIDs(file, c.args)
	if !mayBlock(file) {
		claims, _ := c.app.readClaims(context.Background(), file)
		for _, claim := range claims {
			c.offer(claim.ID, claim.Text)
		}
	}
}

// network returns the one that the line names, or an empty one.
func (c *completer) network() *topology.Topology {
	seed, _ := c.cmd.Flags().GetUint64("seed")
	if source := c.argument("TOPOLOGY"); !mayBlock(source) {
		if t, err := c.app.findTopology(source, seed); err == nil {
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
