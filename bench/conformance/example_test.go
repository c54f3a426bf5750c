package conformance_test

import (
	"context"
	"fmt"
	"log"
	"testing"

	"github.com/throng-emu/throng/bench"
	"github.com/throng-emu/throng/bench/conformance"
	"github.com/throng-emu/throng/emu"
)

// Check needs a test to run in, so this example shows the call, and then tries
// one of the suite's rules by hand: one seed gives one result.
func ExampleCheck() {
	adjust := func(s *bench.Scenario) { s.Peers, s.Replication = 100, 0.2 }
	// In your package, this is func TestConformance.
	_ = func(t *testing.T) { conformance.Check(t, "walk:walkers=4", adjust) }

	s := bench.Default()
	s.Clock = emu.Virtual
	s.Protocol = "walk:walkers=4"
	adjust(&s)
	run := func() bench.Queries {
		r, err := bench.Run(context.Background(), s, bench.Options{})
		if err != nil {
			log.Fatal(err)
		}
		return r.Queries
	}
	first, second := run(), run()
	fmt.Println("repeatable:", first == second)
	// Output: repeatable: true
}
