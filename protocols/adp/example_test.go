package adp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/throng-emu/throng/bench"
	"github.com/throng-emu/throng/emu"
)

// Both route by synopses, and differ in who is sent a fresh one.
func Example() {
	s := bench.Default()
	s.Clock = emu.Virtual
	s.Peers, s.Connect = 100, true
	for _, s.Protocol = range []string{"adp", "bf"} {
		r, err := bench.Run(context.Background(), s, bench.Options{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(s.Protocol, "answers most queries:", r.Queries.SuccessRate > 0.5)
	}
	// Output:
	// adp answers most queries: true
	// bf answers most queries: true
}
