package sqr_test

import (
	"context"
	"fmt"
	"log"

	"github.com/throng-emu/throng/bench"
	"github.com/throng-emu/throng/emu"
)

// One walker follows the filters to an item that one peer has.
func Example() {
	s := bench.Default()
	s.Clock = emu.Virtual
	s.Protocol, s.Content = "sqr:rounds=3", "single:items=20"
	s.Peers, s.Connect = 100, true
	r, err := bench.Run(context.Background(), s, bench.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Queries.Succeeded, "of", r.Queries.Issued, "found")
	// Output: 40 of 40 found
}
