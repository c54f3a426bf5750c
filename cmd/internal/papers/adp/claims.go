package adp

import (
	"fmt"
	"slices"

	"github.com/throng-emu/throng/cmd/internal/papers/internal/versus"
	r "github.com/throng-emu/throng/cmd/internal/reproduce"
)

var (
	all      = append([]run{gnutella}, filtered...)
	changing = []run{underSwaps(adaptive), underSwaps(once), underSwaps(onThreshold)}

	// In A2 "far more" is twice, and in A5 "not much less" is within twice the margin.
	more, less = r.Above(1), r.Below(1)
)

// refreshed is a claim against a BF that refreshes, as the paper's does.
func refreshed(id, says string, checks ...[]r.Check) r.Claim {
	return r.Claim{
		ID: id, Says: says, Setting: "against a BF that refreshes every neighbour on ADP's trigger", Checks: slices.Concat(checks...),
		Why: "a push costs one message and a missing or stale synopsis costs a flood, so pushing to everyone pays",
	}
}

const neverRefreshed = "against a BF that never refreshes"

func claims() []r.Claim {
	return slices.Concat([]r.Claim{
		{ID: "A1", Says: "flooding finds most, and has the best recall", Setting: "static content", Checks: slices.Concat(
			matches.Ratios(gnutella, more, filtered...), recall.Ratios(gnutella, more, filtered...),
			matches.Modelled(all, 169, 91, 102, 83), recall.Modelled(all, 0.99, 0.61, 0.68, 0.56),
		)},
		{ID: "A2", Says: "flooding sends far more, and reaches more peers", Setting: "static content", Checks: slices.Concat(
			messages.Ratios(gnutella, r.Above(2), filtered...), reached.Ratios(gnutella, more, filtered...),
			messages.Modelled(all, 2707, 805, 1037, 680), reached.Modelled(all, 993, 523, 626, 450),
		)},
	}, againstBF(), []r.Claim{
		{
			ID: "A8", Says: "filters bring the first hit sooner", Setting: "static and changing content",
			Checks: slices.Concat(
				hops.Ratios(adaptive, less, gnutella), hops.Ratios(changing[0], less, underSwaps(gnutella), changing[1]),
				hops.Modelled(all, 1.65, 1.65, 1.65, 1.65), hops.Modelled(append([]run{underSwaps(gnutella)}, changing...), 1.63, 1.76, 1.94, 1.70),
			),
			Why: "a flood takes every shortest path, so nothing can beat it, and a stale synopsis can only lead astray",
		},
		{ID: "A9", Says: "filters give more recall for each message than flooding", Setting: "static content", Checks: slices.Concat(
			efficiency.Ratios(gnutella, less, filtered...), efficiency.Modelled(all, 0.37, 0.76, 0.66, 0.82),
		)},
		growth(),
	}, underChange())
}

