//go:build linux

package main

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"math/bits"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"text/template"

	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

//go:embed *.tmpl
var twins embed.FS

// peer is another checker. Only its search is timed, which favours it.
type peer struct {
	title string
	// extension ends the names of its twins, which begin with the protocol's.
	extension string
	build     []string
	search    string
	// states finds the count in the output. It is too high by extraStates.
	states      *regexp.Regexp
	extraStates int64
}

var (
	spin = peer{"SPIN", ".pml.tmpl", []string{
		"spin -o1 -o2 -a model",
		"gcc -O3 -march=native -DSAFETY -DNOFAIR -DNOBOUNDCHECK -DNOREDUCE -DMEMLIM=16000 -o pan pan.c",
	}, "./pan -w", regexp.MustCompile(`(?s)errors: 0.*?(\S+) states, stored`), 1}
	rumur = peer{"Rumur", ".m.tmpl", []string{
		"rumur --deadlock-detection off --counterexample-trace off --symmetry-reduction off -o model.c model",
		"gcc -std=c11 -O3 -march=native -mcx16 -o search model.c -lpthread",
	}, "./search", regexp.MustCompile(`(\d+) states, \d+ rules`), 0}
)

// contest is a search that the peers have a twin of: elect from a cold start, or rip with a link
// failure and so many racing hellos.
type contest struct {
	protocol, links string
	hellos          int
}

const coldElection = " --start cold --queue 0 --property loop-free --timeout 0 "

func (c contest) arguments() string {
	if c.protocol == "elect" {
		return "elect " + c.links + coldElection
	}
	return fmt.Sprintf("rip %s --link-failures 1 --hellos %d --property loop-free --timeout 0 ", c.links, c.hellos)
}

func (c contest) String() string {
	if c.hellos > 1 {
		return fmt.Sprintf("`%s`, %d hellos", c.links, c.hellos)
	}
	return "`" + c.links + "`"
}

// peers runs the checkers in turn, and compares verify with the last of the peers.
func (b bench) peers(peers []peer, contests ...contest) error {
	header := []string{"Network", "States"}
	for _, p := range peers {
		header = append(header, p.title)
	}
	printHeader(append(header, "Explicit, no reduction", "Times as fast as "+header[len(header)-1], "`auto`")...)
	for _, c := range contests {
		var plain checked
		runs := []func() (cost, error){
			func() (_ cost, err error) {
				plain, err = b.check(c.arguments() + "--engine explicit --no-reduction")
				return plain.cost, err
			},
			func() (cost, error) {
				auto, err := b.check(c.arguments())
				return auto.cost, err
			},
		}
		for _, p := range peers {
			if err := p.compile(b.scratch, c); err != nil {
				return err
			}
			runs = append(runs, func() (cost, error) { return p.run(b.scratch, plain.states.Int64()) })
		}
		costs, err := medians(runs...)
		if err != nil {
			return fmt.Errorf("%s on %s: %w", c.protocol, c.links, err)
		}
		row := []string{c.String(), plain.count()}
		for _, theirs := range costs[2:] {
			row = append(row, theirs.String())
		}
		printRow(append(row, costs[0].String(), fmt.Sprintf("%.1f", costs[len(costs)-1].seconds/costs[0].seconds), costs[1].String())...)
	}
	return nil
}

func (p peer) compile(folder string, c contest) error {
	if err := c.writeTwin(filepath.Join(folder, "model"), p.extension); err != nil {
		return err
	}
	for _, command := range p.build {
		if _, err := timed(folder, strings.Fields(command)...); err != nil {
			return err
		}
	}
	return nil
}

func (p peer) run(folder string, wantStates int64) (cost, error) {
	// SPIN's table does not grow, so it is given the size that suits it.
	c, err := timed(folder, strings.Fields(strings.Replace(p.search, "-w", fmt.Sprint("-w", bits.Len64(uint64(wantStates))), 1))...)
	match := p.states.FindSubmatch(c.output)
	if err != nil || match == nil {
		return c, errors.Join(err, fmt.Errorf("%s printed:\n%s", p.title, c.output))
	}
	stored, _ := strconv.ParseFloat(string(match[1]), 64)
	if states := int64(stored) - p.extraStates; states != wantStates {
		return c, fmt.Errorf("%s has %d states, and verify has %d", p.title, states, wantStates)
	}
	return c, nil
}

// twinBridge is what the templates know of a bridge. Queues are numbered by the end that they arrive at.
type twinBridge struct{ In, Out, Neighbours []int }

func (c contest) writeTwin(path, extension string) error {
	t, err := topology.Parse(c.links)
	if err != nil {
		return err
	}
	wiring := network.NewWiring(t)
	bridges := make([]twinBridge, len(t.Bridges))
	for i, end := range wiring.Ends {
		b := &bridges[end.Bridge]
		b.In, b.Out, b.Neighbours = append(b.In, i), append(b.Out, end.Peer), append(b.Neighbours, wiring.Across(i))
	}
	var text bytes.Buffer
	data := map[string]any{"Bridges": bridges, "Ends": len(wiring.Ends), "Capacity": len(bridges) + 3, "Hellos": c.hellos}
	if err := template.Must(template.ParseFS(twins, c.protocol+extension)).Execute(&text, data); err != nil {
		return err
	}
	return os.WriteFile(path, text.Bytes(), 0o644)
}
