package read

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/throng-emu/throng/internal/textfile"
)

// This file holds the checks on an edge list whose ends no name vouches for. Each
// refuses what looks like a misreading, unless the user gave the format or the columns.

func (e *edgeList) isGuess() bool { return e.Format == "" && !e.vouched }

// checkShape refuses rows without a header that another layout fits as well.
func (e *edgeList) checkShape(rows []textfile.Row, whole bool) error {
	if !e.isGuess() || e.columns.Names != nil || e.Header == "yes" {
		return nil
	}
	if f := frameOf(rows, whole); f.size > 2 && f.size == len(f.body) && !slices.ContainsFunc(f.body, func(row textfile.Row) bool {
		diagonal := f.first + slices.IndexFunc(f.body, func(other textfile.Row) bool { return other.Line == row.Line })
		return textfile.Filled(row.Fields) != f.first+f.size || !allCells(row.Fields[f.first:]) || f.size <= 3*widestLink && !isNoLink(row.Fields[diagonal])
	}) {
		return e.file.Errorf(rows[0].Line, "the rows could be links with attributes, or those of a matrix; give --format edges or --format matrix")
	}
	if shapeOf(rows, whole) != linkRows {
		return e.file.Errorf(rows[0].Line, eitherList)
	}
	return nil
}

const eitherList = "each row could be a link with attributes, or a peer and its neighbours; give --format edges or --format adjacency"

func column(rows []textfile.Row, i int) []string {
	cells := make([]string, len(rows))
	for r, row := range rows {
		cells[r] = row.Field(i)
	}
	return cells
}

// rival returns the two columns, other than those chosen, that most share their values, as the ends of links do.
func (e *edgeList) rival(rows []textfile.Row) (best textfile.Ends, overlap float64) {
	fewest := max(min(distinct(column(rows, e.from)), distinct(column(rows, e.to)))/4, 2)
	var open []int
	for i := range min(e.width, maxListed) {
		if textfile.CouldBePeers(rows, i) && distinct(column(rows, i)) >= fewest {
			open = append(open, i)
		}
	}
	for i, from := range open {
		for _, to := range open[i+1:] {
			if share := textfile.Overlap(rows, from, to); share > overlap && (from != e.from || to != e.to) {
				best, overlap = textfile.Ends{From: from, To: to}, share
			}
		}
	}
	return best, overlap
}

// checkEnds compares the columns that were guessed with the others.
func (e *edgeList) checkEnds(rows []textfile.Row) error {
	const likely, few, many = 0.4, 3, 8
	if !e.isGuess() || len(rows) < few || e.dictionary {
		return nil
	}
	other, overlap := e.rival(rows)
	if overlap >= likely {
		e.otherEnds = e.columns.EndsAdvice(columnsFlag, other)
	}
	from, to := column(rows, e.from), column(rows, e.to)
	kinds := [2]int{distinct(from), distinct(to)}
	// A star has one too, but it lists each leaf once, and its hub is named as they are.
	e.constant = min(kinds[0], kinds[1]) == 1 && (overlap >= likely || len(rows) >= many &&
		(2*max(kinds[0], kinds[1]) <= len(rows) || e.width > 2 && isText(from[0]) != isText(to[0])))
	switch own := textfile.Overlap(rows, e.from, e.to); {
	case own == 0 && e.widest > 3 && e.columns.Names == nil && slices.ContainsFunc(rows[:len(rows)-1], func(row textfile.Row) bool { return len(row.Fields) < e.widest }):
		return e.doubt("they have no peer in common, and the rows differ in length")
	case e.width <= 2 || e.constant:
	case len(rows) >= many && (!textfile.CouldBePeers(rows, e.from) || !textfile.CouldBePeers(rows, e.to)) && own < likely/4:
		return e.doubt("one of them holds fractions or dates")
	case overlap < likely:
	case own == 0 && (len(rows) >= many || isText(rows[0].Field(other.From)) || other.From >= e.to):
		return e.doubt("they have no peer in common, as two other columns have")
	case len(rows) >= many && countsUp(from) && other.From > e.from && overlap > own:
		return e.doubt("the first numbers the rows")
	}
	return nil
}

