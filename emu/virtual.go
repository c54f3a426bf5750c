package emu

import (
	"context"
	"time"

	"github.com/throng-emu/throng/emu/internal/calendar"
	"github.com/throng-emu/throng/emu/internal/prefetch"
)

// A virtualClock handles events one at a time: by due time, and ties in the order made.
type virtualClock[M Message] struct {
	net      *Network[M]
	calendar calendar.Calendar[parcel[M]]
	// The day in hand is sorted once. Events made for that same day go in the heap.
	day      []event[M]
	order    calendar.Order
	done     int
	dayEnd   time.Duration
	sameDay  calendar.Heap[parcel[M]]
	call     *call[M]
	scratch  event[M]
	handling *event[M]
}

func (n *Network[M]) runVirtual(ctx context.Context, left func(*event[M])) {
	v := &virtualClock[M]{net: n, dayEnd: -1, call: n.newCall()}
	v.run(ctx)
	for ; v.done < v.order.Len(); v.done++ {
		left(&v.day[v.order.At(v.done)])
	}
	v.sameDay.Each(left)
	v.calendar.Each(left)
}

func (v *virtualClock[M]) run(ctx context.Context) {
	n := v.net
	defer n.catchPanic(&v.handling)
	push := v.push
	boot(&n.Controller, push)
	for turn := 0; !n.over(); turn++ {
		if turn%256 == 0 && n.interrupted(ctx) {
			return
		}
		if len(n.injected) > 0 {
			release(&n.Controller, push, &v.scratch)
		}
		if ev := v.next(); ev != nil {
			v.handle(ev)
		}
	}
}

// catchPanic, deferred, turns a panic into the run's error if an event was being handled.
func (n *Network[M]) catchPanic(handling **event[M]) {
	if *handling != nil {
		report := n.panicked(*handling, recover())
		n.settle(&report)
	}
}

func (v *virtualClock[M]) push(ev *event[M]) {
	if ev.Due <= v.dayEnd {
		v.sameDay.Push(*ev)
	} else {
		v.calendar.Push(ev)
	}
}

// next returns the next event, or nil if it rang an alarm or turned a day instead.
func (v *virtualClock[M]) next() *event[M] {
	n := v.net
	due, sorted := v.sameDay.Next(), false
	if v.done < v.order.Len() && v.day[v.order.At(v.done)].Due <= due {
		due, sorted = v.day[v.order.At(v.done)].Due, true
	}
	inHand := due != never
	if !inHand {
		due = v.calendar.Next()
	}
	alarm := n.alarms.Next()
	if n.watch(min(due, alarm)); n.stopped {
		return nil
	}
	switch {
	case alarm <= due:
		n.ring(alarm)
		return nil
	case !inHand:
		v.turnDay(due)
		return nil
	case sorted:
		v.prefetch()
		v.done++
		return &v.day[v.order.At(v.done-1)]
	default:
		v.scratch = v.sameDay.Pop()
		return &v.scratch
	}
}

func (v *virtualClock[M]) turnDay(first time.Duration) {
	v.dayEnd = calendar.EndOfDay(first)
	v.day, v.done = v.calendar.Take(v.day[:0], v.dayEnd), 0
	v.order.Reset()
	for i := range v.day {
		v.order.Add(uint32(v.day[i].Due - first))
	}
	v.order.Sort()
}

// lookAhead is about the events that are handled while a prefetch comes in.
const lookAhead = 4

// prefetch loads an event well ahead, and the peer of one that it loaded before.
func (v *virtualClock[M]) prefetch() {
	if i := v.done + 2*lookAhead; i+lookAhead < v.order.Len() {
		prefetch.Lines(prefetch.Of(&v.day[v.order.At(i+lookAhead)]), 2)
		prefetch.Lines(prefetch.Of(&v.net.peers[v.net.Place(v.day[v.order.At(i)].Value.to)]), 1)
	}
}

func (v *virtualClock[M]) handle(ev *event[M]) {
	n, c := v.net, v.call
	outcome := passedThrough
	if n.gate != nil {
		outcome = admit(n.gate, c, ev)
	}
	switch outcome {
	case passedThrough:
		v.handling = ev
		c.handle(ev, ev.Due)
		v.handling = nil
		if n.recorder != nil {
			c.record(ev)
		}
	case passedLater:
		v.push(ev)
	case turnedAway:
	}
	for i := range c.events {
		v.push(&c.events[i])
	}
	c.events = c.events[:0]
	n.settle(&c.journal)
}
