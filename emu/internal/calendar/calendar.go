package calendar

import (
	"math"
	"math/bits"
	"time"

	"github.com/throng-emu/throng/emu/internal/prefetch"
)

// Never is later than every event.
const Never = time.Duration(math.MaxInt64)

// The ring of days spans 1.07 s, which holds nearly all link delays.
const (
	dayBits   = 18 // 262 µs
	ringDays  = 4096
	chunkSize = 32
)

// An Entry is a value and the time at which it is due.
type Entry[V any] struct {
	Due   time.Duration
	Value V
}

// A Calendar files entries by day: the near ones in a ring, the rest in a heap.
// Entries due at one time leave in the order they came. The zero value is empty.
type Calendar[V any] struct {
	today    int64 // the ring starts here; overdue entries are filed under it
	ring     [ringDays]day[V]
	occupied [ringDays / 64]uint64
	inRing   int
	far      Heap[V]
	spare    []*chunk[V]
}

type day[V any] struct {
	first, last *chunk[V]
	// room is what is free in last. Reaching it through last would touch a line that has gone cold.
	room     []Entry[V]
	count    int
	earliest time.Duration
}

type chunk[V any] struct {
	entries [chunkSize]Entry[V]
	next    *chunk[V]
}

func dayOf(t time.Duration) int64 { return int64(t >> dayBits) }

// EndOfDay is the last instant filed together with t.
func EndOfDay(t time.Duration) time.Duration { return t | (1<<dayBits - 1) }

// Push files a copy of e.
func (c *Calendar[V]) Push(e *Entry[V]) {
	number := max(dayOf(e.Due), c.today)
	if number-c.today >= ringDays {
		c.far.Push(*e)
		return
	}
	index := number & (ringDays - 1)
	d := &c.ring[index]
	if len(d.room) == 0 {
		c.extend(index, e.Due)
	}
	d.room[0] = *e
	// Many days fill at once, too many for the processor to see each as a stream.
	prefetch.Lines(prefetch.Of(&d.room[0])+2*prefetch.LineSize, 1)
	d.room = d.room[1:]
	d.earliest = min(d.earliest, e.Due)
	d.count++
	c.inRing++
}

// extend gives a day another chunk, for an entry that is due then.
func (c *Calendar[V]) extend(index int64, due time.Duration) {
	if len(c.spare) == 0 {
		c.spare = append(c.spare, new(chunk[V]))
	}
	last := len(c.spare) - 1
	d, taken := &c.ring[index], c.spare[last]
	if c.spare = c.spare[:last]; last > 0 {
		prefetch.Lines(prefetch.Of(c.spare[last-1]), 2)
	}
	if d.count == 0 {
		d.first, d.earliest = taken, due
		c.occupied[index/64] |= 1 << (index % 64)
	} else {
		d.last.next = taken
	}
	d.last, d.room = taken, taken.entries[:]
}

// firstDay is the number of the first day with entries. The ring must not be empty.
func (c *Calendar[V]) firstDay() int64 {
	for number := c.today; ; number = (number | 63) + 1 {
		index := number & (ringDays - 1)
		if word := c.occupied[index/64] >> (index % 64); word != 0 {
			return number + int64(bits.TrailingZeros64(word))
		}
	}
}

// Next is the time of the earliest entry, or [Never].
func (c *Calendar[V]) Next() time.Duration {
	if c.inRing == 0 {
		return c.far.Next()
	}
	return c.ring[c.firstDay()&(ringDays-1)].earliest
}

// Crowded reports whether the few days up to horizon hold at least n entries.
func (c *Calendar[V]) Crowded(horizon time.Duration, n int) bool {
	if c.inRing < n {
		return false
	}
	first := c.firstDay()
	for number := first; number <= min(dayOf(horizon), first+63) && n > 0; number++ {
		n -= c.ring[number&(ringDays-1)].count
	}
	return n <= 0
}

// Take removes the entries due by horizon and appends them to batch, day by day.
func (c *Calendar[V]) Take(batch []Entry[V], horizon time.Duration) []Entry[V] {
	for next := c.Next(); next <= horizon && next != Never; next = c.Next() {
		c.advance(dayOf(next))
		batch = c.takeToday(batch, horizon)
	}
	c.advance(dayOf(horizon))
	return batch
}

func (c *Calendar[V]) advance(number int64) {
	c.today = max(c.today, number)
	for c.far.Next() != Never && dayOf(c.far.Next())-c.today < ringDays {
		e := c.far.Pop()
		c.Push(&e)
	}
}

func (c *Calendar[V]) takeToday(batch []Entry[V], horizon time.Duration) []Entry[V] {
	index := c.today & (ringDays - 1)
	d := c.ring[index]
	c.ring[index] = day[V]{}
	c.occupied[index/64] &^= 1 << (index % 64)
	c.inRing -= d.count
	whole := c.today < dayOf(horizon+1)
	for left := d.count; left > 0; left -= chunkSize {
		emptied := d.first
		entries := emptied.entries[:min(left, chunkSize)]
		if whole {
			batch = append(batch, entries...)
		} else {
			for i := range entries {
				if entries[i].Due <= horizon {
					batch = append(batch, entries[i])
				} else {
					c.Push(&entries[i])
				}
			}
		}
		d.first, c.spare = emptied.next, append(c.spare, emptied)
	}
	return batch
}

// Each visits the entries in no particular order.
func (c *Calendar[V]) Each(visit func(*Entry[V])) {
	for i := range c.ring {
		for at, left := c.ring[i].first, c.ring[i].count; left > 0; at, left = at.next, left-chunkSize {
			for j := range min(left, chunkSize) {
				visit(&at.entries[j])
			}
		}
	}
	c.far.Each(visit)
}
