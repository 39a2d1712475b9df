package cli

import (
	"github.com/spf13/cobra"

	"github.com/loopfree/loopfree/reports"
)

func (a *app) listCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "list",
		Short:   "List protocols, options, properties and named topologies",
		Example: "  verify list\n  verify list --json",
		RunE: func(*cobra.Command, []string) error {
			if a.json {
				return unlessUnread(reports.CatalogueJSON(a.stdout, a.protocols, a.properties))
			}
			return unlessUnread(reports.CatalogueText(a.stdout, a.protocols, a.properties))
		},
	}
}
