package walk_test

import (
	"context"
	"fmt"
	"log"

	"github.com/throng-emu/throng/bench"
	"github.com/throng-emu/throng/emu"
)

// With nothing to find, every walker uses up its TTL.
func Example() {
	s := bench.Default()
	s.Clock = emu.Virtual
	s.Protocol, s.Peers, s.Connect, s.Replication = "walk:walkers=4,ttl=10", 100, true, 0
	r, err := bench.Run(context.Background(), s, bench.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Queries.Messages.Mean, "messages for each query")
	// Output: 40 messages for each query
}
