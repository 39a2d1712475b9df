//go:build linux

package main

import "fmt"

// engines compares the engines on sparse and dense networks, and on real protocols.
func (b bench) engines() error {
	const timeout = 20 // seconds
	printHeader("`verify check … --property loop-free`", "States", "Explicit, no reduction", "Explicit", "Symbolic", "`auto`")
	for _, job := range []string{
		"elect ring:16 --start cold --queue 0",
		"elect complete:4 --start cold --queue 0",
		"rstp ring:5 --start cold --hellos 0",
		"rstp complete:4 --fail-bridge 0 --hellos 0",
		"tre+ nonce-race --link-failures 2 --fail-only cross --hellos 2",
	} {
		row, most := []string{"`" + job + "`", ""}, checked{}
		for _, engine := range []string{"explicit --no-reduction", "explicit", "symbolic", "auto"} {
			c, err := b.check(fmt.Sprintf("%s --property loop-free --timeout %ds --engine %s", job, timeout, engine))
			switch {
			case err != nil:
				return err
			case c.decided():
				row = append(row, c.String())
				if engine != "auto" { // That may end by the local engine, which counts no states.
					most = c
				}
			default:
				row = append(row, fmt.Sprintf("over %d s", timeout))
			}
		}
		row[1] = most.verdict
		if most.verdict == "holds" {
			row[1] = most.count()
		}
		printRow(row...)
	}
	return nil
}
