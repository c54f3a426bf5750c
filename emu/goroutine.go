package emu

import (
	"time"

	"github.com/throng-emu/throng/emu/internal/prefetch"
	"github.com/throng-emu/throng/internal/race"
)

// A home is where to find one peer's goroutine.
type home[M Message] struct {
	inbox chan event[M]
	// These addresses are only ever prefetched.
	goroutine uintptr
	stack     count
}

// prefetch starts loading what it takes to wake the peer.
func (h *home[M]) prefetch(recording bool) {
	prefetch.Lines(prefetch.OfChan(h.inbox), 2)
	prefetch.Lines(h.goroutine, 7)
	prefetch.Lines(uintptr(h.stack.load())-7*prefetch.LineSize, 9) // the frames of its parked receive
	if recording {
		prefetch.Lines(uintptr(h.stack.load())-10*prefetch.LineSize, 3) // posting its step calls deeper
	}
}

// live is a peer's goroutine: it blocks on its inbox until that is closed.
func (w *wallClock[M]) live(s *shard[M], h *home[M]) {
	var ev event[M]
	var stack uintptr
	inbox := h.inbox
	closed := false
	defer func() {
		if !closed {
			w.die(s, inbox, w.net.panicked(&ev, recover()))
		}
		w.living.Done()
	}()
	h.goroutine = prefetch.OfGoroutine()
	w.born.Done()
	for {
		if here := prefetch.Of(&ev); here != stack { // a stack moves when it grows
			stack = here
			h.stack.store(int64(here))
		}
		var open bool
		race.Hide()
		ev, open = <-inbox
		race.Show()
		if closed = !open; closed {
			return
		}
		c := w.borrow(s)
		c.handle(&ev, w.arrival(s, ev.Due))
		if w.net.recorder != nil {
			c.record(&ev)
		}
		w.hand(s, c, 1)
	}
}

// arrival records how late an event is, and returns the time that its handler counts from.
func (w *wallClock[M]) arrival(s *shard[M], due time.Duration) time.Duration {
	ceiling := time.Duration(s.ceiling.load())
	if w.running.load() == 0 {
		return due
	}
	now := ceiling
	if w.paced {
		now = w.pacer.now()
	}
	if w.hold {
		w.net.lateness.Record(s.index, int64(max(min(now, ceiling)-due, 0)))
		return due
	}
	w.net.lateness.Record(s.index, int64(max(now-due, 0)))
	return max(now, due)
}

// die reports a handler's panic, and then empties the inbox so that nobody waits for it.
func (w *wallClock[M]) die(s *shard[M], inbox chan event[M], report journal) {
	for open := true; open; _, open = <-inbox {
		c := w.borrow(s)
		c.absorb(&report)
		report.reset()
		w.hand(s, c, 1)
	}
}

// borrow returns an empty call. A race build shares none, for a pool would order its users.
func (w *wallClock[M]) borrow(s *shard[M]) *call[M] {
	var c *call[M]
	if !race.Enabled {
		c, _ = w.calls.Get().(*call[M])
	}
	if c == nil {
		c = w.net.newCall()
	}
	c.shard, c.ledger = s.index, &w.net.ledgers[s.index]
	return c
}

// hand posts a borrowed call, which stands for so many handled events.
func (w *wallClock[M]) hand(s *shard[M], c *call[M], events int64) {
	s.outbox.post(c, events)
	if !race.Enabled {
		c.reset()
		w.calls.Put(c)
	}
}
