//go:build linux

package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math/big"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/dustin/go-humanize"
)

// bench has a scratch folder, and in it verify and the example's command, which adds rip to that.
type bench struct{ scratch, verify, verifyRIP string }

// cost is what one whole process took.
type cost struct {
	seconds   float64
	cpu       time.Duration
	peakBytes int64
	output    []byte
}

func (c cost) time() string { return fmt.Sprintf("%.2f s", c.seconds) }

func (c cost) String() string { return fmt.Sprintf("%s, %d MB", c.time(), c.peakBytes/1e6) }

// timed runs a command. The cost is filled in even if it exits with an error.
func timed(folder string, command ...string) (cost, error) {
	return timedWithListener(io.Discard, folder, command...)
}

// timedWithListener is timed, and also copies the command's stderr to a listener.
func timedWithListener(listener io.Writer, folder string, command ...string) (c cost, err error) {
	cmd := exec.Command(command[0], command[1:]...)
	var stderr bytes.Buffer
	cmd.Dir, cmd.Stderr = folder, io.MultiWriter(&stderr, listener)
	began := time.Now()
	c.output, err = cmd.Output()
	c.seconds = time.Since(began).Seconds()
	if cmd.ProcessState != nil {
		c.peakBytes = cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss << 10
		c.cpu = cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	}
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, &stderr)
	}
	return c, err
}

// repeats is how often a run is made to get a median.
const repeats = 3

// medians makes some runs in turn, several times over, so that a drift in the machine's speed meets them all.
// It returns the median by time of each.
func medians(runs ...func() (cost, error)) (middle []cost, err error) {
	costs := make([][repeats]cost, len(runs))
	for repeat := range repeats {
		for i, run := range runs {
			costs[i][repeat], err = run()
			if err != nil {
				return nil, err
			}
			costs[i][repeat].output = nil // The peak memory of a child starts at its parent's.
		}
	}
	for _, all := range costs {
		slices.SortFunc(all[:], func(a, b cost) int { return cmp.Compare(a.seconds, b.seconds) })
		middle = append(middle, all[repeats/2])
	}
	return middle, nil
}

// checked is one run of "verify check".
type checked struct {
	cost
	verdict string
	states  *big.Int
	// races is that of the first property.
	races string
}

func (b bench) check(arguments string) (checked, error) {
	program := b.verify
	if strings.HasPrefix(arguments, "rip ") {
		program = b.verifyRIP
	}
	c, runErr := timed(".", append([]string{program, "check", "--json"}, strings.Fields(arguments)...)...)
	var result struct {
		Verdict, States string
		Properties      []struct{ Races string }
	}
	if err := json.Unmarshal(c.output, &result); err != nil {
		return checked{}, fmt.Errorf("%w: %w", err, runErr)
	}
	states, _ := new(big.Int).SetString(result.States, 10)
	return checked{c, result.Verdict, states, result.Properties[0].Races}, nil
}

func (c checked) decided() bool { return c.verdict != "unknown" }

func (c checked) count() string { return humanize.BigComma(new(big.Int).Set(c.states)) }
