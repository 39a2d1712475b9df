//go:build linux

package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
)

// sweepCost is what one way of running a sweep took.
type sweepCost struct {
	seconds              float64
	jobs                 int
	working, coordinator time.Duration
}

// way is one way to run a sweep, given its command and the flag for an empty results folder.
type way struct {
	name string
	run  func(command []string, results string) (sweepCost, error)
}

// fleet times a sweep of ordinary jobs.
func (b bench) fleet() error {
	return b.compare("sweep updown --bridges 7 --max-links 10 --fail-only cross --hellos 0 --property loop-free")
}

// overhead times a sweep of jobs that are next to no work.
func (b bench) overhead() error {
	return b.compare("sweep elect --bridges 8 --max-links 12 --link-failures 0 --hellos 0 --property loop-free")
}

func (b bench) ways() []way {
	return []way{
		{"One process", func(command []string, _ string) (sweepCost, error) { return onCores(command, "") }},
		{"One process, `--results`", func(command []string, results string) (sweepCost, error) { return onCores(command, results) }},
		{"Two shards", func(command []string, results string) (sweepCost, error) {
			return onCores(command, results+" --shard 1/2", results+" --shard 2/2")
		}},
		{"One worker", func(command []string, results string) (sweepCost, error) { return b.served(command, results, "") }},
		{"Two workers", func(command []string, results string) (sweepCost, error) { return b.served(command, results, "", "") }},
	}
}

// compare lets the ways take turns, since the machine's speed drifts, and prints each one's median run.
func (b bench) compare(sweep string) error {
	const rounds = 3
	ways := b.ways()
	runs := make([][]sweepCost, len(ways))
	for turn := range rounds * len(ways) {
		folder, err := os.MkdirTemp(b.scratch, "results")
		if err != nil {
			return err
		}
		i := turn % len(ways)
		s, err := ways[i].run(append([]string{b.verify, "--json"}, strings.Fields(sweep)...), "--results "+folder)
		if err != nil {
			return err
		}
		runs[i] = append(runs[i], s)
	}
	fmt.Printf("`verify %s`: %d jobs\n\n", sweep, runs[0][0].jobs)
	printHeader("Run by", "Time (range)", "CPU a job", "Coordinator's CPU a job")
	for i, way := range ways {
		slices.SortFunc(runs[i], func(a, b sweepCost) int { return cmp.Compare(a.seconds, b.seconds) })
		s := runs[i][rounds/2]
		aJob := func(cpu time.Duration) string { return fmt.Sprintf("%.2f ms", 1000*cpu.Seconds()/float64(s.jobs)) }
		printRow(way.name, fmt.Sprintf("%.1f s (%.1f to %.1f)", s.seconds, runs[i][0].seconds, runs[i][rounds-1].seconds), aJob(s.working), aJob(s.coordinator))
	}
	fmt.Println()
	return nil
}

// onCores runs a command once for each set of flags, side by side, each held to a core of its own.
func onCores(command []string, flags ...string) (s sweepCost, err error) {
	costs := make([]cost, len(flags))
	var group errgroup.Group
	for core := range flags {
		group.Go(func() (err error) {
			costs[core], err = timed(".", slices.Concat([]string{"taskset", "-c", strconv.Itoa(core)}, command, strings.Fields(flags[core]))...)
			return err
		})
	}
	err = group.Wait()
	for _, c := range costs {
		s.seconds, s.jobs, s.working = max(s.seconds, c.seconds), s.jobs+checksOf(c), s.working+c.cpu
	}
	return s, err
}

func checksOf(c cost) int {
	var report struct{ Checks int }
	_ = json.Unmarshal(c.output, &report) // A worker reports none.
	return report.Checks
}

// served times a coordinator that shares the machine with its workers.
func (b bench) served(command []string, results string, workers ...string) (s sweepCost, err error) {
	var group errgroup.Group
	startWorkers := func(url string) {
		group.Go(func() (err error) {
			s, err = onCores([]string{b.verify, "worker", url}, workers...)
			return err
		})
	}
	c, err := timedWithListener(urlListener(startWorkers), ".", slices.Concat(command, strings.Fields(results+" --serve 0"))...)
	if err == nil {
		err = group.Wait()
	}
	return sweepCost{c.seconds, checksOf(c), s.working, c.cpu}, err
}

// urlListener is told where a coordinator waits for its workers.
type urlListener func(url string)

var announcement = regexp.MustCompile(`waiting for workers at (\S+)`)

func (heard urlListener) Write(text []byte) (int, error) {
	if match := announcement.FindSubmatch(text); match != nil {
		heard(string(match[1]))
	}
	return len(text), nil
}
