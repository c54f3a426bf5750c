package read

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/throng-emu/throng/internal/textfile"
	"github.com/throng-emu/throng/topo/internal/draft"
)

// Options are the reading part of topo.Options.
type Options struct {
	Format        string // as the user gave it
	Hint          string // the format that the file's name stands for
	Header        string
	LinkAttribute string
	Positions     bool
}

// Formats lists the values of Options.Format.
func Formats() []string {
	return []string{"edges", "csv", "tsv", "adjacency", "graphml", "gml", "mtx", "pajek"}
}

// A reader is what the parsers of all formats share.
type reader struct {
	Options
	file  *textfile.File
	graph *draft.Graph
	// attributes lists those that links have, for the error if the one asked for is not there.
	attributes []string
	offered    bool // it is among them
	valued     bool // some link has a value for it
}

// Graph reads f. Remarks go to f's notes.
func Graph(f *textfile.File, o Options) (*draft.Graph, error) {
	r := &reader{Options: o, file: f, graph: &draft.Graph{KeepValues: o.LinkAttribute != ""}}
	format, err := r.detect()
	if err != nil {
		return nil, f.At(0, err)
	}
	parse, marked := map[string]func() error{
		"graphml": r.graphML, "gml": r.gml, "mtx": r.matrixMarket, "pajek": r.pajek,
	}[format]
	if o.Header != "" && (marked || format == "adjacency") {
		return nil, f.Errorf(0, "--header is for edge lists, but this file is read as %s", format)
	}
	if !marked {
		parse = r.list
	}
	if err := parse(); err != nil {
		return nil, err
	}
	if err := r.checkComplete(); err != nil {
		return nil, f.At(0, err)
	}
	r.graph.Finish()
	return r.graph, nil
}

func (r *reader) checkComplete() error {
	switch {
	case r.graph.Peers() == 0:
		return errors.New("has no peers and no links")
	case r.LinkAttribute != "" && !r.valued && len(r.attributes) == 0:
		return fmt.Errorf("its links have no attribute %q, nor any other", r.LinkAttribute)
	case r.LinkAttribute != "" && !r.valued && r.offered:
		return fmt.Errorf("no link has a value for the attribute %q", r.LinkAttribute)
	case r.LinkAttribute != "" && !r.valued:
		return fmt.Errorf("its links have no attribute %q; the attributes there are %s", r.LinkAttribute, strings.Join(r.attributes, ", "))
	case r.Positions && len(r.graph.Positions) == 0:
		return errors.New("gives no peer coordinates (latitude and longitude, or x and y)")
	}
	return nil
}

// A signature is what only one format has near its start.
type signature struct {
	format  string
	pattern *regexp.Regexp
}

// signatures are tried in order. Those without a format are known but not read.
var (
	signatures = []signature{
		{"mtx", banner},
		{"pajek", regexp.MustCompile(`(?im)^[ \t]*\*vertices[ \t]+\d`)},
		{"gml", regexp.MustCompile(`(?im)^[ \t]*(\w+[ \t]+("[^"\n]*"|[\d.]+)[ \t]+)*graph\s*\[`)},
	}
	foreign = []signature{
		{"Graphviz DOT", regexp.MustCompile(`(?i)\A(\s*(//|#).*\n)*\s*(strict\s+)?(di)?graph(\s+("[^"]*"|\w+))?\s*\{`)},
		{"GDF", regexp.MustCompile(`(?i)\A\s*nodedef>`)},
		{"UCINET DL", regexp.MustCompile(`(?i)\A\s*dl[\s,]+n[mrc]?\s*=`)},
		{"DIMACS", regexp.MustCompile(`\A(\s*c( .*)?\n)*\s*p (sp|edge|col|max|min) +\d+ +\d`)},
		{"BRITE", regexp.MustCompile(`\A\s*Topology: \(`)},
		{"LEDA", regexp.MustCompile(`(?m)^LEDA\.GRAPH`)},
	}
)

// detect goes by --format, else by content, else by the file's name.
func (r *reader) detect() (string, error) {
	if r.Format != "" {
		return r.Format, nil
	}
	if r.file.IsXML() {
		return "graphml", nil
	}
	head := r.file.Head()
	for _, s := range foreign {
		if s.pattern.Match(head[:min(len(head), 4096)]) {
			return "", fmt.Errorf("is in the %s format, which is not read; these are: %s", s.format, strings.Join(Formats(), ", "))
		}
	}
	for _, s := range signatures {
		if s.pattern.Match(head) {
			return s.format, nil
		}
	}
	return r.Hint, nil
}

// tidy makes a label that every format can hold: each control character becomes
// a space, white space is trimmed, and accents are composed, so that two ways
// to encode é name one peer.
func tidy(label []byte) []byte {
	for _, b := range label {
		if b-'!' > '~'-'!' {
			return norm.NFC.Bytes(bytes.TrimSpace(bytes.Map(func(r rune) rune {
				if unicode.IsControl(r) || r == '\ufeff' || r > utf8.RuneError && r <= 0xffff {
					return ' '
				}
				return r
			}, label)))
		}
	}
	return label
}

// peer returns the peer with a label, adding it if it is new.
func (r *reader) peer(label []byte) (int32, error) {
	if label = tidy(label); len(label) == 0 {
		return 0, errors.New("a peer's name is missing")
	}
	return r.graph.Intern(label)
}

// alias gives a peer a display name, unless that is empty.
func (r *reader) alias(peer int32, name []byte) error {
	if name = tidy(name); len(name) == 0 {
		return nil
	}
	if err := r.graph.Reserve(len(name)); err != nil {
		return err
	}
	r.graph.Alias(peer, string(name))
	return nil
}

// preferNames labels peers by their display names, if those tell them apart.
func (r *reader) preferNames() {
	if r.graph.HasAliases() && !r.graph.PreferAliases() {
		r.file.Notef(0, "some labels are repeated or missing, so peers go by their ids")
	}
}

// Counted writes a number and its noun, in the plural unless the number is 1.
func Counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
