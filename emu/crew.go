package emu

import (
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/throng-emu/throng/emu/internal/oncore"
)

// A crew dispatches all the shards at once: the first on the caller's goroutine,
// and each of the others on one of its own.
type crew[M Message] struct {
	first    *shard[M]
	horizons []chan time.Duration
	finished oncore.Receiver[struct{}]
	members  errgroup.Group
}

func newCrew[M Message](shards []*shard[M]) *crew[M] {
	finished := make(chan struct{}, len(shards))
	c := &crew[M]{first: shards[0], finished: oncore.Receiver[struct{}]{C: finished}}
	for _, s := range shards[1:] {
		horizons := make(chan time.Duration, 1)
		c.horizons = append(c.horizons, horizons)
		c.members.Go(func() error {
			orders := oncore.Receiver[time.Duration]{C: horizons}
			for horizon, open := orders.Receive(); open; horizon, open = orders.Receive() {
				s.dispatch(horizon)
				s.yielder.Yield() // polling must not keep its peers from the core
				finished <- struct{}{}
			}
			return nil
		})
	}
	return c
}

func (c *crew[M]) dispatch(horizon time.Duration) {
	for _, horizons := range c.horizons {
		horizons <- horizon
	}
	c.first.dispatch(horizon)
	c.first.yielder.Yield()
	for range c.horizons {
		c.finished.Receive()
	}
}

func (c *crew[M]) dismiss() {
	for _, horizons := range c.horizons {
		close(horizons)
	}
	_ = c.members.Wait() // they return no error
}
