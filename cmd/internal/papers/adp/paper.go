package adp

import (
	"github.com/throng-emu/throng/bench"
	"github.com/throng-emu/throng/cmd/internal/papers/internal/versus"
	r "github.com/throng-emu/throng/cmd/internal/reproduce"
)

func init() { r.Register("adp", paper) }

func paper() r.Paper {
	return r.Paper{
		Citation:   `Repantis, "Adaptive Data Propagation in Peer-to-Peer Systems", course project report, University of California, Riverside, 2004`,
		Base:       "peers=1000 topology=attach:links=2 content=" + documents + " delay=20ms rate=1 warmup=400 queries=400",
		Seeds:      5,
		Quick:      func(s *bench.Scenario) { s.Peers, s.Warmup, s.Queries = s.Peers/10, 60, 40 },
		Claims:     claims(),
		Figures:    figures(),
		Departures: departures,
	}
}

var departures = []r.Departure{
	r.Fitted.Because("counters=1024", `the paper's filters are "of 10bits length", but with 10 counters every synopsis matches, so that is read as the length of a position`).
		UndoneBy(r.Adding("counters=10", "adp", "bf")),
	r.Assumed.Because("BF refreshes on ADP's trigger", "the paper has it send its updates to all neighbours, and does not say when").Where("refresh=threshold"),
	r.Fitted.Because("a BF that never refreshes", "the paper describes one that does, without saying when, and its results fit only one that does not").Where("refresh=once"),
	r.Assumed.Because("greet=opener", "the paper has a peer that connects send its synopsis; if the other end does too, ADP routes as BF does"),
	r.Assumed.Because("1,000 peers that open two links each, and 400 queries after 400 to warm up", "the paper gives no network and no workload"),
	r.Assumed.Because("a tenth of the peers swap a document between two queries", "the paper argues from changing content, and gives no rate").Where("change=0.1"),
}

const documents = "uniform:documents=300,keywords=400,files=30"

type (
	run     = versus.Run
	measure = versus.Measure
)

var (
	adaptive    = run{Name: "ADP", Settings: "protocol=adp:hash=sha1"}
	once        = run{Name: "BF-once", Settings: "protocol=bf:refresh=once,hash=sha1"}
	onThreshold = run{Name: "BF-threshold", Settings: "protocol=bf:refresh=threshold,hash=sha1"}
	onChange    = run{Name: "BF-change", Settings: "protocol=bf:refresh=change,hash=sha1"}
	gnutella    = run{Name: "GNT", Settings: "protocol=flood:ttl=7"}

	filtered = []run{adaptive, once, onThreshold}
)

// underSwaps has a tenth of the peers swap a document between two queries.
func underSwaps(n run) run { return n.With("(changing)", "content="+documents+",change=0.1") }

// traffic counts queries and pushes, but not hits.
func traffic(x *bench.Result) float64 { return r.Messages(x) + x.Protocol["mean_pushes"].Value }

var (
	messages      = versus.Count("messages", traffic)
	matches       = versus.Count("matches", func(x *bench.Result) float64 { return x.Queries.Results.Mean })
	recall        = versus.Share("recall", func(x *bench.Result) float64 { return x.Queries.Recall.Mean })
	reached       = versus.Count("peers reached", func(x *bench.Result) float64 { return x.Queries.Reached.Mean })
	hops          = versus.Count("hops to the first hit", func(x *bench.Result) float64 { return x.Queries.Hops.Mean })
	efficiency    = versus.Count("recall per 1,000 messages", func(x *bench.Result) float64 { return 1000 * x.Queries.Recall.Mean / traffic(x) })
	hits          = versus.Count("synopsis hits", r.Own("synopsis_hits"))
	misses        = versus.Count("synopsis misses", r.Own("synopsis_misses"))
	hitShare      = versus.Share("share of synopsis hits", r.Own("synopsis_hit_share"))
	falseForwards = versus.Count("false forwards", r.Own("false_forwards"))
)
