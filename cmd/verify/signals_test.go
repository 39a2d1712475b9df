//go:build unix

package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestTheFirstSignalEndsAWaitForInput(t *testing.T) {
	t.Parallel()
	for _, line := range []string{
		"check rstp PIPE", "topology PIPE", "replay PIPE", "certify PIPE", "claims --file PIPE", "check rstp line:2 --baseline PIPE",
		"sweep rstp --bridges 2 --serve 0 --token-file PIPE",
	} {
		pipe := filepath.Join(t.TempDir(), "pipe")
		must(t, syscall.Mkfifo(pipe, 0o600))
		p := start(t, strings.Replace(line, "PIPE", pipe, 1))
		writer, err := os.OpenFile(pipe, os.O_WRONLY, 0) // It returns once the process has the other end.
		must(t, errors.Join(err, p.cmd.Process.Signal(syscall.SIGTERM)))
		p.wantExit(3, "interrupted")
		must(t, writer.Close())
	}
}

func TestAClosedStdoutCostsNoFile(t *testing.T) {
	t.Parallel()
	reader, writer, err := os.Pipe()
	must(t, errors.Join(err, reader.Close()))
	page := filepath.Join(t.TempDir(), "page.html")
	cmd := exec.Command(os.Args[0], "check", "rstp", "line:2", "--html", page)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), "LOOPFREE_TEST_AS_VERIFY=1"), writer, writer
	must(t, errors.Join(cmd.Run(), writer.Close(), os.Remove(page)))
}

func TestAKilledCoordinatorLeavesNoFolder(t *testing.T) {
	t.Parallel()
	temporary := t.TempDir()
	coordinator := start(t, quickSweep+" --serve 0", "TMPDIR="+temporary)
	hung(t, "worker --workers 1 "+coordinator.url())
	coordinator.kill()
	if left, err := os.ReadDir(temporary); len(left) > 0 || err != nil {
		t.Errorf("it left %v (%v)", left, err)
	}
}
