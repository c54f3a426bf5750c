package dq_test

import (
	"context"
	"fmt"
	"log"

	"github.com/throng-emu/throng/bench"
	"github.com/throng-emu/throng/emu"
)

// A source that wants five results stops long before a flood does.
func Example() {
	s := bench.Default()
	s.Clock = emu.Virtual
	s.Replication, s.Want, s.Queries = 0.1, 5, 10
	for _, s.Protocol = range []string{"dq:ttl=2", "flood"} {
		r, err := bench.Run(context.Background(), s, bench.Options{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %d of 10 succeed, for %.0f messages each\n", s.Protocol, r.Queries.Succeeded, r.Queries.Messages.Mean)
	}
	// Output:
	// dq:ttl=2: 10 of 10 succeed, for 69 messages each
	// flood: 10 of 10 succeed, for 8985 messages each
}
