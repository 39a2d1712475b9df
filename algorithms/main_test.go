package algorithms_test

import (
	"testing"

	"github.com/loopfree/loopfree/internal/testheap"
)

func TestMain(m *testing.M) {
	testheap.CollectLessOften()
	m.Run()
}
