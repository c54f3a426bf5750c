package dqdht

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/throng-emu/throng/bench"
	r "github.com/throng-emu/throng/cmd/internal/reproduce"
)

func init() { r.Register("dqdht", paper) }

func paper() r.Paper {
	return r.Paper{
		Citation: `Talia and Trunfio, "Dynamic Querying in Structured Peer-to-Peer Networks", DSOM 2008`,
		// The paper counts time in hops, and each search has a new source and a new item.
		Base:       "peers=50000 topology=random:degree=15.94 delay=20ms want=100 queries=100 rate=2",
		Seeds:      3,
		Quick:      func(s *bench.Scenario) { s.Peers, s.Queries, s.Want = 2000, 4, 4 },
		Claims:     claims(),
		Figures:    figures(),
		Departures: departures,
	}
}

var departures = []r.Departure{
	r.Fitted.Because("Figures 1 and 2 are mended", "as printed, a peer forwards only once and every search fails; of the mends, this one gives the paper's messages, and no setting undoes it").Where("protocol=dqdht"),
	r.Fitted.Because("slack=0.5 and equal delays", "the last hits of a wait are due just as it ends, and only if they count are the messages the paper's (X1)"),
	r.Fitted.Because("DQ+ has z=1.96, rounds its TTL up and drops repeats", "the paper only sketches it, and other readings miss C12 or C13").Where("protocol=dq-plus"),
}

var withoutHits = r.Fitted.Because("messages are queries, without the hits", "the paper counts all the messages of a search, but its numbers for a popular item come out only without them")

const hopMilliseconds = 20

// A search is a protocol as the paper names it.
type search struct{ name, protocol string }

func dht(finger, level int) search {
	return search{fmt.Sprintf("DQ-DHT F%d L%d", finger, level), fmt.Sprintf("dqdht:finger=%d,level=%d", finger, level)}
}

func plus(ttl int) search { return search{fmt.Sprint("DQ+ t", ttl), fmt.Sprint("dq-plus:ttl=", ttl)} }

var (
	balanced = dht(11, 4)
	fast     = dht(14, 5)
	original = search{"DQ t3", "dq:ttl=3"}
)

// at reads a figure at a replication in percent.
func (s search) at(percent float64, read func(*bench.Result) float64) r.Quantity {
	return r.Of(fmt.Sprintf("protocol=%s replication=%g", s.protocol, percent/100), read)
}

// searchTime is the hops until the wanted number of results, over the searches that got them.
func searchTime(result *bench.Result) float64 {
	if result.Queries.Succeeded == 0 {
		return math.NaN()
	}
	return result.Queries.Completion.Mean / hopMilliseconds
}

func duplication(result *bench.Result) float64 { return result.Messages.DuplicationRate }

// The paper's numbers are means of 100 searches, with standard errors of up to
// 8%. One margin serves for all of them.
const margin = 0.2

// A count reads the messages of a search.
type count func(*bench.Result) float64

func allMessages(result *bench.Result) float64 {
	return float64(result.Messages.Sent) / float64(result.Queries.Issued)
}

// bothCounts makes a claim of all messages, as the paper defines them, and its variant of the queries alone.
// The model and the reason for a failure are the variant's.
func bothCounts(claim func(count) r.Claim) []r.Claim {
	papers, variant := claim(allMessages), claim(r.Messages)
	papers.Why = ""
	for i := range papers.Checks {
		papers.Checks[i].Model = nil
	}
	variant.ID, variant.Departures = variant.ID+"b", append(variant.Departures, withoutHits)
	return []r.Claim{papers, variant}
}

// The model has no slack, which adds up to one hop.
func slackened(model, tolerance float64) *r.Reference {
	return &r.Reference{Value: model, Low: model - tolerance, High: model + tolerance + 1}
}

// cost is a claim of the paper's text about one setting. Each of numbers is the
// paper's value, the model's and its tolerance: for the messages, and then for the time.
func cost(id string, s search, percent float64, numbers ...float64) []r.Claim {
	return bothCounts(func(messages count) r.Claim {
		c := r.Claim{
			ID: id, Says: "the cost of a search", Setting: fmt.Sprintf("%s, replication %g%%", s.name, percent),
			Checks: []r.Check{{What: "messages", Of: s.at(percent, messages), Test: r.Near(numbers[0], margin), Model: r.Model(numbers[1], numbers[2])}},
		}
		if len(numbers) > 3 {
			c.Says += ", and its time"
			c.Checks = append(c.Checks, r.Check{What: "time in hops", Of: s.at(percent, searchTime), Test: r.Near(numbers[3], margin), Model: slackened(numbers[4], numbers[5])})
		}
		return c
	})
}

func (messages count) ratio(a, b search, percent float64, test r.Test, model *r.Reference) r.Check {
	return r.Check{
		What: fmt.Sprintf("messages of %s at %g%%", versus(a, b), percent),
		Of:   r.Ratio(a.at(percent, messages), b.at(percent, messages)), Test: test, Model: model,
	}
}

