package chord_test

import (
	"context"
	"fmt"
	"log"

	"github.com/throng-emu/throng/bench"
	"github.com/throng-emu/throng/emu"
)

// On an even ring of 64, a peer has log2 64 distinct fingers.
func Example() {
	s := bench.Default()
	s.Clock = emu.Virtual
	s.Protocol, s.Overlay, s.Peers = "flood:ttl=1", "chord:placement=even", 64
	r, err := bench.Run(context.Background(), s, bench.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Queries.Reached.Mean, "neighbours")
	// Output: 6 neighbours
}
