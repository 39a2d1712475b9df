package reports

import (
	"fmt"
	"io"
	"strings"

	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

// CatalogueText lists protocols, options, properties and named topologies for a terminal.
func CatalogueText(w io.Writer, protocols model.Catalogue, properties invariants.Catalogue) error {
	p := newPage(w)
	var rows [][]string
	for _, protocol := range protocols {
		rows = append(rows, []string{protocol.Name, protocol.Summary})
	}
	p.table([]string{"protocol", "what it is"}, rows)

	p.blank()
	p.line("OPTIONS (--set name=value; the first value is the default)")
	p.options(protocols)

	rows = nil
	for _, property := range properties {
		summary := property.Summary
		if property.Protocol != "" {
			summary = "For " + property.Protocol + ": " + summary
		}
		rows = append(rows, []string{property.Name, property.Scope.String(), summary})
	}
	p.blank()
	p.table([]string{"property", "checked in", "holds when"}, rows)

	rows = nil
	for _, named := range corpus.Topologies() {
		rows = append(rows, []string{named.Name, named.Summary})
	}
	p.blank()
	p.table([]string{"topology", "what it is"}, rows)
	return p.flush()
}

// options lists each option once, under the protocols that share it.
func (p *page) options(protocols model.Catalogue) {
	var entries [][2]string
	owners := map[[2]string][]string{}
	for _, protocol := range protocols {
		for _, option := range protocol.Options {
			values := strings.Join(option.Choices, "|")
			if values == "" {
				values = fmt.Sprintf("%s (%v to %v)", option.DefaultValue(), option.Min, option.Max)
			}
			entry := [2]string{option.Name + "=" + values, option.Summary}
			if owners[entry] == nil {
				entries = append(entries, entry)
			}
			owners[entry] = append(owners[entry], protocol.Name)
		}
	}
	var heading string
	for _, entry := range entries {
		if next := strings.Join(owners[entry], ", "); next != heading {
			heading = next
			p.paragraph("  ", "%s:", heading)
		}
		p.line("    %s", entry[0])
		p.paragraph("        ", "%s", entry[1])
	}
}

type entryJSON struct {
	Name     string       `json:"name"`
	Summary  string       `json:"summary"`
	Scope    string       `json:"checked_in,omitempty"`
	Protocol string       `json:"protocol,omitempty"`
	Options  []optionJSON `json:"options,omitempty"`
}

type optionJSON struct {
	Name     string   `json:"name"`
	Summary  string   `json:"summary"`
	Default  string   `json:"default"`
	Choices  []string `json:"choices,omitempty"`
	Invented []string `json:"invented,omitempty"`
}

// CatalogueJSON lists protocols, options, properties and named topologies as one JSON object.
func CatalogueJSON(w io.Writer, protocols model.Catalogue, properties invariants.Catalogue) error {
	out := struct {
		Schema     int         `json:"schema"`
		Protocols  []entryJSON `json:"protocols"`
		Properties []entryJSON `json:"properties"`
		Topologies []entryJSON `json:"topologies"`
	}{Schema: schema}
	for _, protocol := range protocols {
		entry := entryJSON{Name: protocol.Name, Summary: protocol.Summary}
		for _, option := range protocol.Options {
			entry.Options = append(entry.Options, optionJSON{option.Name, option.Summary, option.DefaultValue(), option.Choices, option.Invented})
		}
		out.Protocols = append(out.Protocols, entry)
	}
	for _, property := range properties {
		out.Properties = append(out.Properties, entryJSON{Name: property.Name, Summary: property.Summary, Scope: property.Scope.String(), Protocol: property.Protocol})
	}
	for _, named := range corpus.Topologies() {
		out.Topologies = append(out.Topologies, entryJSON{Name: named.Name, Summary: named.Summary})
	}
	return writeJSON(w, out)
}
