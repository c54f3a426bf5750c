package topo

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/throng-emu/throng/internal/spec"
	"github.com/throng-emu/throng/internal/textfile"
	"github.com/throng-emu/throng/topo/internal/read"
)

// ReadFormats lists the values of [Options.Format].
func ReadFormats() []string { return read.Formats() }

func readFile(path string, o Options) (*Graph, []string, error) {
	format, header := strings.ToLower(o.Format), strings.ToLower(o.Header)
	if format != "" && !slices.Contains(ReadFormats(), format) {
		return nil, nil, fmt.Errorf("--format: %w", spec.Unknown("format", o.Format, ReadFormats()))
	}
	if header != "" && header != "yes" && header != "no" {
		return nil, nil, fmt.Errorf("--header must be yes or no, not %q", o.Header)
	}
	f, err := textfile.Open(path, o.Stdin)
	if err != nil {
		return nil, nil, err
	}
	defer f.Close()
	hint, _ := FormatOf(path)
	if hint == "pajek" && !bytes.ContainsRune(f.Head(), '*') {
		hint = "" // plain lists are named .net too
	}
	d, err := read.Graph(f, read.Options{Format: format, Hint: hint, Header: header, LinkAttribute: o.LinkAttribute, Positions: o.Positions})
	if err != nil {
		return nil, nil, err
	}
	g := assemble(d.Labels, d.Links())
	g.positions = d.Positions
	if d.Loops > 0 {
		f.Notef(0, "dropped %s", read.Counted(d.Loops, "self-loop"))
	}
	if merged := d.Listed - d.Loops - g.Links(); merged > 0 {
		f.Notef(0, "merged %s", read.Counted(merged, "parallel or opposite link"))
	}
	return g, f.Notes(), nil
}
