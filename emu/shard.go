package emu

import (
	"cmp"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"github.com/throng-emu/throng/emu/internal/calendar"
	"github.com/throng-emu/throng/emu/internal/oncore"
	"github.com/throng-emu/throng/emu/internal/prefetch"
	"github.com/throng-emu/throng/internal/race"
)

// shardsFor is one shard for each core, unless that leaves too few peers in each.
func shardsFor(config *Config) int {
	if config.Clock == Virtual {
		return 1
	}
	return max(1, min(runtime.GOMAXPROCS(0), config.Graph.Peers()/64))
}

// A layout divides the places into runs of about equal length, one for each shard.
type layout struct{ factor uint64 }

func newLayout(places, shards int) *layout {
	return &layout{uint64(shards) << 40 / uint64(places)}
}

func (l *layout) shardOf(place ID) int { return int(uint64(place) * l.factor >> 40) }

// A shard keeps the events of a run of peers, and feeds their inboxes when the
// events come due. It handles none itself.
type shard[M Message] struct {
	wall  *wallClock[M]
	index int
	// ceiling is the furthest that the emulated clock may read in this turn.
	ceiling count
	_       [64]byte
	outbox  outbox[M]
	_       [64]byte

	collected *bundle[M]
	calendar  calendar.Calendar[parcel[M]]
	batch     []event[M]
	order     calendar.Order
	run       []queued
	call      *call[M] // for what befalls messages on their way in
	// backlogs hold what waits outside each full inbox; blocked lists those places.
	backlogs map[ID][]event[M]
	blocked  []ID
	fed      int64
	offers   int
	yielder  oncore.Yielder
}

// A queued event is a position in the batch, and the time that decides its turn.
type queued struct {
	at       time.Duration
	position int
}

// takeIn files the collected events that are for this shard.
func (s *shard[M]) takeIn() {
	for _, from := range s.wall.shards {
		events := &from.collected.bound[s.index]
		for i := range *events {
			s.calendar.Push(&(*events)[i])
		}
		*events = (*events)[:0]
	}
}

// dispatch feeds the events due by horizon to their peers.
func (s *shard[M]) dispatch(horizon time.Duration) {
	s.takeIn()
	s.batch = s.calendar.Take(s.batch[:0], horizon)
	if len(s.batch)+len(s.blocked) == 0 {
		return
	}
	s.call = s.wall.borrow(s)
	s.sortBatch(horizon)
	s.drainBacklogs(false)
	s.feedBatch(horizon)
	// Under hold the turn lasts until all is handled anyway, so it may as well wait for room.
	s.drainBacklogs(s.wall.hold)
	s.wall.hand(s, s.call, 0)
}

// sortBatch orders the batch by peer, which walks memory in order and wakes each peer once.
func (s *shard[M]) sortBatch(horizon time.Duration) {
	net := s.wall.net
	s.order.Reset()
	var latest time.Duration
	for i := range s.batch {
		s.order.Add(uint32(net.Place(s.batch[i].Value.to)))
		latest = max(latest, s.batch[i].Due)
	}
	s.order.Sort()
	if !s.wall.paced {
		horizon = latest
	}
	s.ceiling.store(int64(horizon))
}

func (s *shard[M]) feedBatch(horizon time.Duration) {
	for i, n := 0, s.order.Len(); i < n; {
		place := ID(s.order.Key(i))
		end := i + 1
		for end < n && ID(s.order.Key(end)) == place {
			end++
		}
		for ahead := i + lookAhead; ahead < min(end+lookAhead, n) && !race.Enabled; ahead++ {
			s.prefetch(ahead)
		}
		if end == i+1 && s.wall.net.gate == nil {
			s.feed(place, &s.batch[s.order.At(i)])
		} else {
			for _, q := range s.arrange(i, end, horizon) {
				s.feed(place, &s.batch[q.position])
			}
		}
		i = end
	}
}

