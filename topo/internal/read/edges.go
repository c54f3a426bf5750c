package read

import (
	"bytes"
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/throng-emu/throng/internal/textfile"
	"github.com/throng-emu/throng/topo/internal/draft"
)

// The two sides of a bipartite KONECT graph are each numbered from 1.
const (
	leftMark  = "L"
	rightMark = "R"
)

// An edgeList is a table with a link in each row.
type edgeList struct {
	*reader
	preamble
	t *textfile.Table

	columns     []string // their names, if they have any
	headerLine  int      // 0 if no row names them
	from, to    int
	value, kind int  // columns of the attribute asked for and of Gephi's Type, or -1
	width       int  // of most rows, or 0
	numeric     bool // the sample's labels are all numbers
	dictionary  bool // attributes are written {'weight': 2}

	narrowest int // of the rows so far
	noted     map[string]bool
	label     []byte
}

func (e *edgeList) read() error {
	unended := false
	for e.t.Next() {
		if err := e.row(e.t.Fields()); err != nil {
			return e.file.At(e.t.Line(), err)
		}
		unended = e.t.Unended() && len(e.t.Fields()) == max(e.from, e.to)+1
	}
	if e.t.Err() != nil {
		return e.t.Err()
	}
	if unended && e.line == 0 {
		e.noteUnended(e.t)
	}
	return e.settle(e.preamble, e.t.Line())
}

// noteOnce remarks on the first row of a kind.
func (e *edgeList) noteOnce(format string, args ...any) {
	if e.noted == nil {
		e.noted = map[string]bool{}
	}
	if !e.noted[format] {
		e.noted[format] = true
		e.file.Notef(e.t.Line(), format, args...)
	}
}

func halfRow(t *textfile.Table, width, usual int) error {
	return t.Errorf("the file is cut short: its last row has %s in place of %d", Counted(width, "column"), usual)
}

func (e *edgeList) row(fields [][]byte) error {
	if e.t.Unended() && len(fields) < e.narrowest && !e.dictionary {
		return halfRow(e.t, len(fields), e.narrowest)
	}
	e.narrowest = min(cmp.Or(e.narrowest, len(fields)), len(fields))
	switch {
	case len(fields) <= max(e.from, e.to) || len(fields[e.to]) == 0:
		return e.lonePeer(fields)
	case e.headerLine != 0 && slices.EqualFunc(fields, e.columns, func(f []byte, name string) bool { return string(f) == name }):
		e.noteOnce("skipped a repeat of the header")
		return e.graph.Mention(false)
	}
	if err := e.checkWidth(filled(fields)); err != nil {
		return err
	}
	from, err := e.end(e.from, leftMark)
	if err != nil {
		return err
	}
	to, err := e.end(e.to, rightMark)
	if err != nil {
		return err
	}
	l := draft.Link{From: from, To: to, Directed: e.directed}
	if e.kind >= 0 && e.kind < len(fields) {
		l.Directed = bytes.EqualFold(fields[e.kind], []byte("directed"))
	}
	if l.Value, err = e.attribute(fields); err != nil {
		return err
	}
	return e.link(l)
}

// checkWidth catches a row whose columns have slipped, as an unquoted separator
// in a label makes them.
func (e *edgeList) checkWidth(width int) error {
	usual := max(e.width, len(e.columns))
	switch {
	case width <= usual || e.width == 0 || e.dictionary || e.konect:
	case !e.numeric && (e.columns != nil || usual == 2 && !textfile.IsNumber(string(e.t.Fields()[2]))):
		return e.t.Errorf("the row has %d columns in place of %d; put quotes around a label that holds the separator", width, usual)
	default:
		e.noteOnce("the row has %d columns in place of %d; those past the usual ones are ignored", width, usual)
	}
	return nil
}

// lonePeer reads a row that names one peer. That declares a peer without links
// only where it cannot be half a link: before an empty cell, or in a file whose
// count of links will tell.
func (e *edgeList) lonePeer(fields [][]byte) error {
	declared := e.line != 0
	if filled(fields) > e.from+1 {
		return e.t.Errorf("a link needs two peers, but column %d is empty in the row %s", e.to+1, textfile.Quote(joined(e.t.Strings())))
	}
	if filled(fields) != e.from+1 || !declared && (len(fields) <= e.to || e.t.Unended()) {
		return e.t.Errorf("a link needs two peers, but the row is %s; is the file cut short, or should it be read with --format adjacency?",
			textfile.Quote(joined(e.t.Strings())))
	}
	if !declared {
		e.noteOnce("read a row without a target as a peer without that link")
	}
	known := e.graph.Peers()
	if _, err := e.end(e.from, leftMark); err != nil {
		return err
	}
	return e.graph.Mention(e.graph.Peers() > known)
}

func (e *edgeList) end(column int, side string) (int32, error) {
	label := e.t.Fields()[column]
	switch quoted := e.t.Quoted(column); {
	case !slices.ContainsFunc(label, func(b byte) bool { return b-'0' > 9 }):
	case bytes.IndexByte(label, '\n') >= 0:
		return 0, e.t.Errorf("the label %s runs over several lines; is a quote left open?", textfile.Quote(label))
	case !quoted && (e.numeric && textfile.IsMissing(string(label)) || textfile.IsFailedFormula(label)):
		return 0, e.t.Errorf("%s stands for a missing value, not a peer; put it in quotes if it is a label", textfile.Quote(label))
	case e.numeric && !textfile.IsNumber(string(label)):
		e.noteOnce("read %s as a peer, although the others are numbers", textfile.Quote(label))
	case e.numeric && !quoted:
		// Numerical programs write the peer 12 as 12.0 or 1.2e+01.
		if n, err := strconv.ParseFloat(string(label), 64); err == nil && n == math.Trunc(n) && math.Abs(n) < 1<<53 {
			label = strconv.AppendInt(nil, int64(n), 10)
		}
	}
	if e.bipartite && len(label) > 0 {
		e.label = append(append(e.label[:0], side...), label...)
		label = e.label
	}
	return e.peer(label)
}

var dictionaryEntry = regexp.MustCompile(`'([^']*)': *([^,}]*)`)

func (e *edgeList) attribute(fields [][]byte) (float64, error) {
	if !e.dictionary || e.LinkAttribute == "" {
		return cell(e.t, e.value)
	}
	for _, entry := range dictionaryEntry.FindAllSubmatch(bytes.Join(fields[e.to+1:], []byte(" ")), -1) {
		if name := string(entry[1]); e.offers(name) {
			return number(name, string(entry[2]))
		}
	}
	return math.NaN(), nil
}
