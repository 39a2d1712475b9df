//go:build linux && cgo && !race

package onearena

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestOnlyALimitOnAddressesRestarts(t *testing.T) {
	if os.Getenv("REPORT_ARENAS") != "" {
		fmt.Printf("arenas=%q\n", os.Getenv("MALLOC_ARENA_MAX"))
		return
	}
	for prelude, want := range map[string]string{
		"ulimit -d 4000000":                            `arenas=""`,
		"ulimit -v 4000000":                            `arenas="1"`,
		"ulimit -v 4000000; export MALLOC_ARENA_MAX=2": `arenas="2"`,
	} {
		cmd := exec.CommandContext(t.Context(), "/bin/sh", "-c", prelude+`; exec "$0" -test.run=`+t.Name(), os.Args[0])
		cmd.Env = []string{"REPORT_ARENAS=1"}
		if out, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(out), want) {
			t.Errorf("%s: got %s (%v), want %s", prelude, out, err, want)
		}
	}
}
