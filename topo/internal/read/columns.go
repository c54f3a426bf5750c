package read

import (
	"slices"
	"strings"

	"github.com/throng-emu/throng/internal/textfile"
)

// skipTop moves past titles and the header, and returns the sample's other rows.
func (e *edgeList) skipTop(rows []textfile.Row) []textfile.Row {
	if e.Header != "yes" && (e.preamble.columns != nil || e.konect) && !e.repeatsColumns(rows[0]) {
		e.columns = e.preamble.columns
		return rows
	}
	titles, header := e.findHeader(rows)
	if titles > 0 {
		e.file.Notef(rows[0].Line, "skipped %s as a title: %s", Counted(titles, "row"), textfile.Quote(joined(rows[0].Fields)))
	}
	if header {
		e.columns, e.headerLine = rows[titles].Fields, rows[titles].Line
		titles++
	}
	for range titles {
		e.t.Next()
	}
	return rows[titles:]
}

// repeatsColumns reports whether a row is a header although a comment has one too.
func (e *edgeList) repeatsColumns(row textfile.Row) bool {
	_, _, named := namedEnds(row.Fields)
	return named && e.line == 0 && e.Header != "no"
}

func isText(cell string) bool { return !textfile.IsNumber(cell) && !textfile.IsMissing(cell) }

func joined(fields []string) string { return strings.Join(fields[:filled(fields)], " ") }

// chooseColumns finds the ends of each link and its attributes.
func (e *edgeList) chooseColumns(rows []textfile.Row) error {
	e.width = usualWidth(rows)
	if e.columns == nil {
		e.chooseUnnamed(rows)
	} else if err := e.chooseNamed(rows); err != nil {
		return err
	}
	if len(rows) == 0 {
		return nil
	}
	e.numeric = !slices.ContainsFunc(rows[:max(1, len(rows)-1)], func(row textfile.Row) bool {
		return isText(field(row, e.from)) || isText(field(row, e.to))
	})
	if !e.numeric && e.t.Separator() != textfile.Blanks && e.headerLine != 0 {
		e.t.MarkedWidth = len(e.columns)
	}
	return nil
}

func (e *edgeList) chooseUnnamed(rows []textfile.Row) {
	// Cells that a spreadsheet or double tabs leave empty are no columns.
	isEmpty := func(column int) bool {
		return column < len(rows[0].Fields) && !slices.ContainsFunc(rows, func(row textfile.Row) bool { return field(row, column) != "" })
	}
	for isEmpty(e.from) {
		e.from++
	}
	for e.to = e.from + 1; isEmpty(e.to) && e.to < e.width; {
		e.to++
	}
	e.dictionary = strings.HasPrefix(field(rows[0], e.to+1), "{")
	extra := slices.ContainsFunc(rows, func(row textfile.Row) bool { return filled(row.Fields) > e.to+1 })
	if extra && !e.dictionary && e.offers(weight) {
		e.value = e.to + 1
	} else if extra && !e.konect && !e.dictionary {
		e.file.Notef(0, "read the first two columns as the ends of each link, and ignored the others")
	}
	if first := rows[0]; e.Header == "" && len(rows) > 1 && !isNumeric(first) && !recurs(first, rows[1:]) {
		e.file.Notef(first.Line, "read %s as a link; give --header yes if it is a header", textfile.Quote(joined(first.Fields)))
	}
}

func (e *edgeList) chooseNamed(rows []textfile.Row) error {
	var named bool
	if e.from, e.to, named = namedEnds(e.columns); !named {
		if err := e.guessEnds(rows); err != nil {
			return e.file.At(e.headerLine, err)
		}
	}
	for column, name := range e.columns {
		if column != e.from && column != e.to && e.offers(name) && e.value < 0 {
			e.value = column
		}
	}
	if e.value < 0 && filled(e.columns) == 2 && e.width > 2 && e.offers(weight) {
		e.value = 2
	}
	e.kind = findName(e.columns, func(name string) bool { return name == "type" })
	return nil
}

// guessEnds picks the ends under a header that does not call them source and target.
func (e *edgeList) guessEnds(rows []textfile.Row) error {
	names := e.columns[:filled(e.columns)]
	var twins bool
	if e.from, e.to, twins = twinEnds(names, rows); !twins {
		e.from, e.to = 0, 1
		first := plainName(names[0])
		switch {
		case len(names) < 2:
			return e.file.Errorf(e.headerLine, "the header has one column, but a link needs two")
		case e.Format != "":
		case len(rows) > 1 && len(names) > 2 && names[1] == rows[0].Fields[0] && names[2] == rows[1].Fields[0]:
			return e.file.Errorf(e.headerLine, notAMatrix)
		case findName(names, func(name string) bool { return name == "source" || name == "target" }) >= 0:
			return e.file.Errorf(e.headerLine, "the header has only one of Source and Target; name both, or give --format edges to take the first two columns")
		case first == "id" && plainName(names[1]) == "label":
			return e.file.Errorf(e.headerLine, "looks like a table of peers, not of links: it has no Source and Target")
		}
		if len(names) > 2 && slices.Contains([]string{"", "id", "index", "edge", "edgeid", "link", "linkid", "unnamed0"}, first) {
			e.from, e.to = 1, 2
		}
	}
	e.file.Notef(e.headerLine, "read as a header, with links from %s to %s; give --header no if it is a link",
		textfile.Quote(names[e.from]), textfile.Quote(names[e.to]))
	return nil
}