// prefetch starts loading what it takes to deliver the event that comes i-th.
func (s *shard[M]) prefetch(i int) {
	place := s.order.Key(i)
	prefetch.Lines(prefetch.Of(&s.batch[s.order.At(i)]), 2)
	prefetch.Lines(prefetch.Of(&s.wall.net.peers[place]), 1)
	s.wall.homes[place].prefetch(s.wall.net.recorder != nil)
	// By now an earlier inbox has come in, and can say where its receiver is.
	prefetch.Lines(prefetch.OfReceiver(s.wall.homes[s.order.Key(i-lookAhead/2)].inbox), 3)
}

// arrange orders the events that one peer has in this turn. Messages keep their
// order, and so do timers. But where both are ready the host decides between
// them, as it does in a select statement: the timers shift by an unseeded
// amount, so a tie goes either way and a wider gap is seldom crossed.
func (s *shard[M]) arrange(from, to int, horizon time.Duration) []queued {
	net := s.wall.net
	s.run = s.run[:0]
	for i := from; i < to; i++ {
		s.run = append(s.run, queued{s.batch[s.order.At(i)].Due, s.order.At(i)})
	}
	if net.gate != nil {
		s.admitRun(horizon)
	}
	shift := never
	for i := range s.run {
		if q := &s.run[i]; s.batch[q.position].Value.class == classTimer {
			if shift == never {
				shift = rand.N(net.config.Lateness) - rand.N(net.config.Lateness)
			}
			q.at += shift
		}
	}
	slices.SortFunc(s.run, inTurn)
	return s.run
}

func inTurn(a, b queued) int { return cmp.Or(cmp.Compare(a.at, b.at), a.position-b.position) }

// admitRun puts one peer's events through the gate. A message that is still due
// by the horizon keeps its place in this turn, or it would lose to every timer in it.
func (s *shard[M]) admitRun(horizon time.Duration) {
	slices.SortFunc(s.run, inTurn)
	kept := s.run[:0]
	for _, q := range s.run {
		switch ev := &s.batch[q.position]; {
		case admit(s.wall.net.gate, s.call, ev) == turnedAway:
		case ev.Due > horizon:
			s.calendar.Push(ev)
		default:
			kept = append(kept, queued{ev.Due, q.position})
		}
	}
	s.run = kept
}

func (s *shard[M]) feed(place ID, ev *event[M]) {
	net := s.wall.net
	waiting := len(s.blocked) > 0 && len(s.backlogs[place]) > 0
	if !waiting && s.offer(place, ev, false) {
		return
	}
	// With a service time the gate has had the last word on room.
	if ev.Value.class == classMessage && net.config.ServiceTime == 0 {
		if net.config.InboxFull == Drop {
			s.call.overflow(ev)
			return
		}
		s.call.wait()
	}
	if !waiting {
		s.blocked = append(s.blocked, place)
	}
	s.backlogs[place] = append(s.backlogs[place], *ev)
}

// offer puts an event in an inbox, if there is room or it is told to wait for some.
func (s *shard[M]) offer(place ID, ev *event[M], wait bool) (taken bool) {
	inbox := s.wall.homes[place].inbox
	race.Hide()
	if taken = wait; wait {
		inbox <- *ev
	} else {
		select {
		case inbox <- *ev:
			taken = true
		default:
		}
	}
	race.Show()
	if taken {
		s.fed++
	}
	// Let the woken peers run while they are still in this core's queue and cache.
	if s.offers++; s.offers%64 == 0 {
		s.yielder.Yield()
	}
	return taken
}

func (s *shard[M]) drainBacklogs(wait bool) {
	stillBlocked := s.blocked[:0]
	for _, place := range s.blocked {
		backlog := s.backlogs[place]
		for len(backlog) > 0 && s.offer(place, &backlog[0], wait) {
			backlog = backlog[1:]
		}
		if len(backlog) == 0 {
			delete(s.backlogs, place)
		} else {
			s.backlogs[place], stillBlocked = backlog, append(stillBlocked, place)
		}
	}
	s.blocked = stillBlocked
}

// each visits the events that no peer was given.
func (s *shard[M]) each(visit func(*event[M])) {
	s.calendar.Each(visit)
	visitAll := func(events []event[M]) {
		for i := range events {
			visit(&events[i])
		}
	}
	for _, events := range s.collected.bound {
		visitAll(events)
	}
	for _, backlog := range s.backlogs {
		visitAll(backlog)
	}
}