func againstBF() []r.Claim {
	stale := r.Fitted.Because("changing content", "the paper blames false positives, and does not say that content changed; without change there are next to no false forwards")
	errsLess := refreshed("A7", "ADP makes fewer false forwards", falseForwards.Ratios(changing[0], less, changing[2]))
	errsLess.Departures = []r.Departure{stale}
	return []r.Claim{
		refreshed("A3", "ADP sends fewer messages than BF", messages.Ratios(adaptive, less, onThreshold), messages.Ratios(changing[0], less, changing[2])),
		{ID: "A3c", Says: "the same", Setting: neverRefreshed + ", or does on each change", Checks: slices.Concat(
			messages.Ratios(adaptive, less, once), messages.Ratios(changing[0], less, changing[1], underSwaps(onChange)),
			messages.Modelled(filtered, 805, 1037, 680), messages.Modelled(append([]run{underSwaps(onChange)}, changing...), 1048, 783, 1025, 673),
		)},
		refreshed("A4", "ADP reaches fewer peers than BF", reached.Ratios(adaptive, less, onThreshold)),
		{ID: "A4c", Says: "the same", Setting: neverRefreshed, Checks: slices.Concat(
			reached.Ratios(adaptive, less, once), reached.Modelled(filtered, 523, 626, 450),
		)},
		{ID: "A5", Says: "ADP finds not much less than BF", Setting: "against a BF that never refreshes, and one that does", Checks: slices.Concat(
			matches.Ratios(adaptive, r.Above(1-2*versus.CountMargin), once, onThreshold), matches.Modelled(filtered, 91, 102, 83),
		)},
		refreshed("A6", "ADP has more synopsis hits and fewer misses",
			hits.Ratios(adaptive, more, onThreshold), hitShare.Ratios(adaptive, more, onThreshold), []r.Check{{
				// No ratio, for with 10 counters that BF has none.
				What: "synopsis misses, ADP less BF-threshold", Of: r.Difference(misses.Of(adaptive), misses.Of(onThreshold)), Test: r.Below(0),
			}}),
		{ID: "A6c", Says: "the same", Setting: neverRefreshed, Checks: slices.Concat(
			hits.Ratios(adaptive, more, once), hitShare.Ratios(adaptive, more, once), misses.Ratios(adaptive, less, once),
			hits.Modelled(filtered, 93, 89, 95), misses.Modelled(filtered, 227, 311, 175), hitShare.Modelled(filtered, 0.29, 0.22, 0.35),
		)},
		errsLess,
		{ID: "A7c", Says: "the same", Setting: "changing content, " + neverRefreshed, Departures: []r.Departure{stale}, Checks: slices.Concat(
			falseForwards.Ratios(changing[0], less, changing[1]), falseForwards.Modelled(changing, 39, 75, 24),
			[]r.Check{{What: "false forwards, ADP with static content", Of: falseForwards.Of(adaptive)}},
		)},
	}
}

var sizes = []int{250, 1000, 4000}

func growth() r.Claim {
	saving := func(n run, peers int) r.Quantity { return messages.Over(gnutella.Among(peers), n.Among(peers)) }
	c := r.Claim{ID: "A10", Says: "the saving over flooding grows with the network", Setting: "250 to 4,000 peers"}
	for i, peers := range sizes {
		if i > 0 {
			c.Checks = append(c.Checks, r.Check{
				What: fmt.Sprintf("ADP's saving among %d over that among %d", peers, sizes[i-1]), Of: r.Ratio(saving(adaptive, peers), saving(adaptive, sizes[i-1])), Test: more,
			})
		}
		shown := messages.Ratios(gnutella.Among(peers), r.Test{}, adaptive.Among(peers), once.Among(peers), onThreshold.Among(peers))
		shown[0].Model = versus.CountModel([]float64{2.1, 3.4, 4.6}[i])
		c.Checks = slices.Concat(c.Checks, shown, recall.Modelled([]run{adaptive.Among(peers)}, []float64{0.85, 0.61, 0.31}[i]))
	}
	return c
}

func underChange() []r.Claim {
	// lead is ADP's recall per message over a rival's, with changing content.
	lead := func(rival run, test r.Test, model float64) []r.Check {
		checks := efficiency.Ratios(changing[0], test, underSwaps(rival))
		checks[0].Model = versus.CountModel(model)
		return checks
	}
	widening := func(rival, static run, test r.Test) []r.Check {
		return []r.Check{{
			What: "lead over " + rival.Name + ", changing over static", Test: test,
			Of: r.Ratio(efficiency.Over(changing[0], underSwaps(rival)), efficiency.Over(adaptive, static)),
		}}
	}
	spared := func(a, b run) r.Quantity { return r.Difference(falseForwards.Of(b), falseForwards.Of(a)) }
	return []r.Claim{
		refreshed("A11", "fast change widens ADP's lead", lead(onThreshold, more, 0.93), widening(onThreshold, onThreshold, more)),
		{ID: "A11c", Says: "the same", Setting: "against a BF that refreshes on each change, and in false forwards one that never does", Checks: slices.Concat(
			widening(onChange, once, more), // with static content, BF-change is BF-once
			[]r.Check{{What: "false forwards spared over BF-once, changing less static", Of: r.Difference(spared(changing[0], changing[1]), spared(adaptive, once)), Test: r.Above(0)}},
			widening(once, once, r.Test{}), lead(onChange, r.Test{}, 1.37), lead(once, r.Test{}, 1.19), lead(onThreshold, r.Test{}, 0.93),
		)},
	}
}