// checkLabels refuses cells that were not cut into single peers, as those of "(0, 1)" and of a,"b,c".
func (e *edgeList) checkLabels(rows []textfile.Row) error {
	if e.Format != "" || e.Columns != (Columns{}) || e.line != 0 {
		return nil
	}
	heads := map[string]bool{}
	for _, row := range rows {
		heads[row.Field(e.from)] = true
	}
	bracketed, lists, example := 0, 0, rows[0]
	for _, row := range rows {
		from, to := row.Field(e.from), row.Field(e.to)
		if strings.IndexAny(from, "([{") == 0 && !strings.ContainsAny(from, ")]}") && !row.QuotedFirst {
			bracketed, example = bracketed+1, row
		}
		parts := strings.FieldsFunc(to, func(c rune) bool { return strings.ContainsRune(",;| []'", c) })
		if len(parts) > 1 && !heads[to] && !slices.ContainsFunc(parts, func(part string) bool { return !heads[part] }) {
			lists, example = lists+1, row
		}
	}
	const otherwise = "; if the labels are right as they stand, give --format edges"
	switch {
	case 2*bracketed > len(rows):
		return e.file.Errorf(example.Line, "the rows are in brackets, which would become part of the labels; remove them"+otherwise)
	case 4*lists > len(rows) && len(heads) == len(rows):
		return e.file.Errorf(example.Line, `%s looks like several neighbours; write each row as "peer: neighbours"`+otherwise, textfile.Quote(example.Field(e.to)))
	}
	return nil
}

func (e *edgeList) doubt(why string) error {
	chosen := e.columns.EndsAdvice(columnsFlag, textfile.Ends{From: e.from, To: e.to})
	advice := "name the right ones as " + columnsFlag + "from=NAME,to=NAME, by name or by number"
	switch {
	case e.otherEnds != "":
		advice = "give " + textfile.Either(e.otherEnds)
	case e.width <= 2:
		advice = "check what separates the columns"
	}
	return e.file.Errorf(0, "columns %d and %d do not look like the ends of links: %s; %s (or, if they are, give %s)",
		e.from+1, e.to+1, why, advice, textfile.Either(chosen))
}

// checkGraph looks at what the whole file gave.
func (e *edgeList) checkGraph(first textfile.Row) error {
	if err := e.checkSizeRow(first); err != nil || !e.isGuess() {
		return err
	}
	const several = -1
	partner := make([]int32, e.graph.Peers()) // a peer's only neighbour, plus 1
	linked, hubs := 0, 0
	for l := range e.graph.Links() {
		for _, ends := range [2][2]int32{{l.From, l.To}, {l.To, l.From}} {
			if p := &partner[ends[0]]; *p == 0 {
				*p, linked = ends[1]+1, linked+1
			} else if *p != ends[1]+1 && *p != several {
				*p, hubs = several, hubs+1
			}
		}
	}
	paired := 0
	for _, p := range partner {
		if p > 0 && partner[p-1] > 0 {
			paired++
		}
	}
	switch {
	case e.constant && hubs <= 1:
		return e.doubt("one of them is the same in every row")
	case paired*10 >= linked*9 && (paired >= 16 || paired >= 6 && e.otherEnds != ""):
		return e.doubt(fmt.Sprintf("%d links would each be a component of their own", paired/2))
	}
	return nil
}

// checkSizeRow catches a first row that gives the numbers of peers and links,
// as many programs write one. In a tiny file that may well be chance.
func (e *edgeList) checkSizeRow(first textfile.Row) error {
	const tiny = 10
	width := textfile.Filled(first.Fields)
	peers, _ := strconv.Atoi(first.Fields[0]) // 0 if it is no number
	links, _ := strconv.Atoi(first.Fields[width-1])
	const doubt = "the first row could be the numbers of peers and links; give --header yes if so, or --header no if it is a link"
	switch others := e.graph.Listed - 1; {
	case e.Header != "" || e.columns.Names != nil || e.line != 0 || links == 0 || peers < e.graph.Peers()-2:
	case links != others && width != e.width && e.width != 0 && others > tiny && links > others && e.isGuess():
		return e.file.Errorf(first.Line, "the first row seems to declare %d links, but %d follow; is the file cut short? If the row is a link, give --header no", links, others)
	case links != others:
	case links > tiny || width != e.width && peers > 2:
		return e.file.Errorf(first.Line, doubt)
	case peers > 2:
		e.file.Notef(first.Line, doubt)
	}
	return nil
}
