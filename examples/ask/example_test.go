package ask

import (
	"context"
	"fmt"
	"log"

	"github.com/throng-emu/throng/bench"
	"github.com/throng-emu/throng/emu"
)

// Where every peer has the item, the first neighbour asked answers.
func Example() {
	s := bench.Default()
	s.Clock = emu.Virtual
	s.Protocol, s.Topology, s.Peers, s.Replication = "ask", "ring", 10, 1
	s.Delay = "20ms"
	r, err := bench.Run(context.Background(), s, bench.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Queries.Succeeded, "of", r.Queries.Issued, "found, in", r.Queries.Latency.Mean, "ms")
	// Output: 40 of 40 found, in 40 ms
}
