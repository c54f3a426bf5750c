package hybrid

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/throng-emu/throng/bench"
	"github.com/throng-emu/throng/cmd/internal/papers/internal/versus"
	r "github.com/throng-emu/throng/cmd/internal/reproduce"
)

func init() { r.Register("hybrid", paper) }

func paper() r.Paper {
	return r.Paper{
		Citation: `Li and Wu, "A hybrid searching scheme in unstructured P2P networks", International Journal of Parallel, Emergent and Distributed Systems 22(1), 2007`,
		// A round of 100 s is churn, then pings, then 100 queries. 30 rounds are measured, after 50.
		Base:  "peers=1000 content=zipf:documents=1000,files=20 churn=replace:share=0.05,period=100s delay=20ms rate=1 queries=3000",
		Seeds: 3,
		Quick: func(s *bench.Scenario) {
			s.Peers, s.Queries, s.Warmup, s.Start = s.Peers/10, 100, min(s.Warmup, 200), min(s.Start, 400*time.Second)
		},
		Claims:     slices.Concat(upkeepClaims(), policyClaims(), rivalClaims()),
		Figures:    figures(),
		Departures: departures,
	}
}

var departures = []r.Departure{
	r.Changed.Because("introduce=always", "the paper's peers introduce themselves only at birth, which leaves most of them in no cache").
		UndoneBy(r.Adding("introduce=birth", "hybrid", "guess")),
	r.Changed.Because("least=3", "the paper's first cache is 5% full, which for 15 entries is one at most, and the peers then fall into islands that last").
		UndoneBy(r.Adding("least=1", "hybrid", "guess")),
	r.Fitted.Because("an entry from a pong loses its counts of results", "the paper's entries have them, and it does not say whether they carry over; if they do, the dead keep circulating, and success under LR falls to 0.30 in the model").
		Where(warmedUp),
	r.Assumed.Because("1,000 documents, and 20 files for the mean peer", "the paper gives only their skew"),
	r.Assumed.Because("one round of pings and 100 queries for each round of churn", "the paper has no times"),
	r.Assumed.Because("k1=1, k2=2, gamma=2, and a source does not wait for its delegates", "the paper has k2 and gamma only in an example"),
}

type (
	run     = versus.Run
	measure = versus.Measure
)

const warmedUp = "warmup=5000"

func cached(name, protocol, settings string) run {
	// Only a policy that ranks by results or by last contact needs queries before the measured ones.
	leadIn := "start=5000s"
	if slices.ContainsFunc([]string{"=mr", "=lr", "qrn"}, func(policy string) bool { return strings.Contains(settings, policy) }) {
		leadIn = warmedUp
	}
	return run{Name: name, Settings: fmt.Sprintf("protocol=%s:period=100s,%s %s", protocol, settings, leadIn)}
}

func hybrid(name, settings string) run { return cached(name, "hybrid", settings) }

func policy(key, name string) run { return hybrid(name, key+"="+strings.ToLower(name)) }

func cacheOf(entries int) run {
	return hybrid(fmt.Sprint("cache ", entries), fmt.Sprint("cache=", entries))
}

func pinging(pings, churnPercent int) run {
	return churned(hybrid(fmt.Sprint("pings ", pings), fmt.Sprint("pings=", pings)), churnPercent)
}

func guess(entries, pings int) run {
	return cached(fmt.Sprintf("GUESS %d/%d", entries, pings), "guess", fmt.Sprintf("cache=%d,pings=%d", entries, pings))
}

func flood(limit int) run {
	return run{Name: fmt.Sprint("a flood of ", limit), Settings: fmt.Sprintf("protocol=flood:ttl=0,cap=%d topology=random:degree=4 start=5000s", limit)}
}

func churned(n run, percent int) run {
	return n.With(fmt.Sprintf("at %d%%", percent), fmt.Sprintf("churn=replace:share=%g,period=100s", float64(percent)/100))
}

var (
	success   = versus.Share("success", r.Success)
	cost      = versus.Count("cost", r.Own("mean_cost"))
	messages  = versus.Count("messages", r.Messages)
	dead      = versus.Count("dead messages", r.Own("mean_dead"))
	live      = versus.Count("live entries", r.Own("live_entries"))
	deadShare = versus.Share("dead share", func(x *bench.Result) float64 { return dead.Read(x) / r.Messages(x) })
	latency   = versus.Count("ms to the first hit", func(x *bench.Result) float64 { return x.Queries.Latency.Mean })
)

// These are the relations that the paper states.
func above(equal, _ float64) r.Test          { return r.Above(equal) }
func below(equal, _ float64) r.Test          { return r.Below(equal) }
func muchAbove(equal, margin float64) r.Test { return r.Above(equal + margin) }
func muchBelow(equal, margin float64) r.Test { return r.Below(equal - margin) }
func alike(equal, margin float64) r.Test     { return r.Within(equal, margin) }
func untested(_, _ float64) r.Test           { return r.Test{} }
