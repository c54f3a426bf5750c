package emu

import "time"

// A journal is what peers have to tell the controller. It travels with the
// events that they made, so the controller never sees an effect before its cause.
type journal struct {
	tallies []tally
	notes   []filedNote
	steps   []byte // for a recording
	failure error
}

// newJournal starts with enough tallies to have their cache lines to itself.
func newJournal() journal { return journal{tallies: make([]tally, 0, 8)} }

// A tally is a change in one task's counts. Upkeep is tallied under a nil task.
type tally struct {
	task *task
	// open counts events still to come; made counts all that were ever created.
	open, made    int64
	sent, reached int64
	last          time.Duration
}

type filedNote struct {
	task *task
	by   ID
	at   time.Duration
	Note
}

// tally returns the task's entry. It is valid until the next call.
func (j *journal) tally(t *task) *tally {
	if n := len(j.tallies); n == 0 || j.tallies[n-1].task != t {
		j.tallies = append(j.tallies, tally{}) // filled in place, which spares the stack a copy
		j.tallies[n].task = t
	}
	return &j.tallies[len(j.tallies)-1]
}

// close records that one of the task's events is over.
func (j *journal) close(t *task, at time.Duration) *tally {
	entry := j.tally(t)
	entry.open--
	entry.last = max(entry.last, at)
	return entry
}

func (j *journal) absorb(other *journal) {
	for i := range other.tallies {
		from := &other.tallies[i]
		to := j.tally(from.task)
		to.open += from.open
		to.made += from.made
		to.sent += from.sent
		to.reached += from.reached
		to.last = max(to.last, from.last)
	}
	if len(other.notes) > 0 {
		j.notes = append(j.notes, other.notes...)
	}
	if len(other.steps) > 0 {
		j.steps = append(j.steps, other.steps...)
	}
	if j.failure == nil {
		j.failure = other.failure
	}
}

func (j *journal) reset() {
	j.tallies, j.notes, j.steps, j.failure = j.tallies[:0], j.notes[:0], j.steps[:0], nil
}
