package dqdht_test

import (
	"context"
	"fmt"
	"log"

	"github.com/throng-emu/throng/bench"
	"github.com/throng-emu/throng/emu"
)

// With nothing to find, a source opens every tree, and each peer is asked once.
func Example() {
	s := bench.Default()
	s.Clock = emu.Virtual
	s.Protocol, s.Peers, s.Replication = "dqdht", 256, 0
	r, err := bench.Run(context.Background(), s, bench.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Queries.Reached.Mean, "peers reached by", r.Queries.Messages.Mean, "messages")
	// Output: 255 peers reached by 255 messages
}
