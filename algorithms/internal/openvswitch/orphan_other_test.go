//go:build !linux

package openvswitch

import "syscall"

func endWithParent() *syscall.SysProcAttr { return nil }
