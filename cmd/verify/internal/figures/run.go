//go:build linux

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math/big"
	"os/exec"
	"strings"
	"syscall"
	"time"

	"github.com/dustin/go-humanize"
)

type bench struct{ scratch, verify string }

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

// checked is one run of "verify check".
type checked struct {
	cost
	verdict string
	states  *big.Int
	// races is that of the first property.
	races string
}

func (b bench) check(arguments string) (checked, error) {
	c, runErr := timed(".", append([]string{b.verify, "check", "--json"}, strings.Fields(arguments)...)...)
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
