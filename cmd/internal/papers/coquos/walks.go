package coquos

import (
	"fmt"

	r "github.com/throng-emu/throng/cmd/internal/reproduce"
)

// modelled reports a success rate for which the paper prints no number.
func modelled(what string, t trial, model, tolerance float64) r.Check {
	return r.Check{What: fmt.Sprintf("NSR of %s, %s", t.spread.name, what), Of: t.nsr(), Model: r.Model(model, tolerance)}
}

// printed tests a success rate for which it does.
func printed(t trial, paper, model, tolerance float64) r.Check {
	return r.Check{What: "NSR of " + t.spread.name, Of: t.nsr(), Test: r.Within(paper, points), Model: r.Model(model, tolerance)}
}

// lead is the points by which a spread is ahead of PRW.
func lead(s spread, g graph, ttl, announceTTL int) r.Quantity {
	return r.Difference(s.on(g, ttl, announceTTL).nsr(), prw.on(g, ttl, announceTTL).nsr())
}

func ahead(what string, lead r.Quantity) r.Check {
	return r.Check{What: "lead of CRW, " + what, Of: lead, Test: r.Above(0)}
}

// precise is for the paper's tables. It has more announcements for PRW, whose success differs most from one to the next.
func precise(s spread, ttl int) trial {
	if s == prw {
		return s.on(powerLaw, ttl, 3).sized(800, 800)
	}
	return s.on(powerLaw, ttl, 3).sized(400, 300)
}

func table5Trial(s spread, lambda float64) trial { return precise(s.biased(lambda), 20) }

func table5(id string, s spread, model [6]float64, why string) r.Claim {
	c := r.Claim{ID: id, Says: "a bias raises the mean NSR (Table 5)", Setting: s.name + ", power-law, TTL 20, announcements 3", Departures: usual(), Why: why}
	for lambda, paper := range []float64{66.9, 79.1, 84.2, 85.0, 85.3, 85.5} {
		c.Checks = append(c.Checks, printed(table5Trial(s, float64(lambda)), paper, model[lambda], 3))
	}
	return c
}

const unlinkedHubs = "the gain at TTL 20 is at the edge of the margin, and turns on whether a graph's largest hubs are linked to each other"

func walkClaims() []r.Claim {
	floodTwo := flood.on(powerLaw, 2, 3).sized(200, 150)
	figure4 := func(ttl int) r.Check {
		return r.Check{What: fmt.Sprintf("gain of CRW at TTL %d, %%", ttl), Of: gain(crw.on(powerLaw, ttl, 2).nsr(), prw.on(powerLaw, ttl, 2).nsr()), Test: roughlyBetween(15, 68)}
	}
	// The least gain that the paper calls significant is 15%.
	figure5 := func(ttl int) r.Check {
		return r.Check{What: fmt.Sprintf("gain of CRW at TTL %d, %%", ttl), Of: gain(crw.on(random, ttl, 2).nsr(), prw.on(random, ttl, 2).nsr()), Test: r.Above(15 * (1 - margin))}
	}
	few := func(s spread, ttl int) trial { return s.on(powerLaw, ttl, 3).sized(1500, 300) }
	return []r.Claim{
		table5("C5", crwRatio, [6]float64{67.5, 67.45, 67.45, 67.45, 67.45, 67.45},
			"with little clustering nearly all of a neighbour's neighbours are new, so the ratio is near 1 for all; the gain of the count is a pull towards hubs"),
		table5("C5b", crw, [6]float64{67.5, 80.0, 83.9, 84.8, 85.2, 85.3}, ""),
		{ID: "C6", Says: "at equal cost, walks beat a flood (Table 4)", Setting: "power-law, announcements 3; walks of 27 hops, a flood of 1", Departures: usual(fittedTTL, lambda3), Checks: []r.Check{
			printed(precise(prw, 27), 72, 74, 3), printed(precise(crw, 27), 87, 89, 3), printed(few(flood, 1), 22, 22, 3),
			{What: "messages of the flood", Of: r.Of(few(flood, 1).String(), r.Messages), Test: r.Near(4, margin)},
		}},
		{
			ID: "C7", Says: "the success of walks of 4 messages (Table 4)", Setting: "power-law, announcements 3", Departures: usual(fittedTTL, lambda3),
			Checks: []r.Check{printed(few(prw, 4), 22, 27, 3), printed(few(crw, 4), 31, 44, 3), exceeds("lead of CRW", few(crw, 4).nsr(), few(prw, 4).nsr())},
			Why:    "the order is right, but the paper's values are nearer those of walks of 3 hops",
		},
		{
			ID: "C8", Says: "a flood of TTL 2 costs 27 messages and reaches 41% (Table 4)", Setting: "power-law, announcements 3", Departures: usual(fittedTTL),
			Checks: []r.Check{
				{What: "messages", Of: r.Of(flood.on(powerLaw, 2, 1).sized(2000, 1).String(), r.Messages), Test: r.Near(27, margin), Model: r.Model(190, 47.5)},
				printed(floodTwo, 41, 69, 4),
			},
			Why: "a hub of degree 623 alone adds 78 messages to the mean, and the paper's own Table 6 implies 238",
		},
		{ID: "C9", Says: "CRW is 15% to 68% above PRW (Fig. 4)", Setting: "power-law, announcements 2", Departures: usual(fittedTTL, lambda3), Why: unlinkedHubs, Checks: []r.Check{
			figure4(20), figure4(100),
			modelled("TTL 20", prw.on(powerLaw, 20, 2), 24, 4), modelled("TTL 100", prw.on(powerLaw, 100, 2), 60, 4),
			modelled("TTL 20", crw.on(powerLaw, 20, 2), 43, 4), modelled("TTL 100", crw.on(powerLaw, 100, 2), 74, 4),
		}},
		{
			ID: "C10", Says: "the minimum NSR is about 50% for CRW at TTL 20, and for PRW at 100 (Fig. 4)", Setting: "power-law, announcements 2, 400 queries", Departures: ofMinima(fittedTTL, lambda3),
			Checks: []r.Check{
				{What: "minimum of CRW", Of: crw.on(powerLaw, 20, 2).minNSR(), Test: r.Within(50, points)},
				{What: "minimum of PRW", Of: prw.on(powerLaw, 100, 2).minNSR(), Test: r.Within(50, points)},
				{What: "5th percentile of CRW", Of: percent(crw.on(powerLaw, 20, 2).own("p5_nsr"))},
				{What: "5th percentile of PRW", Of: percent(prw.on(powerLaw, 100, 2).own("p5_nsr"))},
			},
			Why: "a minimum falls as queries are added: at TTL 20, 0.3% of them get no beacon at all",
		},
		{ID: "C11", Says: "CRW is significantly above PRW on the random graph too, in the mean and the minimum (Fig. 5)", Setting: "random, announcements 2", Departures: ofMinima(assumedTTL, lambda3), Checks: []r.Check{
			figure5(20), figure5(100),
			wellAbove("minimum of CRW less 1.2 times that of PRW, TTL 20", crw.on(random, 20, 2).minNSR(), prw.on(random, 20, 2).minNSR()),
			wellAbove("minimum of CRW less 1.2 times that of PRW, TTL 100", crw.on(random, 100, 2).minNSR(), prw.on(random, 100, 2).minNSR()),
			modelled("TTL 20", prw.on(random, 20, 2), 10.9, 1.5), modelled("TTL 100", prw.on(random, 100, 2), 42.5, 1.5),
			modelled("TTL 20", crw.on(random, 20, 2), 13.0, 1.5), modelled("TTL 100", crw.on(random, 100, 2), 48.6, 1.5),
		}},
		figure6(),
	}
}

