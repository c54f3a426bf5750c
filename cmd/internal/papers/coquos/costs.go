package coquos

import (
	"fmt"
	"slices"

	r "github.com/throng-emu/throng/cmd/internal/reproduce"
)

const papersKeywords = 10000

// variation is that of the notification load, over 20 s of announcements.
func variation(s spread, g graph, beacons float64, balance string, keywords int) r.Quantity {
	t := s.dynamic(g, beacons)
	t.announceTTL = 2
	return t.sized(500, 1000).with(fmt.Sprint(",balance=", balance, " announcement-rate=50 keywords=", keywords)).own("load_cv")
}

func balancing(id string, s spread, keywords int, departures ...r.Departure) r.Claim {
	c := r.Claim{
		ID: id, Says: "active balancing evens the load out significantly (Figs. 14 and 15)", Setting: s.name + ", 6 beacons, announcements 2",
		Departures: append(departures, assumedTTL, walkLength, lambda3,
			r.Changed.Because("6 beacons only", "the paper has three numbers, which its text does not give, and says the same of all"),
			r.Assumed.Because("alpha=1.5, cycle=1s and 500 queries", "the paper gives none of these")),
	}
	for _, g := range []graph{powerLaw, random} {
		off, on := variation(s, g, 6, "off", keywords), variation(s, g, 6, "active", keywords)
		c.Checks = append(c.Checks, r.Check{What: "variation without, " + g.name, Of: off},
			r.Check{What: "variation with over without, " + g.name, Of: r.Ratio(on, off), Test: r.Below(1 - margin)})
	}
	return c
}

// A mix is the setting of Table 6, with more settings as for a trial.
type mix struct {
	spread
	more       string
	departures []r.Departure
}

func (m mix) rate(g graph, class string) r.Quantity {
	return r.Of(fmt.Sprintf("topology=%s keywords=%d protocol=coquos:%s,ttl=50,p=0.02,increment=0.02,echo=true%s", g.topology, papersKeywords, m.settings, m.more), r.Own("rate_"+class))
}

func (m mix) claim(id, says string, checks []r.Check) r.Claim {
	return r.Claim{ID: id, Says: says, Setting: m.name + ", steady mix, TTL 50, announcements 2", Departures: slices.Concat(m.departures, []r.Departure{echo, lambda3}), Checks: checks}
}

func (m mix) traffic(id string) r.Claim {
	return m.claim(id, "the queries and announcements that a peer receives in a time unit (Table 6)", []r.Check{
		{What: "query rate, random", Of: m.rate(random, "query"), Test: r.Near(2.5, margin)},
		{What: "query rate, power-law", Of: m.rate(powerLaw, "query"), Test: r.Near(2.5, margin)},
		{What: "announcement rate, random", Of: m.rate(random, "announcement"), Test: r.Near(6.01, margin)},
		{What: "announcement rate, power-law", Of: m.rate(powerLaw, "announcement"), Test: r.Near(11.92, margin)},
	})
}

func (m mix) shares(id string) r.Claim {
	// The larger of the two shares that the paper calls very small.
	const verySmall = 0.96 / 9.85 * (1 + margin)
	var checks []r.Check
	for _, on := range []struct {
		graph
		paper [3]float64
	}{{powerLaw, [3]float64{0.26, 0.38, 15.06}}, {random, [3]float64{0.38, 0.96, 9.85}}} {
		for i, class := range []string{"notification", "maintenance", "total"} {
			checks = append(checks, r.Check{What: class + " rate, " + on.name, Of: m.rate(on.graph, class), Test: r.Near(on.paper[i], margin)})
		}
		share := func(class string, test r.Test) r.Check {
			return r.Check{What: class + " share, " + on.name, Of: r.Ratio(m.rate(on.graph, class), m.rate(on.graph, "total")), Test: test}
		}
		checks = append(checks, share("announcement", r.Above(0.5)), share("maintenance", r.Below(verySmall)))
	}
	c := m.claim(id, "the other rates and the total; announcements predominate, and maintenance is a very small fraction (Table 6)", checks)
	c.Why = "the paper's peers know at once who is gone; ours ask before each hop of a walk, which alone is twice the query rate"
	return c
}

func costClaims() []r.Claim {
	const everything = ",replicas=1,balance=both"
	exponent := r.Assumed.Because("the exponent of the keywords", "the paper says only that they follow a power law")
	own := mix{crwRatio, everything + turnover(0.1) + " duration=20s", []r.Departure{unitPeriod, downtime, runLength, exponent}}
	calm := mix{crw, " duration=10s", []r.Departure{r.Changed.Because("no churn, replicas or balancing", "the paper has all three, and the model none")}}.traffic("C22b")
	for i, model := range [][2]float64{{2.5, 0.075}, {2.5, 0.075}, {6, 0.18}, {9.8, 1.47}} {
		calm.Checks[i].Model = r.Model(model[0], model[1])
	}
	calm.Why = "on our power-law graph, which is not quite the paper's (C4), the announcement rate is about a fifth lower: at the edge of the margin"
	thrifty := mix{crw, everything + ",heartbeat=5s,cycle=10s churn=exponential:mean=10s,downtime=0s duration=20s", []r.Departure{
		r.Fitted.Because("heartbeat=5s, cycle=10s", "the paper gives neither; these are longer than the defaults, which brings maintenance nearer to Table 6"),
		r.Changed.Because("peers return at once, with their old links", "the paper's stay away and then make new links; this spares nearly all the upkeep of links"),
		runLength, exponent,
	}}
	return []r.Claim{
		balancing("C21", crwRatio, papersKeywords, exponent),
		balancing("C21b", crw, 1, r.Changed.Because("one keyword", "the paper has 10,000; with one, all queries bring the same load")),
		own.traffic("C22"), calm, own.shares("C23"), thrifty.shares("C23b"),
	}
}
