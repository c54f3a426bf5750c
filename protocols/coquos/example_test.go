package coquos_test

import (
	"context"
	"fmt"
	"log"

	"github.com/throng-emu/throng/bench"
	"github.com/throng-emu/throng/emu"
)

// With one keyword every announcement matches every query, so every source
// hears of some.
func Example() {
	s := bench.Default()
	s.Clock = emu.Virtual
	s.Protocol, s.Peers, s.Connect = "coquos", 100, true
	s.Keywords, s.Queries, s.Announcements = 1, 10, 20
	r, err := bench.Run(context.Background(), s, bench.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Queries.Succeeded, "of", r.Queries.Issued, "standing queries were notified")
	// Output: 10 of 10 standing queries were notified
}
