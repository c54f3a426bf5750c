package fase

import r "github.com/throng-emu/throng/cmd/internal/reproduce"

// survival takes the model's pointers for each live item in FASE+ and FASE, and its share of items with none in FASE.
// The paper's "significantly" more is taken as by a fifth, and "substantially" fewer as under half.
func survival(sessions string, plain, plus run, modelled [3]float64) []r.Check {
	const perItem, without = "pointers_per_item", "share_without_pointer"
	// New items stop at minute 270, so that from then on the same ones age.
	lastHour := func(s run) r.Quantity { return change(s.at(300, gauge(perItem)), s.at(360, gauge(perItem))) }
	return []r.Check{
		{What: sessions + ": pointers per item, FASE+", Of: plus.own(perItem), Model: model(modelled[0], 15)},
		{What: sessions + ": pointers per item, FASE", Of: plain.own(perItem), Model: model(modelled[1], 15)},
		{What: sessions + ": those of FASE+ over FASE's", Of: r.Ratio(plus.own(perItem), plain.own(perItem)), Test: r.Above(1.2)},
		{What: sessions + ": their change in the last hour, FASE+, %", Of: lastHour(plus), Test: percent(0)},
		{What: sessions + ": their change in the last hour, FASE, %", Of: lastHour(plain), Test: r.Below(-8)},
		{What: sessions + ": backups for each pointer", Of: r.Ratio(plus.own("backups_per_item"), plus.own(perItem)), Test: near(1)},
		{What: sessions + ": share of items with none, FASE+", Of: plus.own(without), Test: r.Below(0.01), Model: r.Model(0, 0.03)},
		{What: sessions + ": share of items with none, FASE", Of: plain.own(without), Model: r.Model(modelled[2], 0.03)},
		{What: sessions + ": that of FASE+ less half of FASE's", Of: r.Combine(func(v []float64) float64 { return v[0] - v[1]/2 }, plus.own(without), plain.own(without)), Test: r.Below(0)},
	}
}

func loneWalker(id string, s run, departures ...r.Departure) r.Claim {
	return r.Claim{ID: id, Says: "under churn FASE+ takes 108 hops, and no query fails", Setting: "RedHat, 20 pointers, one walker", Departures: departures, Checks: []r.Check{
		{What: "hops", Of: s.hops(), Test: near(108), Model: model(114, 15)},
		{What: "failures", Of: s.failures(), Test: r.Within(0, 0)},
	}}
}

func churnClaims() []r.Claim {
	lone := churned(redHat, "fase-plus:walkers=1")
	acknowledged := lone + " protocol=fase-plus:walkers=1"
	brisk := churned(redHat, "fase-plus:period=15m")
	return []r.Claim{
		{
			ID: "F8", Says: "FASE's pointers decay, while FASE+ keeps more, levels off and rarely loses an item's last", Setting: "churn, 20 pointers", Departures: []r.Departure{only20},
			Why: "nothing replaces a pointer that leaves in the same period as its backup; so under FlatOut FASE+ goes on losing them, at a fifth of FASE's rate",
			Checks: append(
				survival("RedHat", redHatPlain, redHatPlus, [3]float64{15.8, 6.4, 0.04}),
				survival("FlatOut", flatOutPlain, flatOutPlus, [3]float64{13.4, 4.2, 0.10})...,
			),
		},
		loneWalker("F9", lone),
		loneWalker("F9c", acknowledged, r.Fitted.Because("acks=true", "it was turned on after F9b had failed, since a goodbye takes time to arrive, and a lone walker sent after the leaver ends its query")),
		{ID: "F10", Says: "FASE+ cuts the hop limit for 90% by about 70%", Setting: "RedHat, four walkers", Checks: []r.Check{
			{What: "change with 20 pointers, %", Of: change(redHatPlain.hopLimit(), redHatPlus.hopLimit()), Test: percent(-72), Model: r.Model(-70, 6)},
			{What: "change with 40 pointers, %", Of: change(redHatPlain40.hopLimit(), redHatPlus40.hopLimit()), Test: percent(-70), Model: r.Model(-68, 6)},
		}},
		{
			ID: "F11", Says: "FASE+ cuts the mean hops by 84% and 78%", Setting: "RedHat, four walkers",
			Why: "the gain is large, but smaller than the paper's; backups do not answer queries here, as F9 and F10 need",
			Checks: []r.Check{
				{What: "ratio with 20 pointers", Of: r.Ratio(redHatPlus.hops(), redHatPlain.hops()), Test: r.Below(1)},
				{What: "change with 20 pointers, %", Of: change(redHatPlain.hops(), redHatPlus.hops()), Test: percent(-84), Model: r.Model(-74, 8)},
				{What: "change with 40 pointers, %", Of: change(redHatPlain40.hops(), redHatPlus40.hops()), Test: percent(-78), Model: r.Model(-69, 8)},
			},
		},
		{ID: "F12", Says: "FlatOut has a gain like RedHat's, and more hops", Setting: "20 pointers, four walkers", Departures: []r.Departure{only20}, Checks: []r.Check{
			{What: "change in hops, %", Of: change(flatOutPlain.hops(), flatOutPlus.hops()), Model: r.Model(-78, 8)},
			{What: "less RedHat's, in points", Of: r.Difference(change(flatOutPlain.hops(), flatOutPlus.hops()), change(redHatPlain.hops(), redHatPlus.hops())), Test: percent(0)},
			{What: "the same for the hop limit", Of: r.Difference(change(flatOutPlain.hopLimit(), flatOutPlus.hopLimit()), change(redHatPlain.hopLimit(), redHatPlus.hopLimit())), Test: percent(0)},
			{What: "hops of FASE+ over RedHat's", Of: r.Ratio(flatOutPlus.hops(), redHatPlus.hops()), Test: r.Above(1)},
		}},
		{ID: "F13", Says: "monitoring every 20 minutes keeps up pointers and backups about as well as every 15", Setting: "RedHat, FASE+, 20 pointers, four walkers", Departures: []r.Departure{only20}, Checks: []r.Check{
			{What: "ratio of pointers", Of: r.Ratio(redHatPlus.own("pointers_per_item"), brisk.own("pointers_per_item")), Test: near(1)},
			{What: "ratio of backups", Of: r.Ratio(redHatPlus.own("backups_per_item"), brisk.own("backups_per_item")), Test: near(1)},
			{What: "ratio of hops", Of: r.Ratio(redHatPlus.hops(), brisk.hops()), Test: near(1)},
			{What: "hops at 15 minutes", Of: brisk.hops(), Model: model(29.6, 15)},
			{What: "hops at 20 minutes", Of: redHatPlus.hops(), Model: model(31.2, 15)},
		}},
	}
}
