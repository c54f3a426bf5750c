package fase

import (
	"fmt"
	"slices"

	r "github.com/throng-emu/throng/cmd/internal/reproduce"
)

var swept = []int{5, 9, 13, 17, 21, 25}

// over reduces a quantity at each of some frequencies to one.
func over(reduce func([]float64) float64, frequencies []int, at func(int) r.Quantity) r.Quantity {
	var parts []r.Quantity
	for _, f := range frequencies {
		parts = append(parts, at(f))
	}
	return r.Combine(reduce, parts...)
}

func hopsWith(pointers int) func(int) r.Quantity {
	return func(f int) r.Quantity { return stable(f, pointers, 1).hops() }
}

func replicationHops(f int) r.Quantity { return stable(f, 40, 1).own("mean_replication_hops") }
func failures(f int) r.Quantity        { return stable(f, 4, 1).failures() }

// walkers takes the paper's two changes, the model's, and then the model's hops with one, hops with four and messages with four.
func walkers(id string, pointers int, paper, modelled [2]float64, values [3]float64) r.Claim {
	one, four := stable(9, pointers, 1), stable(9, pointers, 4)
	return r.Claim{ID: id, Says: "four walkers take far fewer hops than one, for a few more messages", Setting: fmt.Sprintf("%d pointers", pointers), Checks: []r.Check{
		{What: "change in hops, %", Of: change(one.hops(), four.hops()), Test: percent(paper[0]), Model: r.Model(modelled[0], 3)},
		{What: "change in messages, %", Of: change(one.messages(), four.messages()), Test: percent(paper[1]), Model: r.Model(modelled[1], 6)},
		{What: "hops of one", Of: one.hops(), Model: model(values[0], 8)},
		{What: "hops of four", Of: four.hops(), Model: model(values[1], 8)},
		{What: "messages of four", Of: four.messages(), Model: model(values[2], 8)},
	}}
}

// hopsByFrequency tests that the best of some frequencies beats the larger ones, and sets each against the model.
func hopsByFrequency(id string, pointers int, best []int, says string, tolerance float64, modelled ...float64) r.Claim {
	hops := hopsWith(pointers)
	others := slices.DeleteFunc(slices.Clone(swept), func(f int) bool { return slices.Contains(best, f) })
	c := r.Claim{
		ID: id, Says: says, Setting: fmt.Sprintf("%d pointers, 5 to 25 frequencies", pointers),
		Departures: []r.Departure{sweep},
		Why:        "hops keep falling up to 25 frequencies: the smaller search space outweighs the detours through other frequencies",
		Checks: []r.Check{{
			What: "hops at the paper's best over the least from 21", Test: r.Below(1),
			Of: r.Ratio(over(slices.Min, best, hops), over(slices.Min, swept[4:], hops)),
		}, {
			What: "the same over the least of all others", Test: r.Below(1),
			Of: r.Ratio(over(slices.Min, best, hops), over(slices.Min, others, hops)),
		}},
	}
	for i, f := range swept {
		c.Checks = append(c.Checks, r.Check{What: fmt.Sprintf("hops at %d", f), Of: hops(f), Model: model(modelled[i], tolerance)})
	}
	return c
}

