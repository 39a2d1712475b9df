//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/dustin/go-humanize"
)

var builtIn = []string{"elect", "rstp", "cstp", "tre", "tre+", "updown", "hurp", "amstp", "nrstp", "hurba", "abridges"}

// walks gives each protocol's steps a second in random runs on one core.
func (b bench) walks() error {
	networks, titles := []string{"abilene"}, []string{"Protocol", "Abilene"}
	if zoo := os.Getenv("ZOO"); zoo != "" {
		networks, titles = append(networks, filepath.Join(zoo, "Geant2012.gml")), append(titles, "Geant2012")
	}
	printHeader(titles...)
	for _, protocol := range builtIn {
		row := []string{"`" + protocol + "`"}
		for _, network := range networks {
			rates := make([]int64, repeats)
			for i := range rates {
				c, runErr := timed(".", b.verify, "fuzz", protocol, network, "--property", "converged-loop-free", "--workers", "1", "--timeout", "3s", "--json")
				var result struct {
					States  int64 `json:",string"`
					Seconds float64
				}
				if err := json.Unmarshal(c.output, &result); err != nil {
					return fmt.Errorf("%w: %w", err, runErr)
				}
				rates[i] = int64(float64(result.States)/result.Seconds/1000) * 1000
			}
			slices.Sort(rates)
			row = append(row, humanize.Comma(rates[repeats/2]))
		}
		printRow(row...)
	}
	return nil
}

// convergence gives what "show" takes on a large network.
func (b bench) convergence() error {
	printHeader("Protocol", "Network", "`show`")
	for _, protocol := range builtIn {
		network := "waxman:2000,4"
		if protocol == "nrstp" { // Its time grows with the cube of the size.
			network = "waxman:300,4"
		}
		costs, err := medians(func() (cost, error) { return timed(".", b.verify, "show", protocol, network, "--timeout", "0") })
		if err != nil {
			return err
		}
		printRow("`"+protocol+"`", "`"+network+"`", costs[0].String())
	}
	return nil
}
