package hyparview_test

import (
	"context"
	"fmt"
	"log"

	"github.com/throng-emu/throng/bench"
	"github.com/throng-emu/throng/emu"
)

// The overlay joins up peers that start with no links at all.
func Example() {
	s := bench.Default()
	s.Clock = emu.Virtual
	s.Protocol, s.Overlay = "flood:ttl=0", "hyparview"
	s.Topology, s.Peers = "random:degree=0", 100
	r, err := bench.Run(context.Background(), s, bench.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("a flood reaches", r.Queries.Reached.Min, "other peers")
	// Output: a flood reaches 99 other peers
}