func stableClaims() []r.Claim {
	return []r.Claim{
		walkers("F1", 20, [2]float64{-72, 16}, [2]float64{-72, 16}, [3]float64{91.4, 25.3, 105.7}),
		walkers("F2", 40, [2]float64{-70, 32}, [2]float64{-70, 29}, [3]float64{45.2, 13.5, 58.3}),
		{ID: "F3", Says: "a higher degree does better with half the pointers", Setting: "degree 30, 27 frequencies, 4 pointers; against 10, 9, 8", Checks: []r.Check{
			{What: "ratio of hops", Of: r.Ratio(dense(4).hops(), stable(9, 8, 1).hops()), Test: r.Below(1)},
			{What: "hops at degree 30", Of: dense(4).hops(), Model: model(149, 10)},
			{What: "hops at degree 10", Of: stable(9, 8, 1).hops(), Model: model(232, 10)},
		}},
		{ID: "F4", Says: "replication at 9 frequencies is 45% cheaper than at the worst, though not the cheapest", Setting: "40 pointers, 5 to 25 frequencies", Departures: []r.Departure{sweep, oneRatio}, Checks: []r.Check{
			{What: "change from the worst, %", Of: change(over(slices.Max, swept, replicationHops), replicationHops(9)), Test: percent(-45), Model: r.Model(-45, 5)},
			{What: "ratio to the cheapest", Of: r.Ratio(replicationHops(9), over(slices.Min, swept, replicationHops)), Test: r.Above(1)},
			{What: "replication hops at 9", Of: replicationHops(9), Model: model(171, 8)},
		}},
		hopsByFrequency("F5", 40, []int{9}, "with many pointers, 9 frequencies are best, and hops rise from 21", 8, 61, 45, 40, 37, 34, 34),
		hopsByFrequency("F6", 4, []int{13, 17}, "with few pointers, 13 to 17 frequencies are best, and hops rise from 21", 10, 617, 468, 416, 378, 360, 354),
		{
			ID: "F7", Says: "the fewest queries fail at 9 frequencies", Setting: "4 pointers, 5 to 25 frequencies", Departures: []r.Departure{sweep, oneRatio},
			Why: "next to none fails at any number of frequencies, so there is no dip at 9",
			Checks: []r.Check{
				{What: "failures at 9 less the least of the others", Of: r.Difference(failures(9), over(slices.Min, []int{5, 13, 17, 21, 25}, failures)), Test: r.Below(0)},
				{What: "most failures at any", Of: over(slices.Max, swept, failures), Model: &r.Reference{High: 0.001}},
			},
		},
	}
}

func sqrClaims() []r.Claim {
	const farTraces = "after ten rounds of updates traces reach several hops, and the walker is far quicker; "
	shortRun := r.Changed.Because("20 minutes in place of 6 hours", "those would be 36 million updates of 5 KB; filters fill with time, so this run cannot judge the paper's figures")
	lone := func(rounds int, modelled *r.Reference) []r.Check {
		return []r.Check{{What: "hops", Of: sqr(1, rounds).hops(), Test: near(1360), Model: modelled}}
	}
	replicated := func(rounds int, modelled *r.Reference) []r.Check {
		return []r.Check{
			{What: "hops", Of: sqr(20, rounds).hops(), Test: near(120), Model: modelled},
			{What: "FASE over SQR", Of: r.Ratio(stable(9, 20, 1).hops(), sqr(20, rounds).hops()), Test: near(1)},
		}
	}
	plainWalk := run("protocol=walk:walkers=1,ttl=0,check=0,backtrack=true content=single:items=1000,copies=21 queries=10000 rate=1000")
	return []r.Claim{
		{ID: "S1", Says: "SQR takes 1360 hops to a lone item", Setting: "one copy", Why: farTraces + "the paper's figure is that of a single round", Checks: lone(10, model(36, 30))},
		{ID: "S1b", Says: "the same", Setting: "one copy, one round of updates", Departures: []r.Departure{oneRound}, Checks: lone(1, model(1340, 10))},
		{
			ID: "S2", Says: "with 20 copies SQR takes about 120 hops, and FASE is close", Setting: "20 copies or pointers",
			Why: farTraces + "FASE is close only to SQR after a single round", Checks: replicated(10, model(7.4, 30)),
		},
		{ID: "S2c", Says: "the same", Setting: "20 copies or pointers, one round of updates", Departures: []r.Departure{oneRound}, Checks: replicated(1, model(87, 15))},
		{ID: "S3", Says: "under churn SQR takes 2227 and 1584 hops, and fails 0.056 and 0.001 of its queries", Setting: "RedHat, 1 and 20 copies", Departures: []r.Departure{shortRun}, Checks: []r.Check{
			{What: "hops with one copy", Of: churnedSQR(1).hops()},
			{What: "hops with 20", Of: churnedSQR(20).hops()},
			{What: "failures with one copy", Of: churnedSQR(1).failures()},
			{What: "failures with 20", Of: churnedSQR(20).failures()},
		}},
		{ID: "B1", Says: "not in the paper: a plain walk takes (D-1)/(D-2) × N/21 hops, as on a random regular graph", Setting: "21 copies", Extra: true, Checks: []r.Check{
			{What: "hops", Of: plainWalk.hops(), Test: r.Near(536, 0.05), Model: model(535, 5)},
		}},
	}
}
