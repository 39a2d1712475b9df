package openvswitch

import "syscall"

// endWithParent has the kernel end a daemon if the test dies without cleaning up, as on a timeout.
func endWithParent() *syscall.SysProcAttr { return &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} }
