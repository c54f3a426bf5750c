package write

import (
	"bufio"
	"io"
	"iter"
	"math"
	"strconv"

	"github.com/throng-emu/throng/internal/spec"
	"github.com/throng-emu/throng/topo/internal/draft"
)

// A Graph is what the writers need of a graph.
type Graph struct {
	*draft.Labels
	Links     iter.Seq[draft.Link]
	Positions []draft.Position
}

// Formats lists the formats that To knows.
func Formats() []string { return []string{"edges", "csv", "tsv", "graphml", "gml", "dot"} }

// A printer is a graph being written. Its buffer keeps the first error for Flush.
type printer struct {
	Graph
	out             *bufio.Writer
	links, directed int
	valued          bool
	linked          []bool // by peer
}

// To writes g to w.
func To(w io.Writer, g Graph, format string) error {
	p := &printer{Graph: g, out: bufio.NewWriterSize(w, 64<<10), linked: make([]bool, g.Peers())}
	write, ok := map[string]func(){
		"edges": p.edges, "csv": func() { p.sheet(",") }, "tsv": func() { p.sheet("\t") },
		"graphml": p.graphML, "gml": p.gml, "dot": p.dot,
	}[format]
	if !ok {
		return spec.Unknown("format", format, Formats())
	}
	for l := range g.Links {
		p.links++
		p.linked[l.From], p.linked[l.To] = true, true
		p.valued = p.valued || !math.IsNaN(l.Value)
		if l.Directed {
			p.directed++
		}
	}
	write()
	return p.out.Flush()
}

func (p *printer) print(parts ...string) {
	for _, part := range parts {
		_, _ = p.out.WriteString(part) // Flush reports it
	}
}

// allDirected is for the formats that cannot mix directed links with others.
func (p *printer) allDirected() bool { return p.links > 0 && p.directed == p.links }

// spell returns every peer's label as escape writes it.
func (p *printer) spell(escape func(string) string) []string {
	labels := make([]string, p.Peers())
	for peer := range labels {
		labels[peer] = escape(p.Label(int32(peer)))
	}
	return labels
}

// coordinates yields the names and values of a peer's coordinates, if it has any.
func (p *printer) coordinates(peer int) iter.Seq2[string, string] {
	return func(yield func(string, string) bool) {
		if peer >= len(p.Positions) || math.IsNaN(p.Positions[peer].X) {
			return
		}
		at, x, y := p.Positions[peer], "x", "y"
		if at.Geographic {
			x, y = "Longitude", "Latitude"
		}
		_ = yield(x, decimal(at.X)) && yield(y, decimal(at.Y))
	}
}

// decimal writes a number without an exponent, which not every format has, and
// a missing one as nothing.
func decimal(value float64) string {
	if math.IsNaN(value) {
		return ""
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

func pick(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}