func figure6() r.Claim {
	c := r.Claim{ID: "C12", Says: "CRW is ahead, until PRW comes close at an announcement TTL of 4 (Fig. 6)", Setting: "TTL 20", Departures: usual(walkLength, lambda3)}
	for _, on := range []struct {
		graph
		prw, crw [4]float64
	}{{powerLaw, [4]float64{5, 24, 66, 92}, [4]float64{12, 43, 84, 97}}, {random, [4]float64{1.2, 11, 64, 99}, [4]float64{1.4, 13, 70, 99}}} {
		for i := range 4 {
			what := fmt.Sprintf("%s, announcements %d", on.name, i+1)
			if c.Checks = append(c.Checks, ahead(what, lead(crw, on.graph, 20, i+1))); i == 3 {
				c.Checks = append(c.Checks, r.Check{What: "gain of CRW in %, " + what, Of: gain(crw.on(on.graph, 20, 4).nsr(), prw.on(on.graph, 20, 4).nsr()), Test: r.Between(-100*margin, 100*margin)})
			}
			c.Checks = append(c.Checks, modelled(what, prw.on(on.graph, 20, i+1), on.prw[i], 3), modelled(what, crw.on(on.graph, 20, i+1), on.crw[i], 3))
		}
	}
	return c
}

// bySize has 30 beacons at a TTL of 120.
func bySize(s spread, peers, ttl, announceTTL int) r.Quantity {
	t := s.on(powerLaw, ttl, announceTTL)
	return t.sized(150, t.announcements).with(fmt.Sprint(" peers=", peers)).nsr()
}

func byExponent(s spread, exponent float64) r.Quantity {
	return s.on(zipf(exponent), 20, 2).sized(200, 100).nsr()
}

