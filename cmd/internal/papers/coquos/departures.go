package coquos

import (
	"fmt"
	"strings"

	r "github.com/throng-emu/throng/cmd/internal/reproduce"
)

var departures = []r.Departure{
	r.Fitted.Because("weight=count", "equation 1 divides the count by the degree; Fig. 2 does not, and only the count gives Table 5").
		UndoneBy(func(run string) string { return strings.ReplaceAll(run, crw.settings, crwRatio.settings) }),
	r.Fitted.Because("the power-law generator", "the paper does not give its own, and this one was chosen for Table 5").Where("powerlaw"),
	r.Fitted.Because("the small-world generator", "the paper does not give its own, and this one was chosen for Table 3").Where("smallworld"),
}

var (
	oneKeyword = r.Changed.Because("one keyword", "the paper has 10,000, with no exponent and no number of queries; a query's chance of hearing a match does not depend on its keyword")
	// A mean does not depend on the number of keywords, but a minimum does.
	oneKeywordForAll = r.Changed.Because("one keyword", "the paper has 10,000; a query for a rare one has few matches and may miss them all, which takes the minimum to 0").
				UndoneBy(func(run string) string { return fmt.Sprint(run, " keywords=", papersKeywords) })
	fewMatches = r.Assumed.Because("the number of announcements, and a keyword exponent of 1", "the paper gives neither, and a minimum rises with the matches that a query has")
	nineOnly   = r.Changed.Because("9 beacons only", "the paper plots several numbers, and gives its 57% for this one")
	slowMix    = r.Assumed.Because("0.01 queries and 0.002 announcements for each peer and time unit", "the paper gives rates only for its Table 6")
	lambda3    = r.Assumed.Because("lambda=3", "the paper only advises 3 to 5")
	fittedTTL  = r.Fitted.Because("the announcement TTL", "the paper does not give it, and this one comes nearest its Table 4 or Fig. 4")
	assumedTTL = r.Assumed.Because("the announcement TTL", "the paper does not give it")
	walkLength = r.Assumed.Because("the length of the walk, and its chance of registering", "the paper gives at most the number of beacons")
	sampleSize = r.Assumed.Because("400 queries", "a minimum falls as queries are added, and the paper gives no number")
	twentyOnly = r.Changed.Because("a churn of 20% only", "the paper has 10% and 30% too, and says the same of all three")
	downtime   = r.Assumed.Because("a mean downtime of one time unit", "the paper's peers return at random, after a time that it does not give")
	runLength  = r.Assumed.Because("a run of 20 time units, in which queries do not expire", "the paper gives neither a length nor a validity time")
	unitPeriod = r.Assumed.Because("a heartbeat and a load report in each time unit", "the paper gives neither period; these are the protocol's defaults")
	shortSync  = r.Changed.Because("sync=1s", "the paper has 10 time units; the shorter wait has the replicas in place before most crashes")
	oneSpell   = r.Changed.Because("20% of the peers crash in all, before the announcements, and return at once",
		"the paper's 20% is in each time unit, and its peers stay away; this is the one round of crashes that the model has")
	echo = r.Fitted.Because("echo=true", "only if a flood goes back to its sender is the announcement rate the paper's 6.01")
)

// usual has those of every measured success rate.
func usual(more ...r.Departure) []r.Departure { return append(more, oneKeyword) }

// ofMinima has those of a claim about the least success rate.
func ofMinima(more ...r.Departure) []r.Departure {
	return append(more, sampleSize, fewMatches, oneKeywordForAll)
}
