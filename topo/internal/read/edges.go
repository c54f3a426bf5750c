package read

import (
	"bytes"
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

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

	columns           textfile.Header
	headerLine        int // 0 if no row names them
	from, to          int
	valueColumn, kind int  // columns of the attribute asked for and of Gephi's Type, or -1
	width             int  // of most rows, or 0
	numeric           bool // the sample's labels are all numbers
	dictionary        bool // attributes are written {'weight': 2}
	widest            int  // of the sample's rows

	vouched   bool   // the ends were found by their names, or a preamble says what the rows are
	constant  bool   // in the sample, one end is always the same, and not as a star's hub is
	otherEnds string // the flag for columns that look more like the ends, if any do

	narrowest int // of the rows so far
	label     []byte
}

// edges reads a table with a link in each row.
func (r *reader) edges() error {
	t := r.table()
	e := edgeList{reader: r, t: t, preamble: r.declared, to: 1, valueColumn: -1, kind: -1, vouched: r.declared.konect || r.declared.line != 0 || r.Columns != Columns{}}
	if err := draft.CheckSize(e.peers+e.rightPeers, e.links); err != nil {
		return r.file.At(e.line, err)
	}
	rows, whole := t.Sample()
	if len(rows) == 0 || t.Err() != nil {
		if t.Next() {
			return t.Errorf("the first link comes after a thousand rows without one")
		}
		return cmp.Or(t.Err(), r.settle(e.preamble, t.Line()))
	}
	rows = e.skipTop(rows)
	for _, row := range rows {
		e.widest = max(e.widest, textfile.Filled(row.Fields))
	}
	if err := e.checkShape(rows, whole); err != nil {
		return err
	}
	if err := e.chooseColumns(rows); err != nil {
		return err
	}
	if err := e.read(); err != nil || len(rows) == 0 {
		return err
	}
	return e.checkGraph(rows[0])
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
func (e *edgeList) noteOnce(format string, args ...any) { e.file.NoteOnce(e.t.Line(), format, args...) }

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
	// Quotes around the first name alone are how a link between peers of those names is written.
	case e.headerLine != 0 && e.t.Repeats(e.columns) && (!e.t.Quoted(0) || e.t.Quoted(1)):
		e.noteOnce("skipped a repeat of the header")
		return e.graph.Mention(false)
	}
	if err := e.checkWidth(textfile.Filled(fields)); err != nil {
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
	usual := max(e.width, len(e.columns.Names))
	switch {
	case width <= usual || e.width == 0 || e.dictionary || e.konect:
	case !e.numeric && (e.columns.Names != nil || usual == 2 && !textfile.IsNumber(string(e.t.Fields()[2]))):
		return e.t.Errorf("the row has %d columns in place of %d; put quotes around a label that holds the separator", width, usual)
	case width > e.widest+1 && e.isGuess() && e.columns.Names == nil:
		return e.t.Errorf("the row has %d columns, and the first thousand at most %d: "+eitherList, width, e.widest)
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
	if textfile.Filled(fields) > e.from+1 {
		return e.t.Errorf("a link needs two peers, but column %d is empty in the row %s", e.to+1, textfile.Quote(textfile.Row{Fields: e.t.Strings()}.String()))
	}
	if textfile.Filled(fields) != e.from+1 || !declared && (len(fields) <= e.to || e.t.Unended()) {
		return e.t.Errorf("a link needs two peers, but the row is %s; is the file cut short? If each row is a peer and its neighbours, give --format adjacency",
			textfile.Quote(textfile.Row{Fields: e.t.Strings()}.String()))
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
		return e.cell(e.t, e.valueColumn)
	}
	for _, entry := range dictionaryEntry.FindAllSubmatch(bytes.Join(fields[e.to+1:], []byte(" ")), -1) {
		if name := string(entry[1]); e.offers(name) {
			return e.value(name, strings.Trim(string(entry[2]), "'"))
		}
	}
	return math.NaN(), nil
}
