package protocols

import (
	"github.com/throng-emu/throng/emu"
	"github.com/throng-emu/throng/emu/metrics"
)

// The kinds of message that results single out. A protocol names its other kinds as it likes.
const (
	// KindQuery carries a query. These are the messages that a result counts
	// for each query, and the ones that can be duplicates.
	KindQuery = "query"
	// KindHit tells a source of a result.
	KindHit = "hit"
)

// HeaderSize is the bytes that the shipped protocols count for a message's
// header: Gnutella's 23, with its id, type, TTL, hop count and length.
const HeaderSize = 23

// A Query is a search that a user starts at a peer, its source.
type Query struct {
	Key Key
	// Want is the number of results that makes it a success.
	Want int

	findable   int
	popularity float64
}

// A Searcher is the handler of a search protocol.
type Searcher[M emu.Message] interface {
	emu.Handler[M]
	// Search starts a query at its source. The query is finished when all the
	// messages and timers that follow from this call are.
	Search(p *emu.Peer[M], q Query)
}

// Found is how a source shows its user a hit: the holder has the key, and the
// query took so many hops to learn of it. Each matching item of the holder is a
// result, once however often it is found. The source's own items are none.
func Found[M emu.Message](p *emu.Peer[M], holder emu.ID, hops int) {
	p.Report(emu.Note{About: holder, Hops: int32(hops)})
}

// ObserveEstimate records how good a guess of the query's popularity was: the
// results that a peer expects for each peer searched, over the true figure. The
// truth stays with the metrics. Nothing is recorded for an item that nobody has.
func ObserveEstimate[M emu.Message](p *emu.Peer[M], h *metrics.Histogram, q Query, popularity float64) {
	if q.popularity > 0 {
		p.Observe(h, popularity/q.popularity)
	}
}

// Forward sends m to every neighbour but one, which may be Nobody.
func Forward[M emu.Message](p *emu.Peer[M], except emu.ID, m M) {
	for _, neighbor := range p.Neighbors() {
		if neighbor != except {
			p.Send(neighbor, m)
		}
	}
}
