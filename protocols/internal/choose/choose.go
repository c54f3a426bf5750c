package choose

import (
	"math/rand/v2"
	"slices"

	"github.com/throng-emu/throng/emu"
)

// Any draws one of the peers that are not barred, or returns Nobody.
func Any(r *rand.Rand, peers []emu.ID, barred ...emu.ID) emu.ID {
	return Best(r, peers, barred, func(emu.ID) int { return 0 })
}

// Best draws one of those with the highest score, among the peers that are not
// barred, or returns Nobody.
func Best(r *rand.Rand, peers, barred []emu.ID, score func(emu.ID) int) emu.ID {
	var room [32]emu.ID // keeps the usual degrees off the heap
	ties, highest := room[:0], 0
	for _, id := range peers {
		s := score(id)
		if len(ties) > 0 && s < highest || slices.Contains(barred, id) {
			continue
		}
		if s > highest {
			ties = ties[:0]
		}
		ties, highest = append(ties, id), s
	}
	if len(ties) == 0 {
		return emu.Nobody
	}
	return ties[r.IntN(len(ties))]
}
