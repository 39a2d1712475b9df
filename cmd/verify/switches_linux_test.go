package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

// processesIn returns, by name, the ids of those that work in a folder or below it.
func processesIn(folder string) map[string]int {
	found := map[string]int{}
	links, _ := filepath.Glob("/proc/[0-9]*/cwd")
	for _, link := range links {
		if target, _ := os.Readlink(link); strings.HasPrefix(target, folder+"/") {
			name, _ := os.ReadFile(filepath.Join(filepath.Dir(link), "comm"))
			found[strings.TrimSpace(string(name))], _ = strconv.Atoi(filepath.Base(filepath.Dir(link)))
		}
	}
	return found
}

func TestOpenVSwitchIsGoneWhateverEndsTheRun(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("ovsdb-tool"); err != nil {
		t.Skip("missing program: ovs-vswitchd")
	}
	for name, end := range map[string]func(p *process, daemons map[string]int){
		"an interrupt": func(p *process, _ map[string]int) {
			must(p.t, p.cmd.Process.Signal(os.Interrupt))
			p.wantExit(3, "interrupted")
		},
		"a kill": func(p *process, _ map[string]int) { p.kill() },
		"the switch's death": func(p *process, daemons map[string]int) {
			must(p.t, syscall.Kill(daemons["ovs-vswitchd"], syscall.SIGKILL))
			p.wantExit(4, "last request: ")
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			temporary := t.TempDir()
			p := start(t, "fuzz rstp ring:4 --on ovs --timeout 0", "TMPDIR="+temporary)
			until(t, "a BPDU is sent", func() bool {
				captures, _ := filepath.Glob(temporary + "/*/b3p2.pcap")
				info, err := os.Stat(strings.Join(captures, ""))
				return err == nil && info.Size() > 100
			})
			end(p, processesIn(temporary))
			until(t, "no process or file is left", func() bool {
				left, _ := os.ReadDir(temporary)
				return len(left)+len(processesIn(temporary)) == 0
			})
		})
	}
}

func TestAMissingOpenVSwitchIsNamed(t *testing.T) {
	t.Parallel()
	start(t, "fuzz rstp ring:4 --on ovs", "PATH="+t.TempDir()).wantExit(3, "install the package openvswitch-switch")
}
