//go:build unix

package device

import (
	"os"
	"syscall"
)

// inGroupOf puts a child in a process's group, or for 0 in one of its own. So Ctrl-C does not reach it.
func inGroupOf(leader int) *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pgid: leader}
}

func killGroup(leader *os.Process) { _ = syscall.Kill(-leader.Pid, syscall.SIGKILL) } // It may be empty.
