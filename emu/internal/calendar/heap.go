package calendar

import "time"

// A Heap yields values in order of their time, and ties in the order pushed.
// The zero value is empty. (container/heap would allocate for every push.)
type Heap[V any] struct {
	// What is pushed in order, such as one event for every peer, needs only a queue.
	queue  []heapEntry[V]
	popped int // from the queue
	tree   []heapEntry[V]
	pushed uint64
	// lead is how long before Never the earliest entry is due. A clock asks for that at every event.
	lead time.Duration
}

type heapEntry[V any] struct {
	Entry[V]
	order uint64
}

func (a *heapEntry[V]) before(b *heapEntry[V]) bool {
	return a.Due < b.Due || a.Due == b.Due && a.order < b.order
}

func (h *Heap[V]) inQueue() bool {
	return h.popped < len(h.queue) && (len(h.tree) == 0 || h.queue[h.popped].before(&h.tree[0]))
}

// first is the earliest entry, or nil.
func (h *Heap[V]) first() *Entry[V] {
	switch {
	case h.inQueue():
		return &h.queue[h.popped].Entry
	case len(h.tree) > 0:
		return &h.tree[0].Entry
	}
	return nil
}

// Next is the earliest time in the heap, or [Never].
func (h *Heap[V]) Next() time.Duration { return Never - h.lead }

// Push adds an entry.
func (h *Heap[V]) Push(e Entry[V]) {
	h.pushed++
	h.lead = Never - min(h.Next(), e.Due)
	if n := len(h.queue); n == 0 || e.Due >= h.queue[n-1].Due {
		h.queue = append(h.queue, heapEntry[V]{e, h.pushed})
		return
	}
	h.tree = append(h.tree, heapEntry[V]{e, h.pushed})
	for i := len(h.tree) - 1; i > 0 && h.tree[i].before(&h.tree[(i-1)/2]); i = (i - 1) / 2 {
		h.tree[i], h.tree[(i-1)/2] = h.tree[(i-1)/2], h.tree[i]
	}
}

// Pop removes the earliest entry. The heap must not be empty.
func (h *Heap[V]) Pop() (top Entry[V]) {
	if h.inQueue() {
		top = h.popQueue()
	} else {
		top = h.popTree()
	}
	h.lead = 0
	if next := h.first(); next != nil {
		h.lead = Never - next.Due
	}
	return top
}

func (h *Heap[V]) popQueue() Entry[V] {
	top := h.queue[h.popped].Entry
	if h.popped++; 2*h.popped >= len(h.queue) {
		left := copy(h.queue, h.queue[h.popped:])
		clear(h.queue[left:])
		h.queue, h.popped = h.queue[:left], 0
	}
	return top
}

func (h *Heap[V]) popTree() Entry[V] {
	top, last := h.tree[0].Entry, len(h.tree)-1
	h.tree[0], h.tree[last] = h.tree[last], heapEntry[V]{}
	h.tree = h.tree[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && h.tree[child+1].before(&h.tree[child]) {
			child++
		}
		if !h.tree[child].before(&h.tree[i]) {
			break
		}
		h.tree[i], h.tree[child] = h.tree[child], h.tree[i]
	}
	return top
}

// Each visits the entries in no particular order.
func (h *Heap[V]) Each(visit func(*Entry[V])) {
	for _, entries := range [...][]heapEntry[V]{h.queue[h.popped:], h.tree} {
		for i := range entries {
			visit(&entries[i].Entry)
		}
	}
}
