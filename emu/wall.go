package emu

import (
	"context"
	"runtime"
	"sync"
	"time"

	"github.com/throng-emu/throng/emu/internal/oncore"
	"github.com/throng-emu/throng/internal/host"
	"github.com/throng-emu/throng/internal/race"
)

// A wallClock runs each peer as a goroutine, and works in turns. In each it
// collects what the peers did, waits for the next event to come due, and has
// the shards feed all that is due to the inboxes. Under hold it then waits
// until that is handled.
type wallClock[M Message] struct {
	net    *Network[M]
	homes  []home[M]
	shards []*shard[M]
	layout *layout
	calls  sync.Pool
	pacer  pacer
	// paced is false when the clock pays no heed to real time: hold at full speed.
	hold, paced bool
	// span is the most emulated time that one turn covers under hold.
	span    time.Duration
	running count // 1 once the peers have started, which takes no emulated time
	_       [64]byte

	born, living sync.WaitGroup
	idle         chan struct{}
	sleep        *time.Timer
	crew         *crew[M]
	journal      journal
	scratch      event[M]
}

func (n *Network[M]) runWall(ctx context.Context, left func(*event[M])) {
	w := newWallClock(n)
	defer w.close()
	w.spawn()
	n.began, n.goroutines = time.Now(), runtime.NumGoroutine()
	w.run(ctx)
	n.ended, n.goroutines = time.Now(), max(n.goroutines, runtime.NumGoroutine())
	for _, s := range w.shards {
		s.each(left)
	}
}

func newWallClock[M Message](n *Network[M]) *wallClock[M] {
	shards := len(n.ledgers)
	w := &wallClock[M]{
		net:    n,
		layout: newLayout(n.places, shards),
		hold:   n.config.Overload == Hold,
		paced:  n.config.Speed != MaxSpeed || n.config.Overload == Slip,
		span:   turnSpan(&n.config),
		idle:   make(chan struct{}, 1),
		sleep:  time.NewTimer(never),
	}
	w.pacer.origin, w.pacer.rate = time.Now(), n.config.Speed
	if n.config.Speed == MaxSpeed {
		w.pacer.rate = 1
	}
	for i := range shards {
		s := &shard[M]{wall: w, index: i, yielder: oncore.NewYielder(), collected: newBundle[M](shards), backlogs: map[ID][]event[M]{}}
		s.outbox = outbox[M]{filling: newBundle[M](shards), idle: w.idle, layout: w.layout}
		w.shards = append(w.shards, s)
	}
	w.crew = newCrew(w.shards)
	return w
}

// largeFrom is the peers that outgrow the TLB, and take the garbage collector milliseconds to scan.
const largeFrom = 5000

func (w *wallClock[M]) spawn() {
	n := w.net
	w.homes = make([]home[M], n.places)
	w.born.Add(n.places)
	w.living.Add(n.places)
	for i := range n.peers {
		w.homes[i].inbox = make(chan event[M], n.config.Inbox)
		go w.live(w.shards[w.layout.shardOf(ID(i))], &w.homes[i])
	}
	w.born.Wait()
	if n.places >= largeFrom && !race.Enabled {
		host.UseHugePages()
	}
}

func (w *wallClock[M]) close() {
	w.crew.dismiss()
	for i := range w.homes {
		close(w.homes[i].inbox)
	}
	w.living.Wait()
}

func (w *wallClock[M]) push(ev *event[M]) {
	w.shards[w.layout.shardOf(w.net.Place(ev.Value.to))].calendar.Push(ev)
}

func (w *wallClock[M]) run(ctx context.Context) {
	n := w.net
	push := w.push
	boot(&n.Controller, push)
	w.dispatch(0)
	w.awaitIdle()
	if !w.hold && n.places >= largeFrom {
		runtime.GC() // or the garbage of set-up brings on a collection that makes events late
	}
	w.pacer.skip(w.pacer.wall())
	w.running.store(1)
	for {
		busy := w.collect()
		if n.over() || n.interrupted(ctx) {
			break
		}
		release(&n.Controller, push, &w.scratch)
		horizon := w.advance(ctx, w.next(), busy)
		n.ring(horizon)
		if n.stopped {
			break
		}
		release(&n.Controller, push, &w.scratch)
		w.dispatch(horizon)
		if w.hold {
			w.awaitIdle()
		}
	}
	// Under slip, inboxes may still hold events. File what is collected, and let the peers finish.
	for _, s := range w.shards {
		s.takeIn()
	}
	w.awaitIdle()
	w.collect()
	n.reached.store(max(n.reached.load(), int64(n.now)))
}

