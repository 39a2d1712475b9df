//go:build !unix

package device

import (
	"os"
	"syscall"
)

func inGroupOf(int) *syscall.SysProcAttr { return nil }

func killGroup(leader *os.Process) { _ = leader.Kill() } // It may have ended.
