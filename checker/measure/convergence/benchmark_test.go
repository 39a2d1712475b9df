package convergence

import (
	"testing"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker/measure"
	"github.com/loopfree/loopfree/corpus"
)

func BenchmarkAbilene(b *testing.B) {
	named, _ := corpus.FindTopology("abilene")
	abilene, err := named.Build()
	if err != nil {
		b.Fatal(err)
	}
	protocols, _ := measure.ParseProtocols("rstp,cstp,updown,hurp,tre+,amstp")
	for b.Loop() {
		if _, err := Run(b.Context(), Job{Topology: abilene, Catalogue: algorithms.All(), Protocols: protocols, Seed: 1}); err != nil {
			b.Fatal(err)
		}
	}
}
