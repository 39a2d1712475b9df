package certificate

import (
	"os"
	"testing"

	"github.com/loopfree/loopfree/internal/system"
)

// The check of a certificate of ranks is the sum of "converge" and "check".
func BenchmarkRanksOfAThousandBridges(b *testing.B) {
	const path = "../../../shared/topologies/brite/brite-as.brite"
	if _, err := os.Stat(path); err != nil {
		b.Skip("there is no ../shared beside the checkout")
	}
	setup := setUp("hurp", path, system.Scenario{Queue: 2})
	var n *converged
	b.Run("converge", func(b *testing.B) {
		for b.Loop() {
			n = converge(b.Context(), setup)
		}
	})
	if n == nil {
		return
	}
	n.ctx = b.Context()
	c := must(OfConverged(b.Context(), setup, n.Snapshot))
	b.Run("check", func(b *testing.B) {
		for b.Loop() {
			c.checkRanks(n, new(Report))
		}
		b.ReportMetric(float64(len(must(c.Encode()))), "file-bytes")
	})
}
