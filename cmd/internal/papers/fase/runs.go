package fase

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/throng-emu/throng/bench"
	r "github.com/throng-emu/throng/cmd/internal/reproduce"
)

func init() { r.Register("fase", paper) }

func paper() r.Paper {
	return r.Paper{
		Citation: `Fonseca and Miranda, "Improving Scalability of Autonomic Systems: The Frequency-Aware Search Approach", Autonomics 2008`,
		// Equal delays keep walkers at one pace. The paper's messages take no time, and
		// short delays keep few sources from leaving before a long search is over.
		Base: "peers=10000 overlay=hyparview:active=10 content=single:items=1000 delay=5ms interval=10m",
		// A run of six hours is too dear to repeat by default.
		Seeds:      1,
		Quick:      shrink,
		Claims:     append(append(stableClaims(), churnClaims()...), sqrClaims()...),
		Figures:    figures(),
		Departures: departures,
	}
}

// shrink keeps the density of items, and plays churn's hours as minutes.
func shrink(s *bench.Scenario) {
	s.Peers, s.Queries = 300, min(s.Queries, 40)
	s.Content = strings.NewReplacer("items=1000", "items=30", "until=4h30m", "until=4m30s").Replace(s.Content)
	if s.Arrivals {
		s.Start, s.Duration, s.Interval = s.Start/60, max(s.Duration/60, time.Minute), s.Interval/60
	}
}

// A run is settings over the base.
type run string

func (s run) read(figure func(*bench.Result) float64) r.Quantity { return r.Of(string(s), figure) }
func (s run) own(name string) r.Quantity                         { return s.read(r.Own(name)) }
func (s run) messages() r.Quantity                               { return s.own("mean_walker_messages") }

func (s run) hops() r.Quantity {
	return s.read(func(result *bench.Result) float64 { return result.Queries.Hops.Mean })
}

// hopLimit is the hops within which 90% of the successes came.
func (s run) hopLimit() r.Quantity {
	return s.read(func(result *bench.Result) float64 { return result.Queries.Hops.P90 })
}

func (s run) failures() r.Quantity {
	return s.read(func(result *bench.Result) float64 { return 1 - result.Queries.SuccessRate })
}

// at reads a point of the time series, which has one for every ten minutes.
func (s run) at(minute int, figure func(bench.Point) float64) r.Quantity {
	return s.read(func(result *bench.Result) float64 {
		if i := minute/10 - 1; i < len(result.Series) {
			return figure(result.Series[i])
		}
		return math.NaN()
	})
}

func gauge(name string) func(bench.Point) float64 {
	return func(p bench.Point) float64 { return p.Gauges[name] }
}

// stable has as many queries as peers, as the paper does, unless its walks are long.
func stable(frequencies, pointers, walkers int) run {
	queries := 10000
	if pointers < 20 {
		queries = 3000
	}
	return run(fmt.Sprintf("protocol=fase:frequencies=%d,pointers=%d,walkers=%d queries=%d rate=1000", frequencies, pointers, walkers, queries))
}

func dense(pointers int) run { return stable(27, pointers, 1) + " overlay=hyparview:active=30" }

func sqr(copies, rounds int) run {
	return run(fmt.Sprintf("protocol=sqr:rounds=%d content=single:items=1000,copies=%d queries=3000 rate=1000", rounds, copies))
}

// Sessions are Stutzbach and Rejaie's, as the paper cites them. Each leaver is replaced at once.
// In the paper's simulator its neighbours know at once; so here it says goodbye
// to them, and little needs to be spent on finding crashes.
const (
	replaced = ",downtime=0s,return=new,leave=graceful arrivals=true overlay=hyparview:probe=20m,shuffle=10m,refusals=4"
	redHat   = "churn=weibull:shape=0.34,scale=21.3m" + replaced
	flatOut  = "churn=weibull:shape=0.59,scale=41.9m" + replaced
)

// churned has three hours of warm-up and three of queries, halfway through which new items stop.
func churned(sessions, protocol string) run {
	return run(fmt.Sprintf("%s protocol=%s,acks=false content=single:items=1000,until=4h30m start=3h duration=3h", sessions, protocol))
}

// churnedSQR is far shorter: six hours would be 36 million updates of 5 KB.
func churnedSQR(copies int) run {
	return run(fmt.Sprintf("%s protocol=sqr content=single:items=1000,copies=%d start=15m duration=5m", redHat, copies))
}

var (
	redHatPlain, redHatPlus     = churned(redHat, "fase:pointers=20"), churned(redHat, "fase-plus:pointers=20")
	redHatPlain40, redHatPlus40 = churned(redHat, "fase:pointers=40"), churned(redHat, "fase-plus:pointers=40")
	flatOutPlain, flatOutPlus   = churned(flatOut, "fase:pointers=20"), churned(flatOut, "fase-plus:pointers=20")
)

// The paper's numbers are tested to within 20%, and its changes in percent to within 8 points.
func near(paper float64) r.Test    { return r.Near(paper, 0.2) }
func percent(paper float64) r.Test { return r.Within(paper, 8) }

// change is from one quantity to another, in percent.
func change(from, to r.Quantity) r.Quantity {
	return r.Combine(func(v []float64) float64 { return 100 * (v[1]/v[0] - 1) }, from, to)
}

// model has a tolerance in percent.
func model(value, tolerance float64) *r.Reference { return r.Model(value, value*tolerance/100) }
