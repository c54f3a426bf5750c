package rejoin

import (
	"math"
	"slices"
	"time"

	"github.com/throng-emu/throng/emu"
	"github.com/throng-emu/throng/protocols"
)

type settings struct {
	Links int `key:"links" min:"1" max:"1000" unset:"the graph's mean degree" help:"links that a returning peer makes; more bring it closer to the others"`
}

func init() {
	protocols.RegisterOverlay(protocols.OverlayDefinition[settings]{
		Name:    "rejoin",
		Summary: "keep the graph's links, but have a peer that comes back make new ones at random",
		Build: func(s settings, env *protocols.Env) (func(emu.ID) emu.Overlay, error) {
			peers := env.Graph.Peers()
			if s.Links == 0 {
				s.Links = max(1, int(math.Round(2*float64(env.Graph.Links())/float64(peers))))
			}
			wait := env.Patience(time.Millisecond)
			return func(emu.ID) emu.Overlay {
				return &peer{wanted: min(s.Links, peers-1), peers: emu.ID(peers), wait: wait}
			}, nil
		},
	})
}

type message string

const (
	link   message = "rejoin_link"
	linked message = "rejoin_linked"
	unlink message = "rejoin_unlink"
	retry  message = "rejoin_retry"
)

func (m message) Kind() string { return string(m) }
func (message) Size() int      { return protocols.HeaderSize }

// rounds is how often a peer tries to make up its links, as some that it asks are down.
const rounds = 8

type peer struct {
	wanted int
	peers  emu.ID
	wait   time.Duration

	started    bool
	roundsLeft int
	neighbors  []emu.ID
}

func (r *peer) Neighbors() []emu.ID { return r.neighbors }

func (r *peer) Start(p *emu.Peer[emu.Message]) {
	if r.started {
		r.tell(p, unlink)
		r.neighbors, r.roundsLeft = nil, rounds
		p.Upkeep(r.wait/2, retry) // so that no new link overtakes the end of an old one
		return
	}
	if r.started, r.neighbors = true, p.Neighbors(); p.ID() >= r.peers {
		r.tell(p, link)
	}
}

func (r *peer) tell(p *emu.Peer[emu.Message], m message) {
	for _, id := range r.neighbors {
		p.Send(id, m)
	}
}

func (r *peer) Timeout(p *emu.Peer[emu.Message], _ emu.Message) {
	if r.roundsLeft--; r.roundsLeft < 0 || len(r.neighbors) >= r.wanted {
		return
	}
	for range r.wanted - len(r.neighbors) {
		if id := emu.ID(p.Rand().IntN(int(r.peers))); id != p.ID() {
			p.Send(id, link)
		}
	}
	p.Upkeep(r.wait, retry)
}

func (r *peer) Receive(p *emu.Peer[emu.Message], from emu.ID, m emu.Message) {
	// This also forgets a peer that the sender has replaced.
	r.neighbors = slices.DeleteFunc(slices.Clone(r.neighbors), func(id emu.ID) bool { return id%r.peers == from%r.peers })
	if m != unlink {
		r.neighbors = append(r.neighbors, from)
	}
	if m == link {
		p.Send(from, linked)
	}
}
