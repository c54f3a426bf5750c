package task

import (
	"cmp"
	"slices"
	"time"
	"unsafe"

	"github.com/throng-emu/throng/emu/internal/ledger"
	"github.com/throng-emu/throng/emu/internal/prefetch"
	"github.com/throng-emu/throng/topo"
)

// A Tracker is the controller's account of all tasks.
type Tracker struct {
	// Open counts the events still to come, without cancelled timers. Made counts those ever made.
	Open, Made int64
	// OnNote hears the notes that belong to no task.
	OnNote func(by topo.ID, at time.Duration, n Note)

	bitmaps           *bitmaps
	doubtful, quieted []*Task
}

// NewTracker returns a tracker for a network of so many places.
func NewTracker(places int) Tracker { return Tracker{bitmaps: &bitmaps{places: places}} }

// Begin readies a task for its first event. Of tasks that end together, the one of lower serial ends first.
func (k *Tracker) Begin(t *Task, now time.Duration, serial uint32) {
	t.Open, t.Outcome.Began, t.serial, t.visited.pool = 1, now, serial, k.bitmaps
	if t.Kind != ledger.NoKind && k.bitmaps.eager() {
		t.visited.bits.Store(k.bitmaps.take())
	}
}

// Hear passes on a journal's notes.
func (k *Tracker) Hear(j *Journal) {
	for i := range j.Notes {
		if n := &j.Notes[i]; n.Task == nil {
			k.OnNote(n.By, n.At, n.Note)
		} else if !n.Task.ended {
			n.Task.Owner.Noted(n.By, n.At, n.Note)
		}
	}
}

// Apply adds a journal's tallies to their tasks.
func (k *Tracker) Apply(j *Journal) {
	const ahead = 8
	for i := range j.tallies {
		if i+ahead < len(j.tallies) && j.tallies[i+ahead].task != nil {
			prefetch.Lines(prefetch.Of(j.tallies[i+ahead].task)+unsafe.Offsetof(Task{}.Limit), 2)
		}
		change := &j.tallies[i]
		k.Open += change.Open
		k.Made += change.Made
		if t := change.task; t != nil {
			t.Open += change.Open
			t.Made += change.Made
			t.Outcome.Messages += change.Sent
			t.Outcome.Reached += change.Reached
			t.Outcome.Ended = max(t.Outcome.Ended, change.last)
			if t.Open == 0 || t.runsAway() {
				k.doubtful = append(k.doubtful, t)
			}
		}
	}
}

// Uneventful reports whether a journal only adds a little to the counts of one task, or of
// upkeep, which goes on. Applying it could then end nothing, and may wait.
func (k *Tracker) Uneventful(j *Journal) bool {
	const little = 256
	if len(j.tallies) != 1 || len(j.Notes)+len(j.Steps) > 0 || j.Failure != nil {
		return false
	}
	change := &j.tallies[0]
	t := change.task
	if t == nil {
		return change.Made < little && k.Open+change.Open > 0
	}
	// Open is at most one more than Made.
	return change.Made < little && t.Open+change.Open > 0 && (t.Limit == 0 || t.Made+change.Made < t.Limit)
}

// What outlives its timeout may go on for ever, but must not fill the memory.
func (t *Task) runsAway() bool {
	return t.Limit != 0 && (t.ended && t.Open > t.Limit || !t.ended && t.Made > t.Limit)
}

// Doubts reports whether there is anything to Review.
func (k *Tracker) Doubts() bool { return len(k.doubtful) > 0 }

// Review finds which tasks went quiet, and gives an error for one that ran away.
// All journals must have been applied first: one shard may close an event that another opened.
func (k *Tracker) Review() (err error) {
	for _, t := range k.doubtful {
		switch {
		case t.Quiet():
		case t.Open == 0:
			t.quiet.Store(1)
			t.visited.release()
			k.quieted = append(k.quieted, t)
		case err == nil && t.runsAway():
			err = t.Owner.Runaway()
		}
	}
	clear(k.doubtful)
	k.doubtful = k.doubtful[:0]
	return err
}

// EndQuiet ends the tasks that went quiet, in order, and first advances now to the end of each.
func (k *Tracker) EndQuiet(now *time.Duration) {
	slices.SortFunc(k.quieted, func(a, b *Task) int {
		return cmp.Or(cmp.Compare(a.Outcome.Ended, b.Outcome.Ended), cmp.Compare(a.serial, b.serial))
	})
	for _, t := range k.quieted {
		*now = max(*now, t.Outcome.Ended)
		t.End(t.Outcome.Ended > t.Deadline)
	}
	clear(k.quieted)
	k.quieted = k.quieted[:0]
}
