package rejoin_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/throng-emu/throng/bench"
	"github.com/throng-emu/throng/emu"
)

// Peers that come back ask others for new links.
func Example() {
	s := bench.Default()
	s.Clock = emu.Virtual
	s.Overlay, s.Churn, s.Peers = "rejoin", "exponential:mean=10s", 50
	s.Duration, s.Rate = time.Minute, 1
	r, err := bench.Run(context.Background(), s, bench.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("new links were made:", r.Messages.ByKind["rejoin_linked"].Sent > 0)
	// Output: new links were made: true
}
