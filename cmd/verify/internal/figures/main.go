//go:build linux

// Figures measures the tables of docs/performance.md and prints them as Markdown. Run it from the
// top of the checkout on an idle machine. With no arguments it measures all sections.
//
//	go run ./cmd/verify/internal/figures [elect] [elect-large] [rip] [engines] [walks] [convergence] [largest] [fleet] [overhead]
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
	b := bench{scratch: scratch, verify: filepath.Join(scratch, "verify"), verifyRIP: filepath.Join(scratch, "verify-rip")}
	if _, err := timed(".", "go", "build", "-o", scratch, "./cmd/verify", "./examples/rip/verify-rip"); err != nil {
		return err
	}
	type section struct {
		name    string
		measure func() error
	}
	both := []peer{spin, rumur}
	sections := []section{
		{"elect", func() error { return b.peers(both, contest{"elect", "ring:5", 0}, contest{"elect", "ring:6", 0}) }},
		{"elect-large", func() error { return b.peers([]peer{rumur}, contest{"elect", "ring:7", 0}) }},
		{"rip", func() error {
			return b.peers(both, contest{"rip", "line:5", 1}, contest{"rip", "ring:5", 1}, contest{"rip", "ring:4", 2}, contest{"rip", "complete:4", 1})
		}},
		{"engines", b.engines}, {"walks", b.walks}, {"convergence", b.convergence},
		{"largest", b.largest}, {"fleet", b.fleet}, {"overhead", b.overhead},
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
