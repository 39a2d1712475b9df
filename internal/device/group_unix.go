//go:build unix

package device

import (
	"os"
	"syscall"
)

// ownGroup keeps Ctrl-C from a child, which is ended in good order instead.
func ownGroup() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }

func killGroup(leader *os.Process) { _ = syscall.Kill(-leader.Pid, syscall.SIGKILL) } // It may be empty.
