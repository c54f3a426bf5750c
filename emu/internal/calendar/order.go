package calendar

import (
	"math/bits"
	"slices"
)

// An Order sorts the positions of a batch by a small key, without moving the
// entries. Equal keys stay in the order added. The zero value is empty.
type Order struct {
	keys, spare []uint64 // key<<32 | position
	union       uint32   // of the keys, to skip digits that are all zero
}

// Reset empties the order and keeps its memory.
func (o *Order) Reset() { o.keys, o.union = o.keys[:0], 0 }

// Add gives a position its key. Positions must be added in rising order.
func (o *Order) Add(key uint32, position int) {
	o.union |= key
	o.keys = append(o.keys, uint64(key)<<32|uint64(position))
}

// Len is the number of positions.
func (o *Order) Len() int { return len(o.keys) }

// At returns the position that comes i-th.
func (o *Order) At(i int) int { return int(uint32(o.keys[i])) }

// Key returns the key that comes i-th.
func (o *Order) Key(i int) uint32 { return uint32(o.keys[i] >> 32) }

const digitBits = 9

// Sort orders the positions by key.
func (o *Order) Sort() {
	if len(o.keys) < 128 {
		slices.Sort(o.keys)
		return
	}
	// With many times more values than keys, the leading digits tell nearly all apart.
	digits := (bits.Len(uint(len(o.keys))) + 3 + digitBits - 1) / digitBits
	top := 32 + bits.Len32(o.union)
	low := max(top-digits*digitBits, 32)
	o.spare = slices.Grow(o.spare[:0], len(o.keys))[:len(o.keys)]
	for shift := low; shift < top; shift += digitBits {
		sortByDigit(o.spare, o.keys, uint(shift))
		o.keys, o.spare = o.spare, o.keys
	}
	if low > 32 {
		sortAlike(o.keys, uint(low))
	}
}

func sortByDigit(to, from []uint64, shift uint) {
	shift %= 64 // which spares each shift a test
	var starts [1 << digitBits]uint32
	for _, k := range from {
		starts[k>>shift%(1<<digitBits)]++
	}
	var total uint32
	for digit := range starts {
		starts[digit], total = total, total+starts[digit]
	}
	for _, k := range from {
		at := &starts[k>>shift%(1<<digitBits)]
		to[*at] = k
		*at++
	}
}

// sortAlike finishes keys that are in order but for their low bits.
func sortAlike(keys []uint64, low uint) {
	for i := 1; i < len(keys); i++ {
		if keys[i-1] < keys[i] {
			continue
		}
		from, high := i-1, keys[i]>>low
		for from > 0 && keys[from-1]>>low == high {
			from--
		}
		for i+1 < len(keys) && keys[i+1]>>low == high {
			i++
		}
		slices.Sort(keys[from : i+1])
	}
}
