package task

import (
	"sync"
	"sync/atomic"

	"github.com/throng-emu/throng/emu/internal/prefetch"
	"github.com/throng-emu/throng/internal/race"
	"github.com/throng-emu/throng/topo"
)

const (
	slotBits = 5
	probes   = 2
	// smallUpTo is the places whose bitmap is no larger than the slots.
	smallUpTo = 32 << slotBits
)

// visited is the set of places that a task has reached. The first few go in
// slots, so only a task that spreads pays for a bit for every place.
type visited struct {
	bits  atomic.Pointer[bitmap]
	pool  *bitmaps
	slots [1 << slotBits]atomic.Int32 // a place plus one, or zero
}

type bitmap []atomic.Uint64

// bitmaps recycles the bitmaps of one network.
type bitmaps struct {
	places int
	spare  sync.Pool
}

// eager says that a task gets its bitmap as it begins. In a race build, one made
// by a peer would seem to race with the next peer that uses it.
func (b *bitmaps) eager() bool { return race.Enabled || b.places <= smallUpTo }

func (b *bitmaps) take() *bitmap {
	if spare, ok := b.spare.Get().(*bitmap); ok {
		clear(*spare)
		return spare
	}
	return new(make(bitmap, (b.places+63)/64))
}

// Visit marks a place as reached, and reports whether that is news. Only the peer there may call it.
func (t *Task) Visit(place topo.ID) bool {
	race.Hide()
	fresh := t.visited.add(place)
	race.Show()
	return fresh
}

func (v *visited) add(place topo.ID) bool {
	if v.inBitmap(place) {
		return false
	}
	// A slot never empties, so a place that finds its slots taken is in the bitmap for good.
	for probe := uint32(0); probe < probes && !race.Enabled; probe++ {
		slot := &v.slots[(uint32(place)*0x9e3779b1>>(32-slotBits))^probe]
		holder := slot.Load()
		if holder == int32(place)+1 {
			return false
		}
		if holder == 0 && slot.CompareAndSwap(0, int32(place)+1) {
			return true
		}
	}
	bits := v.bits.Load()
	if bits == nil {
		bits = v.spread()
	}
	(*bits)[uint32(place)/64].Or(1 << (uint32(place) % 64))
	return true
}

func (v *visited) inBitmap(place topo.ID) bool {
	bits := v.bits.Load()
	return bits != nil && (*bits)[uint32(place)/64].Load()>>(uint32(place)%64)&1 != 0
}

//go:noinline
func (v *visited) spread() *bitmap {
	v.bits.CompareAndSwap(nil, v.pool.take())
	return v.bits.Load()
}

func (v *visited) release() {
	if bits := v.bits.Swap(nil); bits != nil {
		v.pool.spare.Put(bits)
	}
}

// Warm starts loading the task.
func (t *Task) Warm() { prefetch.Lines(prefetch.Of(t), 3) }

// HasSpreadTo reports whether a task that has spread far is known to have reached a place.
func (t *Task) HasSpreadTo(place topo.ID) bool { return t.visited.inBitmap(place) }

// WarmVisit starts loading what Visit needs.
func (t *Task) WarmVisit(place topo.ID) {
	if bits := t.visited.bits.Load(); bits != nil {
		prefetch.Lines(prefetch.Of(&(*bits)[place/64]), 1)
	}
}