// collect settles what the peers did, and reports whether any still has events to handle.
func (w *wallClock[M]) collect() (busy bool) {
	for _, s := range w.shards {
		s.collected.count, s.collected.earliest = 0, never
		var handled int64
		s.collected, handled = s.outbox.collect(s.collected)
		busy = busy || handled < s.fed || len(s.blocked) > 0
		w.journal.absorb(&s.collected.journal)
		s.collected.reset()
	}
	w.net.settle(&w.journal)
	return busy
}

// next is the due time of the oldest event or alarm that has not been fed.
func (w *wallClock[M]) next() time.Duration {
	next := w.net.alarms.Next()
	for _, s := range w.shards {
		next = min(next, s.calendar.Next(), s.collected.earliest)
	}
	return next
}

// advance waits for next to come due, and returns how far this turn may go.
func (w *wallClock[M]) advance(ctx context.Context, next time.Duration, busy bool) time.Duration {
	n := w.net
	if !w.hold {
		return w.advanceSlipping(ctx, next, busy)
	}
	if n.watch(next); n.stopped {
		return 0
	}
	bound := later(next, w.span)
	if !w.paced {
		return bound
	}
	w.pause(ctx, w.pacer.until(next), nil)
	if behind := -w.pacer.until(bound) - catchUp; behind > 0 {
		w.pacer.skip(behind)
		n.held.add(int64(behind))
	}
	return min(w.pacer.now(), bound)
}

func (w *wallClock[M]) advanceSlipping(ctx context.Context, next time.Duration, busy bool) time.Duration {
	n := w.net
	wait := w.pacer.until(next)
	switch {
	case busy:
		// A handler that is still running may make an event that is due sooner.
		w.pause(ctx, min(wait, 250*time.Microsecond), w.signalIdle())
	case next >= endOfTime:
		n.watch(next)
	case n.config.Speed == MaxSpeed:
		w.pacer.skip(-max(wait, 0))
	default:
		w.pause(ctx, wait, nil)
	}
	now := w.pacer.now()
	n.watch(now)
	return now
}

func (w *wallClock[M]) pause(ctx context.Context, d time.Duration, wake <-chan struct{}) {
	if d <= 0 {
		return
	}
	w.sleep.Reset(d)
	select {
	case <-w.sleep.C:
	case <-wake:
	case <-ctx.Done():
	}
}

// shareFrom is the events in one shard that repay a turn on all cores. A paced
// clock sleeps between turns, and waiting for other cores to wake makes it late.
func (w *wallClock[M]) shareFrom() int {
	if w.paced {
		return 512
	}
	return 16
}

func (w *wallClock[M]) dispatch(horizon time.Duration) {
	crowded, shareFrom := false, w.shareFrom()
	for _, s := range w.shards {
		crowded = crowded || s.collected.count >= shareFrom || s.calendar.Crowded(horizon, shareFrom)
	}
	if !crowded || len(w.shards) == 1 {
		for _, s := range w.shards {
			s.dispatch(horizon)
		}
		return
	}
	w.crew.dispatch(horizon)
}

// signalIdle returns a channel that is signalled when a shard's peers have handled all they were fed.
func (w *wallClock[M]) signalIdle() <-chan struct{} {
	idle := true
	for _, s := range w.shards {
		idle = s.outbox.await(s.fed) && idle
	}
	if idle {
		signal(w.idle)
	}
	return w.idle
}

func (w *wallClock[M]) awaitIdle() {
	for _, s := range w.shards {
		for !s.outbox.await(s.fed) {
			<-w.idle
		}
	}
}
