package fase_test

import (
	"context"
	"fmt"
	"log"

	"github.com/throng-emu/throng/bench"
	"github.com/throng-emu/throng/emu"
)

// Pointers lead walkers to an item that one peer has.
func Example() {
	s := bench.Default()
	s.Clock = emu.Virtual
	s.Peers, s.Connect, s.Content = 200, true, "single:items=20"
	for _, s.Protocol = range []string{"fase", "fase-plus"} {
		r, err := bench.Run(context.Background(), s, bench.Options{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(s.Protocol, "finds", r.Queries.Succeeded, "of", r.Queries.Issued)
	}
	// Output:
	// fase finds 40 of 40
	// fase-plus finds 40 of 40
}
