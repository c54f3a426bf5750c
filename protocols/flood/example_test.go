package flood_test

import (
	"context"
	"fmt"
	"log"

	"github.com/throng-emu/throng/bench"
	"github.com/throng-emu/throng/emu"
)

// On a ring, a flood goes as many hops each way as its TTL.
func Example() {
	s := bench.Default()
	s.Clock = emu.Virtual
	s.Protocol, s.Topology, s.Peers = "flood:ttl=3", "ring", 100
	r, err := bench.Run(context.Background(), s, bench.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Queries.Reached.Mean, "peers reached by", r.Queries.Messages.Mean, "messages")
	// Output: 6 peers reached by 6 messages
}
