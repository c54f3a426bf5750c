package emu

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"time"

	"github.com/cespare/xxhash/v2"
)

// An op is one kind of decision that a clock made. The values are stored in
// recordings, and docs/formats.md describes them: never renumber one.
type op uint8

const (
	opHandle   op = iota + 1 // a peer handled an event
	opOverflow               // a message met a full inbox and was dropped
	opWait                   // a message met a full inbox and waited
	opSettle                 // the controller took in the steps so far
	opRing                   // the controller rang its alarms up to a time
	opEnd                    // the run was over; time is 1 if it was cut short

	opMask    = 0x0f
	hasTime   = 0x10
	hasDigest = 0x20
)

// A step is one decision.
type step struct {
	op op
	id eventID
	// time is, for opHandle, one more than the time from the event's making to
	// its handling; or 0 if it was handled at the time that its maker gave it.
	time time.Duration
	// digest sums up what the handler did, so that a replay can tell if it does otherwise.
	digest uint32
}

func (s step) namesEvent() bool { return s.op == opHandle || s.op == opOverflow }

func (s step) appendTo(b []byte) []byte {
	head := len(b)
	b = append(b, byte(s.op))
	if s.namesEvent() {
		b = binary.AppendUvarint(b, uint64(s.id.maker+1))
		b = binary.AppendUvarint(b, uint64(s.id.seq))
	}
	if s.time != 0 {
		b[head] |= hasTime
		b = binary.AppendUvarint(b, uint64(s.time))
	}
	if s.digest != 0 {
		b[head] |= hasDigest
		b = binary.LittleEndian.AppendUint32(b, s.digest)
	}
	return b
}

type stepReader struct {
	*bufio.Reader
	err error
}

func (r *stepReader) uvarint() (n uint64) {
	if r.err == nil {
		n, r.err = binary.ReadUvarint(r)
	}
	return n
}

func (r *stepReader) next() (step, error) {
	head, err := r.ReadByte()
	if err != nil {
		return step{}, err
	}
	s := step{op: op(head & opMask)}
	if s.op < opHandle || s.op > opEnd || head&^(opMask|hasTime|hasDigest) != 0 {
		return s, fmt.Errorf("%#x is no kind of step", head)
	}
	if s.namesEvent() {
		s.id = eventID{ID(r.uvarint()) - 1, uint32(r.uvarint())}
	}
	if head&hasTime != 0 {
		s.time = time.Duration(min(r.uvarint(), uint64(endOfTime)))
	}
	if head&hasDigest != 0 && r.err == nil {
		var word []byte
		if word, r.err = r.Peek(4); r.err == nil {
			s.digest = binary.LittleEndian.Uint32(word)
			_, r.err = r.Discard(4)
		}
	}
	return s, r.err
}

// record notes that the call handled ev.
func (c *call[M]) record(ev *event[M]) {
	s := step{op: opHandle, id: c.net.idOf(&ev.Value.envelope), digest: c.sum()}
	if c.base != ev.Due || ev.Value.admitted {
		s.time = c.base - ev.Value.sent + 1
	}
	c.steps = s.appendTo(c.steps)
}

// sum is the digest of all that the call did, or 0 if it did nothing.
func (c *call[M]) sum() uint32 {
	for i := range c.events {
		v := &c.events[i].Value
		c.fold(uint64(c.events[i].Due) ^ uint64(v.to)<<32)
		// By name, for the number of a kind depends on which peer used it first.
		c.fold(xxhash.Sum64String(v.message.Kind()) ^ uint64(v.seq) ^ uint64(v.message.Size())<<32)
	}
	return uint32(c.digest)
}

// A recorder writes the steps of a run in the order that the controller learnt of them.
type recorder struct {
	out     *bufio.Writer
	scratch []byte
}

// Record makes the run write every decision of its clock to w, for [Network.Replay].
// Call it before Run, which returns any error from w.
func (c *Controller) Record(w io.Writer) { c.recorder = &recorder{out: bufio.NewWriterSize(w, 1<<16)} }

func (r *recorder) write(s step) {
	r.scratch = s.appendTo(r.scratch[:0])
	_, _ = r.out.Write(r.scratch) // a bufio.Writer keeps its error for Flush
}

func (r *recorder) settle(steps []byte) {
	if len(steps) > 0 {
		_, _ = r.out.Write(steps)
		r.write(step{op: opSettle})
	}
}

func (r *recorder) ring(horizon time.Duration) { r.write(step{op: opRing, time: horizon}) }

func (r *recorder) finish(failure error) error {
	end := step{op: opEnd}
	if failure != nil {
		end.time = 1
	}
	r.write(end)
	if err := r.out.Flush(); err != nil {
		return fmt.Errorf("writing the recording: %w", err)
	}
	return nil
}
