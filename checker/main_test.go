package checker_test

import (
	"os"
	"testing"

	"github.com/loopfree/loopfree/internal/testheap"
)

// ownProcess is set in the environment of a test that has a process to itself, to measure its memory.
const ownProcess = "LOOPFREE_TEST_OWN_PROCESS"

func TestMain(m *testing.M) {
	if os.Getenv(ownProcess) == "" {
		testheap.CollectLessOften()
	}
	m.Run()
}
