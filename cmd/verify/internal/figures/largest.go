//go:build linux

package main

import (
	"fmt"
	"runtime"
	"strings"

	"golang.org/x/sync/errgroup"
)

// family is networks of one shape, smallest first.
type family struct {
	name    string
	sizes   []int
	network func(size int) (source string, bridges int)
}

var families = []family{
	{"Ladders", []int{3, 4, 6, 10, 16, 32}, func(rungs int) (string, int) { return fmt.Sprint("mesh:2x", rungs), 2 * rungs }},
	{"Grids", []int{3, 4, 6, 8}, func(side int) (string, int) { return fmt.Sprintf("mesh:%dx%[1]d", side), side * side }},
	{"Campuses", []int{1, 2, 3, 4}, campus},
}

// campus has two core bridges. Each block has two linked bridges on both of those, and four access
// bridges on both of its own.
func campus(blocks int) (links string, bridges int) {
	const perBlock = 6
	list := []string{"0-1"}
	for bridges = 2; blocks > 0; bridges, blocks = bridges+perBlock, blocks-1 {
		list = append(list, fmt.Sprintf("%d-%d", bridges, bridges+1))
		for i := range perBlock {
			above := bridges
			if i < 2 {
				above = 0
			}
			list = append(list, fmt.Sprintf("%d-%d", above, bridges+i), fmt.Sprintf("%d-%d", above+1, bridges+i))
		}
	}
	return strings.Join(list, ","), bridges
}

// largest finds how large a network of each family each protocol is decided on in a minute. Each
// search has one core, and they run side by side.
func (b bench) largest() error {
	protocols := []string{"rstp", "cstp", "updown", "hurp", "tre+", "amstp"}
	cells := make([]string, len(protocols)*len(families))
	var group errgroup.Group
	group.SetLimit(runtime.NumCPU())
	for i := range cells {
		group.Go(func() (err error) {
			cells[i], err = b.largestOf(protocols[i/len(families)], families[i%len(families)])
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	titles := []string{"Protocol"}
	for _, f := range families {
		titles = append(titles, f.name)
	}
	printHeader(titles...)
	for i, protocol := range protocols {
		printRow(append([]string{"`" + protocol + "`"}, cells[i*len(families):][:len(families)]...)...)
	}
	return nil
}

func (b bench) largestOf(protocol string, f family) (string, error) {
	best := "none"
	for _, size := range f.sizes {
		source, bridges := f.network(size)
		c, err := b.check(protocol + " " + source + " --property loop-free --workers 1 --timeout 1m --memory 8GB")
		if err != nil || !c.decided() {
			return best, err
		}
		best = fmt.Sprintf("%d: %s in %s", bridges, c.verdict, c.time())
		if c.races != "" {
			best += ", " + c.races
		}
	}
	return best, nil
}