func versus(searches ...search) string {
	var names []string
	for _, s := range searches {
		names = append(names, s.name)
	}
	return strings.Join(names, " over ")
}

func claims() []r.Claim {
	c6 := cost("C6", fast, 32, 8159, 8080, 2250, 5.2, 5.25, 0.2)
	c6[1].Checks[1].Model = r.Model(5.25, 0.2) // it is over before the first wait
	return slices.Concat(
		cost("C1", dht(8, 5), 0.25, 48735, 48930, 1000, 22.3, 21.8, 3.5),
		cost("C2", dht(8, 5), 1, 25207, 26400, 7400),
		cost("C3", dht(8, 5), 32, 360, 365, 45, 16.1, 16.9, 2),
		cost("C4", fast, 0.25, 46473, 45930, 1550, 24.4, 25.6, 3.7),
		cost("C5", fast, 1, 13169, 12860, 1550),
		c6,
		cost("C7", dht(11, 5), 1, 14341, 14430, 3150),
		cost("C8", dht(11, 2), 1, 34654, 33550, 7600, 17.1, 18.6, 3.8),
		cost("C9", balanced, 1, 15025, 16030, 4000),
		cost("C10", dht(11, 8), 1, 14259, 13710, 2700, 25.2, 25.9, 3.3),
		[]r.Claim{completeness()},
		cost("C12", plus(3), 1, 40155, 46700, 6700),
		successClaims(), costComparisons(), otherClaims(),
	)
}

// lessRare are the replications, in percent, at which a claim about all from 0.5% is tested.
var lessRare = []float64{0.5, 1, 4, 16}

func completeness() r.Claim {
	c := r.Claim{ID: "C11", Says: "peers have 15.94 distinct fingers, and even a rare item is always found, with no duplicate", Setting: "DQ-DHT, replication from 0.25%", Checks: []r.Check{
		{What: "distinct fingers", Of: fast.at(0.25, r.Own("chord_mean_fingers")), Test: r.Near(15.94, 0.01), Model: r.Model(15.95, 0.02)},
		{What: "success", Of: fast.at(0.25, r.Success), Test: r.Within(1, 0), Model: r.Model(1, 0)},
		{What: "duplicates", Of: fast.at(0.25, duplication), Test: r.Within(0, 0)},
	}}
	for _, percent := range append([]float64{0.25}, lessRare...) {
		where := fmt.Sprintf(" of %s at %g%%", balanced.name, percent)
		c.Checks = append(c.Checks,
			r.Check{What: "success" + where, Of: balanced.at(percent, r.Success), Test: r.Within(1, 0)},
			r.Check{What: "duplicates" + where, Of: balanced.at(percent, duplication), Test: r.Within(0, 0)})
	}
	return c
}

func successClaims() []r.Claim {
	var succeeds []r.Check
	for _, s := range []search{plus(3), plus(2)} {
		for _, percent := range lessRare {
			succeeds = append(succeeds, r.Check{What: fmt.Sprintf("success of %s at %g%%", s.name, percent), Of: s.at(percent, r.Success), Test: r.Within(1, 0), Model: r.Model(1, 0.03)})
		}
	}
	rarely := r.Within(0.085, 0.056) // two standard errors of the paper's 100 searches
	return []r.Claim{
		{ID: "C13", Says: "DQ+ mostly misses a rare item, and wastes 44% of its messages", Setting: "DQ+, replication 0.25%", Checks: []r.Check{
			{What: "success with t3", Of: plus(3).at(0.25, r.Success), Test: rarely, Model: r.Model(0.15, 0.14)},
			{What: "success with t2", Of: plus(2).at(0.25, r.Success), Test: rarely, Model: r.Model(0.08, 0.11)},
			{What: "duplicates with t3", Of: plus(3).at(0.25, duplication), Test: r.Near(0.44, margin), Model: r.Model(0.44, 0.02)},
			{What: "duplicates with t2", Of: plus(2).at(0.25, duplication), Test: r.Near(0.44, margin), Model: r.Model(0.42, 0.02)},
		}},
		{ID: "C14", Says: "DQ+ always finds an item that is less rare", Setting: "DQ+, replication from 0.5%", Checks: succeeds},
	}
}

