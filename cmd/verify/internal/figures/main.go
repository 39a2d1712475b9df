//go:build linux

// Figures measures the tables of docs/performance.md and prints them as Markdown. Run it from the
// top of the checkout on an idle machine. With no arguments it measures all sections.
//
//	go run ./cmd/verify/internal/figures [peers] [peers-large] [engines] [scaling] [largest] [fleet] [overhead]
package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

func main() {
	log.SetFlags(0)
	if err := measureAll(os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

func measureAll(wanted []string) error {
	scratch, err := os.MkdirTemp("", "figures")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // It is only scratch.
	b := bench{scratch: scratch, verify: filepath.Join(scratch, "verify")}
	if _, err := timed(".", "go", "build", "-o", b.verify, "./cmd/verify"); err != nil {
		return err
	}
	type section struct {
		name    string
		measure func() error
	}
	sections := []section{
		{"peers", func() error { return b.peers("ring:5", "0-1,0-2,1-2,1-3,2-3", "ring:6") }},
		{"peers-large", func() error { return b.peers("ring:7") }},
		{"engines", b.engines}, {"scaling", b.scaling}, {"largest", b.largest}, {"fleet", b.fleet}, {"overhead", b.overhead},
	}
	for _, name := range wanted {
		if !slices.ContainsFunc(sections, func(s section) bool { return s.name == name }) {
			return fmt.Errorf("there is no section %q", name)
		}
	}
	for _, s := range sections {
		if len(wanted) > 0 && !slices.Contains(wanted, s.name) {
			continue
		}
		fmt.Printf("\n## %s\n\n", s.name)
		if err := s.measure(); err != nil {
			return err
		}
	}
	return nil
}

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func printHeader(titles ...string) {
	printRow(titles...)
	fmt.Println(strings.Repeat("|---", len(titles)) + "|")
}
