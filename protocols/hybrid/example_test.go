package hybrid_test

import (
	"context"
	"fmt"
	"log"

	"github.com/throng-emu/throng/bench"
	"github.com/throng-emu/throng/emu"
)

// Peers search through the links in their caches, and not those of the graph.
func Example() {
	s := bench.Default()
	s.Clock = emu.Virtual
	s.Peers, s.Replication = 100, 0.3
	for _, s.Protocol = range []string{"hybrid", "guess"} {
		r, err := bench.Run(context.Background(), s, bench.Options{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(s.Protocol, "answers most queries:", r.Queries.SuccessRate > 0.5)
	}
	// Output:
	// hybrid answers most queries: true
	// guess answers most queries: true
}
