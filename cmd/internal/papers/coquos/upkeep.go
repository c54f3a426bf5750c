package coquos

import (
	"fmt"
	"math"
	"slices"

	r "github.com/throng-emu/throng/cmd/internal/reproduce"
)

// churned has a share of the peers crash, and come back at once with new links,
// between registration and the announcements.
func (t trial) churned(share float64, replicas int) trial {
	const pause = 60 // seconds, beside which the wait for a replica and for a takeover is short
	return t.with(fmt.Sprintf(",replicas=%d,sync=1s overlay=rejoin pause=%ds churn=exponential:mean=%.0fs,downtime=0s", replicas, pause, -pause/math.Log(1-share)))
}

// turnover is the paper's churn: a share of the peers crash in each time unit, and come back later with new links.
func turnover(share float64) string {
	return fmt.Sprintf(" overlay=rejoin churn=exponential:mean=%gs,downtime=1s", 1/share)
}

// A world has a trial with no churn, or with a churn of 20%.
type world struct {
	still      func(trial) trial
	churned    func(t trial, replicas int) trial
	departures []r.Departure
}

func (t trial) mixed(more string) trial {
	return t.sized(0, 0).with(more + " duration=20s peer-queries=0.01 peer-announcements=0.002")
}

var (
	papersChurn = world{
		func(t trial) trial { return t.mixed("") },
		func(t trial, replicas int) trial { return t.mixed(fmt.Sprint(",replicas=", replicas, turnover(0.2))) },
		[]r.Departure{downtime, runLength, slowMix},
	}
	modelsChurn = world{
		func(t trial) trial { return t },
		func(t trial, replicas int) trial { return t.churned(0.2, replicas) },
		[]r.Departure{oneSpell, shortSync},
	}
)

// resilient is the trial of Figs. 12 and 13.
func resilient(s spread, g graph) trial {
	if g == random {
		return s.dynamic(g, 4)
	}
	return s.dynamic(g, 6)
}

func (w world) recovery(id string, s spread, g graph, why string) r.Claim {
	t := resilient(s, g)
	still, bare, replicated := w.still(t).nsr(), w.churned(t, 0).nsr(), w.churned(t, 1).nsr()
	return r.Claim{
		ID: id, Says: "one replica recovers most of what churn costs (Figs. 12 and 13)", Setting: s.name + ", dynamic chance, " + g.name + ", churn of 20%", Why: why,
		Departures: slices.Concat(w.departures, usual(twentyOnly, assumedTTL, walkLength, lambda3)),
		Checks: []r.Check{
			{What: "NSR without churn", Of: still}, {What: "NSR with churn", Of: bare}, {What: "NSR with churn and a replica", Of: replicated},
			exceeds("loss", still, bare), exceeds("recovery", replicated, bare),
			exceeds("recovery, less half the loss", r.Difference(replicated, bare), half(r.Difference(still, bare))),
		},
	}
}

func (w world) drops(id string, s spread, why string) r.Claim {
	walk, flooded := precise(s, 27), flood.on(powerLaw, 2, 3).sized(1000, 300)
	flooded.register = "register=fixed,p=0.04"
	sevenBeacons := r.Changed.Because("the flood registers with a chance of 0.04", "it reaches some 180 peers here, and not the paper's 27 (C8), and this keeps the paper's 7 beacons")
	drop := func(t trial) r.Quantity { return r.Difference(w.still(t).nsr(), w.churned(t, 0).nsr()) }
	return r.Claim{
		ID: id, Says: "churn costs CRW 13 points, and a flood 3", Setting: s.name + ", power-law, 7 beacons, no replicas, churn of 20%", Why: why,
		Departures: slices.Concat(w.departures, usual(sevenBeacons, fittedTTL, lambda3)),
		Checks: []r.Check{
			{What: "drop of CRW", Of: drop(walk), Test: r.Within(13, points)}, {What: "drop of the flood", Of: drop(flooded), Test: r.Within(3, points)},
			exceeds("half the drop of CRW, less that of the flood", half(drop(walk)), drop(flooded)),
		},
	}
}

func churnClaims() []r.Claim {
	const tooFast = "the mean session of 5 time units is half the wait for a replica, so most beacons are gone before they have one"
	return []r.Claim{
		papersChurn.recovery("C18", crwRatio, random, tooFast),
		modelsChurn.recovery("C18b", crw, random, ""),
		papersChurn.recovery("C19", crwRatio, powerLaw, tooFast),
		modelsChurn.recovery("C19b", crw, powerLaw, "what counts is beacons at hubs, and a hub's heir has few links"),
		papersChurn.drops("C20", crwRatio, "at this rate a beacon lasts no longer than the query's source, and hubs come back with few links"),
		modelsChurn.drops("C20b", crw, "both lose the same share of their beacons, and of the links that bring announcements to the rest"),
	}
}
