package task

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/throng-emu/throng/emu/internal/ledger"
	"github.com/throng-emu/throng/internal/testenv"
)

// The twin applies its journal after every event.
func TestAnUneventfulJournalCanWait(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		type account struct {
			Tracker
			Journal
			tasks [3]*Task // the first is upkeep
		}
		limit, ended := rapid.Int64Range(0, 12).Draw(t, "limit"), rapid.Bool().Draw(t, "timed out")
		var lazy, twin account
		for _, a := range []*account{&lazy, &twin} {
			for i := 1; i < len(a.tasks); i++ {
				a.tasks[i] = &Task{Kind: ledger.NoKind, Limit: limit, ended: ended}
				a.Begin(a.tasks[i], 0, 0)
			}
			a.Open = int64(len(a.tasks))
		}
		for open := [3]int64{1, 1, 1}; open != [3]int64{} && !twin.Doubts(); {
			i := rapid.IntRange(0, 2).Filter(func(i int) bool { return open[i] > 0 }).Draw(t, "task")
			made := rapid.SampledFrom([]int64{0, 0, 1, 2}).Draw(t, "made")
			open[i] += made - 1
			for _, a := range []*account{&lazy, &twin} {
				tally := a.Close(a.tasks[i], 0)
				tally.Open, tally.Made = tally.Open+made, tally.Made+made
				if a == &twin || !a.Uneventful(&a.Journal) {
					a.Apply(&a.Journal)
					a.Reset()
				}
			}
			if lazy.Doubts() != twin.Doubts() || (lazy.Open == 0) != (twin.Open == 0) {
				t.Fatalf("%d events are open and doubts are %v, want %d and %v", lazy.Open, lazy.Doubts(), twin.Open, twin.Doubts())
			}
		}
	})
}
