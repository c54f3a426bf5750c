package hybrid

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/throng-emu/throng/emu"
)

// An entry is what a peer knows of one neighbour: Table 2 of the paper, and the degree.
type entry struct {
	// heard is the last contact, whichever side began it.
	heard time.Duration
	id    emu.ID
	facts
	// results are those of the last query on the neighbour, and nearResults on its neighbours.
	results, nearResults int32
}

// facts are what a peer says of itself: its files, its entries' files, and the number of its entries.
type facts struct{ files, nearFiles, degree int32 }

// A cache is a peer's one-way links. It never holds its owner, nor a peer twice.
type cache struct {
	owner    emu.ID
	size     int
	evicting *policy
	entries  []entry
}

// find returns a peer's entry, or nil. The pointer is valid until the cache changes.
func (c *cache) find(id emu.ID) *entry {
	for i := range c.entries {
		if c.entries[i].id == id {
			return &c.entries[i]
		}
	}
	return nil
}

// admit adds the strangers among the candidates, one at a time. Where there is no room
// each replaces the policy's victim, which may be one that has just come in. Their
// results were another peer's, and are dropped: they would keep the dead in circulation.
func (c *cache) admit(random *rand.Rand, candidates ...entry) {
	for _, e := range candidates {
		if e.id == c.owner || c.find(e.id) != nil {
			continue
		}
		if e.results, e.nearResults = 0, 0; len(c.entries) < c.size {
			c.entries = append(c.entries, e)
		} else {
			c.entries[c.evicting.first(c.entries, random)] = e
		}
	}
}

func (c *cache) drop(id emu.ID) {
	c.entries = slices.DeleteFunc(c.entries, func(e entry) bool { return e.id == id })
}

// describe returns the facts of an owner with so many files.
func (c *cache) describe(files int) facts {
	f := facts{files: int32(files), degree: int32(len(c.entries))}
	for i := range c.entries {
		f.nearFiles += c.entries[i].files
	}
	return f
}