func shapeClaims() []r.Claim {
	sizeGain := func(peers, announceTTL int) r.Quantity {
		return gain(bySize(crw, peers, 120, announceTTL), bySize(prw, peers, 120, announceTTL))
	}
	fall := func(s spread) r.Quantity {
		return r.Difference(s.on(smallWorld(1), 20, 3).nsr(), s.on(smallWorld(4), 20, 3).nsr())
	}
	worlds := []r.Check{
		{What: "fall of PRW", Of: fall(prw), Test: r.Above(0)}, {What: "fall of CRW", Of: fall(crw), Test: r.Above(0)},
		exceeds("half the fall of PRW, less that of CRW", half(fall(prw)), fall(crw)),
	}
	for i, model := range [][2]float64{{61, 67}, {55, 61}, {41, 48}, {21, 28}} {
		g := smallWorld(i + 1)
		worlds = append(worlds, ahead(g.name, lead(crw, g, 20, 3)))
		for j, s := range []spread{prw, crw} {
			worlds = append(worlds, modelled(g.name, s.on(g, 20, 3), model[j], 3))
		}
	}
	gap := func(exponent float64) r.Quantity {
		return r.Difference(byExponent(crw, exponent), byExponent(prw, exponent))
	}
	return []r.Claim{
		{
			ID: "C13", Says: "the gain of CRW grows with the network, from 75% to 83% (Fig. 7)", Setting: "power-law, 30 beacons, announcements 2", Departures: usual(assumedTTL, walkLength, lambda3),
			Checks: []r.Check{
				exceeds("growth of the gain", sizeGain(10000, 2), sizeGain(5000, 2)),
				{What: "gain at 5,000 peers, %", Of: sizeGain(5000, 2), Test: r.Near(75, margin)},
				{What: "gain at 10,000 peers, %", Of: sizeGain(10000, 2), Test: r.Near(83, margin)},
				{What: "gain at 5,000 peers with announcements 1, %", Of: sizeGain(5000, 1)},
				{What: "gain at 10,000 peers with announcements 1, %", Of: sizeGain(10000, 1)},
			},
			Why: "the gain is that large only with an announcement TTL of 1; the paper does not say which it used",
		},
		{
			ID: "C14", Says: "clustering lowers both, and CRW far less (Fig. 8)", Setting: "small worlds 1 to 4, TTL 20, announcements 3", Departures: usual(assumedTTL, walkLength, lambda3), Checks: worlds,
			Why: "both fall alike: clustering also shrinks the reach of an announcement, which no walk can mend",
		},
		{ID: "C15", Says: "with a steeper power law both rise, and the gap closes (Fig. 9)", Setting: "exponents 1 and 2.5, TTL 20, announcements 2", Departures: usual(lambda3), Checks: []r.Check{
			exceeds("rise of PRW", byExponent(prw, 2.5), byExponent(prw, 1)), exceeds("rise of CRW", byExponent(crw, 2.5), byExponent(crw, 1)),
			ahead("exponent 1", gap(1)), exceeds("narrowing of the gap", gap(1), gap(2.5)),
		}},
	}
}

func registrationClaims() []r.Claim {
	dynamicGain := func(s spread, g graph, beacons, low, high float64) r.Check {
		// The gain is small beside the differences between queries, most of all with few beacons.
		queries := int(9000 / beacons)
		return r.Check{
			What: fmt.Sprintf("gain in %%, %s, %s, %g beacons", s.name, g.name, beacons), Test: roughlyBetween(low, high),
			Of: gain(s.dynamic(g, beacons).sized(queries, 60).nsr(), s.fixed(g, beacons).sized(queries, 60).nsr()),
		}
	}
	var gains []r.Check
	for _, on := range []struct {
		graph
		low, high float64
		model     [3]float64
	}{{powerLaw, 2, 10, [3]float64{5, 1, 0.4}}, {random, 1, 9, [3]float64{6, 2.5, 0.6}}} {
		for i, beacons := range []float64{3, 9, 18} {
			plain := dynamicGain(prw, on.graph, beacons, on.low, on.high)
			plain.Model = r.Model(on.model[i], 2)
			gains = append(gains, plain, dynamicGain(crw, on.graph, beacons, on.low, on.high))
		}
	}
	worst := func(s spread, g graph) r.Check {
		return wellAbove(fmt.Sprintf("minimum, dynamic less 1.2 times fixed, %s, %s", s.name, g.name), s.dynamic(g, 9).minNSR(), s.fixed(g, 9).minNSR())
	}
	return []r.Claim{
		{
			ID: "C16", Says: "a dynamic chance raises the mean NSR by 2% to 10%, or 1% to 9% on the random graph", Setting: "TTL 50, announcements 3", Departures: usual(assumedTTL, walkLength, lambda3),
			Checks: gains,
			Why:    "it does with 3 beacons; with many, either chance leaves little to gain",
		},
		{ID: "C17", Says: "a dynamic chance raises the minimum NSR considerably, by 57% for PRW on the power-law graph (Figs. 10 and 11)", Setting: "9 beacons, announcements 3", Departures: ofMinima(assumedTTL, walkLength, lambda3, nineOnly), Checks: []r.Check{
			worst(prw, powerLaw), worst(prw, random), worst(crw, powerLaw), worst(crw, random),
			{What: "gain in %, PRW, power-law", Of: gain(prw.dynamic(powerLaw, 9).minNSR(), prw.fixed(powerLaw, 9).minNSR()), Test: r.Near(57, margin)},
		}},
	}
}