// The paper speaks of DQ+ as one, so each of its two settings is tested.
func costComparisons() []r.Claim {
	setting, twice := balanced.name+" against DQ+ t3 and t2", r.Above(2)
	return slices.Concat(bothCounts(func(messages count) r.Claim {
		return r.Claim{ID: "C15", Says: "DQ+ sends over twice as much as DQ-DHT", Setting: setting, Checks: []r.Check{
			messages.ratio(plus(3), balanced, 1, twice, &r.Reference{Value: 2.9, Low: 2, High: 4}), messages.ratio(plus(2), balanced, 1, twice, nil),
		}}
	}), bothCounts(func(messages count) r.Claim {
		return r.Claim{
			ID: "C16", Says: "DQ+ sends over twice as much for rarer items too", Setting: setting,
			Checks: []r.Check{
				messages.ratio(plus(3), balanced, 0.25, twice, r.Model(1.39, 0.1)), messages.ratio(plus(3), balanced, 0.5, twice, r.Model(1.87, 0.35)),
				messages.ratio(plus(2), balanced, 0.25, twice, nil), messages.ratio(plus(2), balanced, 0.5, twice, nil),
			},
			Why: "for a rare item DQ-DHT asks nearly every peer, and DQ+ runs out of neighbours, as C13 needs, before it has sent twice that",
		}
	}), bothCounts(func(messages count) r.Claim {
		c := r.Claim{
			ID: "C17", Says: "DQ-DHT sends less than DQ+ up to a replication of 16%, and about as much at 32%", Setting: setting,
			Why: "at 16% the probe of DQ+ finds enough, and it is smaller than the subtree of F11",
		}
		for _, rival := range []search{plus(3), plus(2)} {
			c.Checks = append(c.Checks, messages.ratio(balanced, rival, 4, r.Below(1), nil), messages.ratio(balanced, rival, 8, r.Below(1), nil),
				messages.ratio(balanced, rival, 16, r.Below(1), nil), messages.ratio(balanced, rival, 32, r.Near(1, margin), nil))
		}
		c.Checks = append(c.Checks,
			r.Check{What: "messages of DQ-DHT at 16%", Of: balanced.at(16, messages), Model: r.Model(1080, 240)},
			r.Check{What: "messages of DQ+ t3 at 16%", Of: plus(3).at(16, messages), Model: r.Model(830, 50)})
		return c
	}))
}

func otherClaims() []r.Claim {
	timeRatio := func(percent float64) r.Check {
		return r.Check{What: fmt.Sprintf("ratio of times at %g%%", percent), Of: r.Ratio(fast.at(percent, searchTime), plus(3).at(percent, searchTime)), Test: r.Below(1 + margin)}
	}
	timeOf := func(s search, percent, model, tolerance float64) r.Check {
		return r.Check{What: fmt.Sprintf("time of %s at %g%%", s.name, percent), Of: s.at(percent, searchTime), Model: slackened(model, tolerance)}
	}
	losing := search{balanced.name + " with slack -0.25", balanced.protocol + ",slack=-0.25"}
	return []r.Claim{
		{
			ID: "C18", Says: "with a high finger, DQ-DHT is about as fast as DQ+ at every replication", Setting: versus(fast, plus(3)),
			Checks: []r.Check{
				timeRatio(0.5), timeRatio(2), timeRatio(4), timeRatio(16),
				timeOf(fast, 4, 8.8, 1.7), timeOf(plus(3), 4, 9.1, 0.4), timeOf(fast, 0.5, 23.9, 3.7), timeOf(plus(3), 0.5, 11.3, 1.2),
			},
			Why: "a rare item needs a second round, whose subtrees are about 15 hops deep; a flood of DQ+ is at most 5",
		},
		{
			ID: "C19", Says: "for a rare item, a higher finger is faster", Setting: versus(fast, dht(8, 5)) + ", replication 0.25%",
			Checks: []r.Check{{What: "ratio of times", Of: r.Ratio(fast.at(0.25, searchTime), dht(8, 5).at(0.25, searchTime)), Test: r.Below(1)}},
			Why:    "a small probe often finds nothing, and then opens the whole ring at once; the paper's own times in C1 and C4 say the same",
		},
		{ID: "C20", Says: "most searches are done in two rounds", Setting: balanced.name + ", replication 1%", Why: "the share is about a half, so the verdict turns on the seeds", Checks: []r.Check{
			{What: "share within two rounds", Of: balanced.at(1, r.Own("two_round_share")), Test: r.Above(0.5), Model: r.Model(0.53, 0.2)},
		}},
		{ID: "C21", Says: "the original DQ, which the paper describes and does not measure", Setting: original.name + ", replication 1%", Extra: true, Checks: []r.Check{
			{What: "messages", Of: original.at(1, r.Messages), Model: r.Model(15500, 4200)},
			{What: "time in hops", Of: original.at(1, searchTime), Model: r.Model(32.8, 7.1)},
		}},
		{ID: "X1", Says: "not in the paper: the cost of a timeout that beats the last hits of the probe", Setting: losing.name + ", replication 1%", Extra: true, Checks: []r.Check{
			{What: "messages", Of: losing.at(1, r.Messages), Model: r.Model(27500, 7400)},
			count(r.Messages).ratio(losing, balanced, 1, r.Test{}, nil),
		}},
	}
}
