package bench

import (
	"encoding/json"
	"fmt"
	"iter"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/throng-emu/throng/bench/workload"
	"github.com/throng-emu/throng/emu/metrics"
	"github.com/throng-emu/throng/internal/spec"
	"github.com/throng-emu/throng/protocols"
)

// queriesKey names the one part that has a field of its own in a Result.
const queriesKey = "queries"

// score has the workload fill in its part of a result.
func (r *run) score(result *Result, end time.Duration) {
	part, warnings := r.load.Report(end, result.Protocol)
	r.warn(warnings...)
	r.leaveOutNonNumbers(part)
	r.leaveOutNonNumbers(result.Protocol)
	if r.workload.Key == queriesKey {
		result.Queries.fill(part)
	} else {
		result.Parts = map[string]workload.Part{r.workload.Key: {}}
		maps.Copy(result.Parts[r.workload.Key], part)
	}
}

func (r *run) leaveOutNonNumbers(figures workload.Part) {
	for _, key := range slices.Sorted(maps.Keys(figures)) {
		if v := figures[key].Value; math.IsNaN(v) || math.IsInf(v, 0) {
			r.warn(fmt.Sprintf("the figure %s is left out: it is %v, which JSON cannot hold", key, v))
			delete(figures, key)
		}
	}
}

// byKey yields the fields of a struct under their keys in JSON.
func byKey[T any](of *T) iter.Seq2[string, reflect.Value] {
	return func(yield func(string, reflect.Value) bool) {
		for field, value := range reflect.ValueOf(of).Elem().Fields() {
			if key, _, _ := strings.Cut(field.Tag.Get("json"), ","); !yield(key, value) {
				return
			}
		}
	}
}

func takenByResult(key string) bool {
	_, taken := maps.Collect(byKey(new(Result)))[key]
	return taken && key != queriesKey || key == programKey
}

func (q *Queries) fill(part workload.Part) {
	for key, field := range byKey(q) {
		switch field := field.Addr().Interface().(type) {
		case *int64:
			*field = part.Count(key)
		case *float64:
			*field = part[key].Value
		case *metrics.Distribution:
			*field = part.Distribution(key)
		}
	}
}

func (q *Queries) part() workload.Part {
	part := workload.Part{}
	for key, field := range byKey(q) {
		switch field := field.Addr().Interface().(type) {
		case *int64:
			part[key] = workload.Number(*field)
		case *float64:
			part[key] = workload.Number(*field)
		case *metrics.Distribution:
			part[key] = metrics.Figure{Value: field.Mean, Distribution: field}
		}
	}
	return part
}

// Present says how the result is shown, as its workload has it. If this program
// lacks the protocol, it goes by the result's part.
func (r *Result) Present() workload.Presentation {
	shown := workload.Result{Key: queriesKey, Own: r.Queries.part(), Protocol: r.Protocol, Messages: r.Messages}
	if len(r.Parts) > 0 {
		shown.Key = slices.Min(slices.Collect(maps.Keys(r.Parts)))
		shown.Own = r.Parts[shown.Key]
	}
	if r.FromProgram() {
		return presentProgram(shown)
	}
	var kind protocols.Kind
	if p, err := protocols.Parse(spec.Name(r.Scenario.Protocol)); err == nil {
		kind = p.Kind
	}
	fitting := slices.DeleteFunc(workload.All(), func(w *workload.Workload) bool { return w.Key != shown.Key })
	if len(fitting) == 0 {
		return workload.Plain(shown)
	}
	w := fitting[max(slices.IndexFunc(fitting, func(w *workload.Workload) bool { return w.Kind == kind }), 0)]
	if r.Scenario.bind(w) != nil {
		return workload.Plain(shown)
	}
	return w.Present(shown)
}

// essentials are the workload's figures that a replay must come to again.
func (r *Result) essentials() string {
	if q := r.Queries; len(r.Parts) == 0 {
		return fmt.Sprintf("%d queries issued and %d succeeded, with a mean latency of %v ms", q.Issued, q.Succeeded, q.Latency.Mean)
	}
	var phrases []string
	for name, part := range r.Parts {
		for key, f := range part {
			phrases = append(phrases, fmt.Sprintf("%s.%s %v", name, key, f.Value))
		}
	}
	slices.Sort(phrases)
	return strings.Join(phrases, ", ")
}

// fixedKeys is a Result without its methods.
type fixedKeys Result

// MarshalJSON writes each of the Parts under its own key, after the others.
func (r Result) MarshalJSON() ([]byte, error) {
	fixed, err := json.Marshal(fixedKeys(r))
	if err != nil || len(r.Parts) == 0 {
		return fixed, err
	}
	parts, err := json.Marshal(r.Parts)
	if err != nil {
		return nil, err
	}
	return slices.Concat(fixed[:len(fixed)-1], []byte(","), parts[1:]), nil
}

// UnmarshalJSON reads what MarshalJSON wrote. In a result without queries, any
// further key that holds only numbers and distributions is one of the Parts.
func (r *Result) UnmarshalJSON(data []byte) error {
	if err := json.Unmarshal(data, (*fixedKeys)(r)); err != nil || r.Queries != (Queries{}) {
		return err
	}
	var members map[string]json.RawMessage
	if err := json.Unmarshal(data, &members); err != nil {
		return err
	}
	for key := range byKey(r) {
		delete(members, key)
	}
	for key, text := range members {
		var part workload.Part
		isForeign := func(f metrics.Figure) bool { return f.Distribution != nil && f.Distribution.Scale < 1 }
		if json.Unmarshal(text, &part) != nil || part == nil || slices.ContainsFunc(slices.Collect(maps.Values(part)), isForeign) {
			continue
		}
		if r.Parts == nil {
			r.Parts = map[string]workload.Part{}
		}
		r.Parts[key] = part
	}
	return nil
}
