package cli

import (
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/throng-emu/throng/bench"
	"github.com/throng-emu/throng/emu"
	"github.com/throng-emu/throng/emu/metrics"
	"github.com/throng-emu/throng/internal/human"
	"github.com/throng-emu/throng/protocols"
)

// A wording names the figures whose meaning depends on the kind of protocol.
type wording struct{ succeeded, discarded, completion, recall string }

var wordings = map[protocols.Kind]wording{
	protocols.OneShot:  {"succeeded", "discarded", "completion ms", "recall"},
	protocols.Standing: {"notified", "matched by no announcement", "registration ms", "share notified"},
}

// A summary is a result as a person reads it.
type summary struct{ strings.Builder }

func (s *summary) row(label string, parts ...string) {
	fmt.Fprintf(s, "%-10s %s\n", label, strings.Join(slices.DeleteFunc(parts, func(p string) bool { return p == "" }), ", "))
}

// ifAny writes a count with what it counts, or nothing for none.
func ifAny(n int64, what string) string {
	if n == 0 {
		return ""
	}
	return human.Count(n) + " " + what
}

func writeSummary(w io.Writer, r *bench.Result) error {
	s := new(summary)
	if r.Status != bench.Complete {
		s.row("PARTIAL", "the run was cut short: "+string(r.Status))
	}
	q, m := r.Queries, r.Messages
	topology := r.Scenario.Topology
	if filepath.IsAbs(topology) {
		topology = filepath.Base(topology)
	}
	s.row("protocol", r.Scenario.Protocol)
	s.row("topology", topology, human.Count(r.Topology.Peers)+" peers", human.Count(r.Topology.Links)+" links")
	if r.Scenario.Overlay != "" {
		s.row("overlay", r.Scenario.Overlay)
	}
	words := wordings[r.Kind()]
	s.row("queries", human.Count(q.Issued)+" issued", fmt.Sprintf("%s %s (%.1f%%)", human.Count(q.Succeeded), words.succeeded, 100*q.SuccessRate),
		ifAny(q.TimedOut, "timed out"), ifAny(q.Skipped, "skipped"), ifAny(q.Discarded, words.discarded), ifAny(q.Unfinished, "unfinished"))
	s.row("messages", human.Count(m.Sent)+" sent", fmt.Sprintf("%s duplicates (%.1f%% of delivered query messages)", human.Count(m.Duplicates), 100*m.DuplicationRate),
		ifAny(m.Waited, "waited for room"), ifAny(m.InFlight, "still in flight"))
	if d := m.Dropped; d.Total() > 0 {
		s.row("dropped", ifAny(d.LinkLoss, "by links"), ifAny(d.Partition, "by the partition"),
			ifAny(d.PeerDown, "at peers that were down"), ifAny(d.InboxFull, "at full inboxes"))
	}
	if c := r.Churn; c != nil {
		s.row("churn", human.Count(c.Leaves)+" leaves", human.Count(c.Joins)+" joins", human.Figure(c.MeanUp)+" peers up on average")
	}
	for _, kind := range slices.Sorted(maps.Keys(r.Timers)) {
		t := r.Timers[kind]
		s.row("timer", kind+": "+human.Count(t.Set)+" set", human.Count(t.Fired)+" fired", human.Count(t.Cancelled)+" cancelled", human.Count(t.CloseCalls)+" close calls")
	}
	s.distributions(r, words)
	s.histogram(q.Latency)
	s.WriteByte('\n')
	s.cost(r)
	_, err := io.WriteString(w, s.String())
	return err
}

func (s *summary) distributions(r *bench.Result, words wording) {
	table := [][]string{{"", "mean", "p50", "p90", "p99", "max"}}
	add := func(name string, d metrics.Distribution) {
		if d.Count > 0 {
			table = append(table, []string{name, human.Figure(d.Mean), human.Figure(d.P50), human.Figure(d.P90), human.Figure(d.P99), human.Figure(d.Max)})
		}
	}
	add("latency ms", r.Queries.Latency)
	if r.Scenario.Want > 1 || r.Kind() == protocols.Standing {
		add(words.completion, r.Queries.Completion)
	}
	add("hops", r.Queries.Hops)
	add("messages", r.Queries.Messages)
	add("reached", r.Queries.Reached)
	add(words.recall, r.Queries.Recall)
	for _, name := range slices.Sorted(maps.Keys(r.Protocol)) {
		if f := r.Protocol[name]; f.Distribution != nil {
			add(name, *f.Distribution)
		} else {
			table = append(table, []string{name, human.Figure(f.Value)})
		}
	}
	if len(table) == 1 {
		return
	}
	table[0][0] = "per query"
	width := 10
	for _, row := range table {
		width = max(width, len(row[0]))
	}
	s.WriteByte('\n')
	for _, row := range table {
		fmt.Fprintf(s, "%-*s", width, row[0])
		for _, cell := range row[1:] {
			fmt.Fprintf(s, " %10s", cell)
		}
		s.WriteByte('\n')
	}
}

func (s *summary) cost(r *bench.Result) {
	f, c := r.Fidelity, r.Cost
	if r.Scenario.Clock == emu.Virtual {
		s.row("fidelity", string(f.Verdict), "on the virtual clock")
	} else {
		held := ""
		if f.HeldSeconds > 0 {
			held = "clock held for " + human.Figure(f.HeldSeconds) + " s"
		}
		s.row("fidelity", string(f.Verdict), "p99 lateness "+human.Figure(f.Lateness.P99)+" ms", held, ifAny(f.HostDrops, "drops caused by the host"))
	}
	s.row("cost", human.Figure(c.RunSeconds)+" s for "+human.Figure(r.EmulatedSeconds)+" emulated", human.Figure(c.MessagesPerSecond)+" messages/s",
		human.Figure(c.PeakRSSMegabytes)+" MB", human.Count(c.PeakGoroutines)+" goroutines")
}
