package link

import (
	"time"

	"github.com/throng-emu/throng/emu/delay"
	"github.com/throng-emu/throng/emu/internal/event"
	"github.com/throng-emu/throng/emu/internal/ledger"
	"github.com/throng-emu/throng/internal/seed"
	"github.com/throng-emu/throng/topo"
)

// Settings are those of emu.Config that concern links, checked and with defaults filled in.
type Settings struct {
	Places          int
	Seed            uint64
	Delay           delay.Model
	Jitter          time.Duration
	Loss, LossBurst float64
	Duplicate       float64
	Queue           int
	// Common holds the traits of every peer, unless Traits is set.
	Common    Traits
	Traits    func(place topo.ID) Traits
	CountLoad bool
	// DropAtFull loses a message that finds its inbox full, and does not let it wait.
	DropAtFull bool
	Spells     []Spell
}

// A Model is all the links of a network.
type Model struct {
	Settings
	// ports is nil if peers have nothing to remember.
	ports    []port
	profiles []Traits
	// profileOf gives each place's index in profiles. It is nil if all peers are alike.
	profileOf []int32
	// Drifts says whether any peer's clock does.
	Drifts bool
	// lossless says that nothing can befall a message between its ends.
	lossless bool
}

// New works out the traits of every peer.
func New(s Settings) *Model {
	m := &Model{Settings: s}
	m.classify()
	m.lossless = s.Loss == 0 && m.profileOf == nil && len(s.Spells) == 0
	if m.profileOf != nil || s.Common.Up > 0 || s.LossBurst > 0 || s.CountLoad {
		m.ports = make([]port, s.Places)
	}
	return m
}

// A Trip is one message's way from its sender's uplink to its receiver's door.
type Trip struct {
	// From and To are places.
	From, To topo.ID
	// Leaves is when the last bit has left the uplink, and Due when it arrives.
	Leaves, Due time.Duration
	random      uint64
}

// Each chance has a stream of its own, so a setting never changes a run that does not use it.
const (
	lossStream   = 0
	jitterStream = 1<<32 + iota
	duplicateStream
	traitsStream
	spellStreams // and one more for each spell
)

func (t *Trip) chance(stream uint64) float64 { return seed.Unit(seed.At(t.random, stream)) }

// Launch times a trip whose ends are set: that of the sender's message number
// seq, sent now. It returns the cause if the message never leaves.
func (m *Model) Launch(t *Trip, seq uint32, size int, now time.Duration) ledger.Cause {
	t.Leaves, t.Due, t.random = now, now, seed.At(m.Seed, uint64(t.From)<<32|uint64(seq))
	if m.ports != nil {
		if cause := m.leave(t, size); cause != ledger.None {
			return cause
		}
	}
	t.Due = event.Later(t.Leaves, m.Delay.Sample(t.From, t.To, t.random))
	if m.Jitter > 0 || m.profileOf != nil || len(m.Spells) > 0 {
		m.lengthen(t)
	}
	return ledger.None
}

func (m *Model) lengthen(t *Trip) {
	if m.Jitter > 0 {
		t.Due = event.Later(t.Due, event.Span(t.chance(jitterStream)*float64(m.Jitter)))
	}
	t.Due = event.Later(event.Later(t.Due, m.TraitsAt(t.From).Delay), m.TraitsAt(t.To).Delay)
	for i := range m.Spells {
		if s := &m.Spells[i]; s.Delay > 0 {
			for range s.endsStruck(t) {
				t.Due = event.Later(t.Due, s.Delay)
			}
		}
	}
}

// Cross returns the cause if a message that was launched is lost on its way.
func (m *Model) Cross(t *Trip) ledger.Cause {
	if m.lossless {
		return ledger.None
	}
	return m.cross(t)
}

func (m *Model) cross(t *Trip) ledger.Cause {
	lost := m.Loss > 0 && m.lose(t)
	for i := range m.Spells {
		switch s := &m.Spells[i]; {
		case s.Way != 0 && s.cuts(t):
			return ledger.Partition
		case s.Chance > 0:
			ends := s.endsStruck(t)
			lost = lost || ends > 0 && t.chance(spellStreams+uint64(i)) < either(s.Chance, float64(ends-1)*s.Chance)
		}
	}
	if further := either(m.TraitsAt(t.From).Loss, m.TraitsAt(t.To).Loss); lost || further > 0 && t.chance(traitsStream) < further {
		return ledger.LinkLoss
	}
	return ledger.None
}

// either is the chance that at least one of two independent things happens.
func either(a, b float64) float64 { return a + b - a*b }

// lose draws the loss that all links have.
func (m *Model) lose(t *Trip) bool {
	if m.LossBurst == 0 {
		return t.chance(lossStream) < m.Loss
	}
	// Gilbert's two states: a run of losses ends with the chance 1/LossBurst, and
	// begins just often enough to keep the overall rate.
	p, chance := &m.ports[t.From], m.Loss
	switch {
	case p.losing:
		chance = 1 - 1/m.LossBurst
	case p.drawn:
		chance = m.Loss / (m.LossBurst * (1 - m.Loss))
	}
	p.drawn, p.losing = true, t.chance(lossStream) < chance
	return p.losing
}

// Copied reports whether the message is sent a second time.
func (m *Model) Copied(t *Trip) bool {
	return m.Duplicate > 0 && t.chance(duplicateStream) < m.Duplicate
}

// transmission is the time that size bytes take at so many bits a second. A rate of zero is unlimited.
func transmission(size int, rate float64) time.Duration {
	if rate == 0 {
		return 0
	}
	return event.Span(float64(size) * 8 * float64(time.Second) / rate)
}
