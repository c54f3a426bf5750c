package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sync/atomic"
	"time"

	"github.com/throng-emu/throng/bench/internal/content"
	"github.com/throng-emu/throng/emu"
	"github.com/throng-emu/throng/emu/metrics"
	"github.com/throng-emu/throng/internal/seed"
	"github.com/throng-emu/throng/protocols"
)

// A queryLoad is the workload of one-shot searches. Once the peers have settled
// and indexed their content, it issues the warm-up and then the measured queries.
type queryLoad struct {
	*setup
	system  *protocols.System
	library content.Library
	sources *rand.Rand
	score   *scoreboard
	survey  *surveyor

	// slots counts the queries whose time has come, issued or not, of planned.
	slots, planned int64
	first          time.Duration
	closed         bool
	running        int64
	done           atomic.Int64
}

func newQueryLoad(s *setup, system *protocols.System, series *timeline) *queryLoad {
	q := &queryLoad{setup: s, system: system, sources: seed.Rand(s.Seed, "sources"), score: newScoreboard(series)}
	if s.content != nil {
		q.library = content.Open(s.content, system, s.Seed, s.queryLimit())
	} else {
		q.library = s.replicated.Library(system, s.Seed)
	}
	q.survey = newSurveyor(system, q.library)
	series.survey = q.survey
	if q.planned = int64(s.Warmup + s.Queries); s.Duration > 0 {
		// Those that start before the end; the margin keeps 0.3 × 10 from counting as over 3.
		q.planned += max(1, int64(math.Ceil(s.Duration.Seconds()*s.Rate*(1-1e-12))))
	}
	system.At(system.Settling.AtStart, func() {
		q.library.Stock(func() {
			q.first = max(system.Now(), s.Start)
			if s.Arrivals {
				system.At(q.first, q.followArrivals)
			} else {
				system.At(q.first, q.issueNext)
			}
		})
	})
	return q
}

func (q *queryLoad) timeOf(slot int64) time.Duration {
	return q.first + time.Duration(math.Round(float64(slot)/q.Rate*1e9))
}

func (q *queryLoad) issueNext() {
	source := q.system.RandomUp(q.sources)
	if q.source != emu.Nobody {
		source = q.system.Address(q.source)
	}
	switch q.issue(source); {
	case q.slots < q.planned:
		q.system.At(q.timeOf(q.slots), q.issueNext)
	case q.Duration > 0:
		q.system.At(q.timeOf(int64(q.Warmup))+q.Duration, q.close)
	default:
		q.close()
	}
}

func (q *queryLoad) followArrivals() {
	q.system.At(q.first+q.Duration, q.close)
	q.system.OnJoin(func(id emu.ID, _ bool) {
		q.system.Upkeep(q.system.Now()+q.system.Settling.AfterJoin, func() {
			if !q.closed && q.system.IsUp(id) {
				q.issue(id)
			}
		})
	})
}

func (q *queryLoad) close() {
	q.closed = true
	q.stopIfDone()
}

func (q *queryLoad) stopIfDone() {
	if q.closed && q.running == 0 {
		q.survey.finish(q.system.Stop)
	}
}

func (q *queryLoad) issue(source emu.ID) {
	q.slots++
	warmup := q.slots <= int64(q.Warmup)
	var question *content.Question
	if source != emu.Nobody && q.system.IsUp(source) {
		question = q.library.Ask(source)
	}
	if question == nil {
		if q.done.Add(1); !warmup {
			q.score.Skipped++
		}
		return
	}
	if q.running++; !warmup {
		q.score.Issued++
		q.score.Unfinished++
		q.survey.lookAt(source)
	}
	s := &search{Question: question, source: source, want: q.Want, began: q.system.Now()}
	q.system.Search(source, emu.Task{
		Name: fmt.Sprintf("query %d", q.slots), Number: int(q.slots), Warmup: warmup,
		Timeout: q.QueryTimeout, Limit: q.queryLimit(),
		OnNote: func(by emu.ID, at time.Duration, n emu.Note) {
			if err := s.found(by, at, n); err != nil {
				q.system.Fail(err)
			}
		},
		OnEnd: func(outcome emu.Outcome) {
			// Many newcomers leave within seconds, which says nothing of the search.
			if moot := question.Close() || q.Arrivals && !q.system.IsUp(source); !warmup {
				q.score.add(s, outcome, moot)
			}
			q.running--
			q.done.Add(1)
			q.stopIfDone()
		},
	}, protocols.Query{Key: question.Key, Want: q.Want}, question.Findable)
}

func (q *queryLoad) progress() Progress {
	p := Progress{Done: q.done.Load(), Share: metrics.Ratio(q.done.Load(), q.planned)}
	if q.Arrivals || q.Start > 0 {
		p.Share = min(metrics.Ratio(q.system.Reached().Seconds(), q.issuing()), 1)
	}
	return p
}

func (q *queryLoad) report(result *Result) {
	result.Queries = q.score.summary()
	q.survey.report(result.Protocol)
}
