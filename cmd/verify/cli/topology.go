package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/loopfree/loopfree/model/topology"
	"github.com/loopfree/loopfree/reports"
)

func (a *app) topologyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "topology TOPOLOGY",
		Short: "Summarise a network, or convert it",
		Long:  "Summarise a network, or convert it.\n\n" + topologyHelp,
		Example: `  verify topology abilene
  verify topology campus.gml --to containerlab > campus.clab.yml
  verify topology ring:3 --to ql2tpd --output sites`,
	}
	flags := cmd.Flags()
	edits := addEditFlags(flags)
	seed := flags.Uint64("seed", 1, "seed for a random topology")
	format := flags.String("to", "", "convert to this `format`: "+strings.Join(topology.Formats(), ", "))
	output := flags.String("output", "", "write the conversion to this `path`, which for ql2tpd is a folder")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *format == "" && *output != "" {
			return errors.New("--output needs --to FORMAT")
		}
		t, err := a.loadTopology(cmd.Context(), args[0], edits, *seed)
		if err != nil {
			return err
		}
		if *format != "" {
			if err := a.convert(t, strings.ToLower(*format), *output); err != nil {
				return err
			}
			for _, caveat := range topology.Caveats(t, *format) {
				a.warn("%s", caveat)
			}
			if *output == "" {
				return nil
			}
		}
		return report(a, t, reports.TopologyText, reports.TopologyJSON)
	}
	return cmd
}

// convert writes a network in another format, to standard output if there is no path.
func (a *app) convert(t *topology.Topology, format, path string) error {
	if a.json && path == "" && format == "native" {
		format = "json"
	}
	files, err := topology.Write(t, format)
	switch {
	case err != nil:
		return err
	case format == "ql2tpd" && path == "":
		return errors.New("ql2tpd has a file for each bridge: name a folder with --output")
	case format == "ql2tpd":
		return a.writeFolder(path, files)
	case path != "":
		if err := checkWritable(path); err != nil {
			return err
		}
		return writeFile(path, files[0].Data)
	case a.json && format != "json":
		return fmt.Errorf("with --json, standard output is JSON: name a file for the %s with --output", format)
	}
	_, err = a.stdout.Write(files[0].Data)
	return unlessUnread(err)
}

func (a *app) writeFolder(folder string, files []topology.File) error {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return fmt.Errorf("cannot write %s: %w", folder, err)
	}
	written := map[string]bool{}
	for _, file := range files {
		if err := writeFile(filepath.Join(folder, file.Name), file.Data); err != nil {
			return err
		}
		written[file.Name] = true
	}
	entries, err := os.ReadDir(folder)
	if i := slices.IndexFunc(entries, func(e os.DirEntry) bool { return !written[e.Name()] && filepath.Ext(e.Name()) == ".toml" }); i >= 0 {
		a.warn("%s also holds %s, which would be read back as a site of this network", folder, entries[i].Name())
	}
	return err
}
