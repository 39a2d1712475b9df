package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/loopfree/loopfree/cmd/verify/cli"
	"github.com/loopfree/loopfree/internal/testheap"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
)

// TestMain makes the test binary a verify with one more property, when a test starts it as one.
func TestMain(m *testing.M) {
	if os.Getenv("LOOPFREE_TEST_AS_VERIFY") != "" {
		testheap.CollectLessOften()
		cli.Main(cli.Extras{Properties: []invariants.Property{{Name: "trap", Check: trap}}})
	}
	os.Exit(m.Run())
}

// trap always holds. On the ring of 4, which has one job, it does what LOOPFREE_TEST_TRAP says: the
// process dies, or touches that file and hangs.
func trap(s *network.Snapshot) *invariants.Violation {
	isRing := len(s.Bridges) == 4
	for _, bridge := range s.Bridges {
		isRing = isRing && len(bridge.Ports) == 2
	}
	switch action := os.Getenv("LOOPFREE_TEST_TRAP"); {
	case !isRing || action == "":
	case action == "die":
		os.Exit(137)
	default:
		_ = os.WriteFile(action, nil, 0o644)
		select {}
	}
	return nil
}

// process is a running verify.
type process struct {
	t      *testing.T
	cmd    *exec.Cmd
	stdout bytes.Buffer
	stderr string // a file's path, so that it can be read meanwhile
	ended  chan struct{}
}

func start(t *testing.T, line string, environment ...string) *process {
	t.Helper()
	return startCommand(t, exec.Command(os.Args[0], strings.Fields(line)...), environment...)
}

func startCommand(t *testing.T, cmd *exec.Cmd, environment ...string) *process {
	t.Helper()
	scratch := t.TempDir()
	p := &process{t: t, cmd: cmd, stderr: filepath.Join(scratch, "stderr"), ended: make(chan struct{})}
	stderr, err := os.Create(p.stderr)
	must(t, err)
	cmd.Env = append(append(os.Environ(), "LOOPFREE_TEST_AS_VERIFY=1", "LOOPFREE_TOKEN=", "GITHUB_ACTIONS=", "TMPDIR="+scratch), environment...)
	cmd.Stdout, cmd.Stderr = &p.stdout, stderr
	must(t, errors.Join(cmd.Start(), stderr.Close()))
	go func() { _ = cmd.Wait(); close(p.ended) }()
	t.Cleanup(func() {
		if p.kill(); t.Failed() {
			t.Logf("%s said:\n%s", cmd.Args[1:], p.said())
		}
	})
	return p
}

func (p *process) kill() {
	_ = p.cmd.Process.Kill()
	<-p.ended
}

func (p *process) said() string {
	text, _ := os.ReadFile(p.stderr)
	return string(text)
}

func (p *process) hasEnded() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

func (p *process) wantExit(code int, saying string) {
	p.t.Helper()
	until(p.t, "the process ends", p.hasEnded)
	if got := p.cmd.ProcessState.ExitCode(); got != code || !strings.Contains(p.said()+p.stdout.String(), saying) {
		p.t.Fatalf("want exit %d and %q, got %d and\n%s", code, saying, got, &p.stdout)
	}
}

// result is the JSON report without the time and the jobs.
func (p *process) result(code int) string {
	p.t.Helper()
	p.wantExit(code, "")
	var report map[string]any
	must(p.t, json.Unmarshal(p.stdout.Bytes(), &report))
	delete(report, "seconds")
	delete(report, "jobs")
	text, err := json.Marshal(report)
	must(p.t, err)
	return string(text)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func until(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(90 * time.Second); !happened(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}
