package fase

import r "github.com/throng-emu/throng/cmd/internal/reproduce"

var departures = []r.Departure{
	r.Changed.Because("skip=all", "section 5.3 has a bounced walker avoid only the last peer that refused it, and two such peers can then hold it until its TTL ends").
		UndoneBy(r.Adding("skip=last", "fase", "fase-plus")),
	r.Changed.Because("backup_route=random", "section 4.1 sends a backup to the first neighbour when none has its frequency; the model draws one").
		UndoneBy(r.Adding("backup_route=first", "fase-plus")),
	r.Changed.Because("one overlay for each seed, and random sources", "the paper has each peer ask once on ten overlays, which takes ten times as long; --seeds 10 comes near it"),
	r.Fitted.Because("a bounce costs two hops", "the paper does not say, and this fits F1 and F2 best").Where("protocol=fase"),
	r.Assumed.Because("recent=10, and HyParView's defaults where no other is named", "the paper gives only the degree").Where("protocol=fase"),
	r.Fitted.Because("backups do not answer queries", "the paper does not say; if they do, F11 fits and F9 and F10 do not").Where("protocol=fase-plus"),
	r.Fitted.Because("Weibull scales in minutes", "the paper only cites its sessions, and this unit gives F9 and F10").Where("churn="),
	r.Assumed.Because("leave=graceful, acks=false, and a tenth of the newcomers bring an item", "the paper's peers know at once who is gone, and it gives no density of items under churn").Where("churn="),
	r.Assumed.Because("HyParView has probe=20m, shuffle=10m and refusals=4", "the paper gives none; no peer crashes in these runs, so little is spent on finding those that do").Where("churn="),
	r.Assumed.Because("SQR's rounds, merging and revisits", "the paper's account of SQR leaves them out").Where("protocol=sqr"),
}

var (
	sweep    = r.Fitted.Because("5, 9, … 25 frequencies", "inferred from the ratios that the text quotes; a sweep from 5 gives F4's 45%, and one from 3 gives 82%")
	oneRatio = r.Assumed.Because("one number of pointers", "the paper plots several, and its text does not say which this is of")
	oneRound = r.Fitted.Because("rounds=1, for the default of 10", "it was added because it alone comes near the paper's hops")
	only20   = r.Changed.Because("20 pointers only", "the paper has 40 too, and each run of six hours is dear")
)
