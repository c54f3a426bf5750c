package ask

import (
	"time"

	"github.com/throng-emu/throng/emu"
	"github.com/throng-emu/throng/protocols"
)

type message struct {
	kind string // query, hit, miss or timeout
	key  protocols.Key
}

func (m message) Kind() string { return m.kind }
func (m message) Size() int    { return 32 }

type settings struct {
	Timeout time.Duration `key:"timeout" above:"0s" help:"how long to wait for an answer"`
	Tries   int           `key:"tries" min:"1" help:"how often to ask one neighbour"`
}

type peer struct {
	settings
	shelf    *protocols.Shelf
	searches emu.TaskState[search]
	gaveUp   int // searches that ran out of neighbours
}

// A search is the source's state for one query.
type search struct {
	key     protocols.Key
	waiting []emu.ID // the first is being asked
	tries   int
	timer   emu.Timer
}

func (a *peer) Start(*emu.Peer[message]) {}

func (a *peer) Search(p *emu.Peer[message], q protocols.Query) {
	s, _ := a.searches.Get(p)
	s.key, s.waiting = q.Key, p.Neighbors()
	a.ask(p, s)
}

func (a *peer) ask(p *emu.Peer[message], s *search) {
	if len(s.waiting) == 0 {
		a.gaveUp++
		return
	}
	s.tries++
	p.Send(s.waiting[0], message{protocols.KindQuery, s.key})
	s.timer = p.After(a.settings.Timeout, message{"timeout", s.key})
}

func (a *peer) askNext(p *emu.Peer[message], s *search) {
	p.Cancel(s.timer)
	s.waiting, s.tries = s.waiting[1:], 0
	a.ask(p, s)
}

func (a *peer) Timeout(p *emu.Peer[message], _ message) {
	if s, _ := a.searches.Get(p); s.tries < a.Tries {
		a.ask(p, s)
	} else {
		a.askNext(p, s)
	}
}

func (a *peer) Receive(p *emu.Peer[message], from emu.ID, m message) {
	switch m.kind {
	case protocols.KindQuery:
		m.kind = "miss"
		if a.shelf.Has(m.key) {
			m.kind = protocols.KindHit
		}
		p.Send(from, m)
	case protocols.KindHit:
		s, _ := a.searches.Get(p)
		p.Cancel(s.timer)
		s.waiting = nil
		protocols.Found(p, from, 1)
	case "miss":
		if s, _ := a.searches.Get(p); len(s.waiting) > 0 && from == s.waiting[0] {
			a.askNext(p, s)
		}
	}
}

func init() {
	protocols.Register(protocols.Definition[settings, message]{
		Name:     "ask",
		Summary:  "ask the neighbours one at a time",
		Defaults: settings{Timeout: 90 * time.Millisecond, Tries: 3},
		Build: func(s settings, env *protocols.Env) (func(emu.ID) protocols.Searcher[message], error) {
			return func(id emu.ID) protocols.Searcher[message] {
				return &peer{settings: s, shelf: env.Shelf(id)}
			}, nil
		},
	})
}
