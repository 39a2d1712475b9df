package fleet

import (
	"flag"
	"testing"
)

// These tests mostly wait, so more of them can run at once than there are cores. The -parallel flag still overrides that.
func TestMain(m *testing.M) {
	if err := flag.Set("test.parallel", "8"); err != nil {
		panic(err)
	}
	m.Run()
}
