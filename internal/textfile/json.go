package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

const (
	maxJSONDepth = 100
	maxToken     = 16 << 20 // bytes, with the white space before it
)

// A Kind tells JSON's values apart.
type Kind byte

// The kinds of value. True and false are Text, and null and NaN are Text that is empty.
const (
	End Kind = iota // of the file
	Text
	Number
	Array
	Object
)

// A Value is a JSON value in memory. An object keeps its members in order.
type Value struct {
	Key   string // in the object that holds it
	Kind  Kind
	Text  string
	Items []Value
}

// Keys returns an object's keys as a header.
func (v Value) Keys() Header {
	names := make([]string, len(v.Items))
	for i, item := range v.Items {
		names[i] = item.Key
	}
	return NewHeader(0, names)
}

// Get returns an object's member, which is of the kind End if there is none.
func (v Value) Get(key string) Value {
	for _, item := range v.Items {
		if item.Key == key {
			return item
		}
	}
	return Value{}
}

// A JSON reads a file as one JSON value or several, a piece at a time.
type JSON struct {
	in      jsonSource
	decoder *jsontext.Decoder
	budget  int // values that Value may yet take
}

// NewJSON starts to read f.
func NewJSON(f *File) *JSON {
	j := &JSON{in: jsonSource{file: f, line: 1}}
	j.decoder = jsontext.NewDecoder(&j.in, jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	return j
}

// forNaN is a number as long as that word, spelled as no program would.
const forNaN = "0E7"

// A jsonSource feeds the decoder. It counts lines, ends a token that has no end,
// and turns the NaN and Infinity that Python writes into JSON of the same length.
type jsonSource struct {
	file            *File
	line, gap       int
	quoted, escaped bool
	word, stand     string // what is left of Python's word, and of what stands for it
}

func (s *jsonSource) Read(p []byte) (int, error) {
	if s.gap > maxToken {
		return 0, s.file.Errorf(s.line, "a JSON value is longer than the limit of %d MiB", maxToken>>20)
	}
	n, err := s.file.Read(p)
	s.gap += n
	s.line += bytes.Count(p[:n], []byte("\n"))
	for i, b := range p[:n] {
		switch {
		case s.quoted:
			s.quoted, s.escaped = b != '"' || s.escaped, b == '\\' && !s.escaped
		case s.word != "" && b == s.word[0]:
			p[i], s.word, s.stand = s.stand[0], s.word[1:], s.stand[1:]
		case s.word != "":
			p[i], s.word = 0, "" // for the decoder to refuse
		case b == '"':
			s.quoted = true
		case b == 'N':
			p[i], s.word, s.stand = forNaN[0], "aN", forNaN[1:]
		case b == 'I':
			p[i], s.word, s.stand = '1', "nfinity", "e999999"
		}
	}
	return n, err
}

// At places err at the line reached.
func (j *JSON) At(err error) error {
	if err == nil {
		return nil
	}
	line := j.in.line - bytes.Count(j.decoder.UnreadBuffer(), []byte("\n"))
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		err = errors.New("the file is cut short: it ends inside a JSON value")
	} else if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		skipped := j.decoder.UnreadBuffer()
		line += bytes.Count(skipped[:max(min(syntax.ByteOffset-j.decoder.InputOffset(), int64(len(skipped))), 0)], []byte("\n"))
		err = fmt.Errorf("bad JSON: %w", syntax.Err)
	}
	return j.in.file.At(line, err)
}

// Peek returns the kind of the next value. At a fault it returns End, and Finish tells.
func (j *JSON) Peek() Kind {
	switch j.decoder.PeekKind() {
	case 0:
		return End
	case '{':
		return Object
	case '[':
		return Array
	case '0':
		return Number
	}
	return Text
}

// Finish returns nil if the file ends here.
func (j *JSON) Finish() error {
	_, err := j.decoder.ReadToken()
	if err == nil {
		return errors.New("more follows the end of the JSON; if it has a record on each line, make one array of them, as jq -s . does")
	} else if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (j *JSON) token() (jsontext.Token, error) {
	if j.in.gap = 0; j.decoder.StackDepth() > maxJSONDepth {
		return jsontext.Null, fmt.Errorf("the JSON is nested deeper than the limit of %d", maxJSONDepth)
	}
	return j.decoder.ReadToken()
}

// Each reads the next value. For each member of an object or an array it calls
// visit, which must read that member. An array's keys are empty.
func (j *JSON) Each(visit func(key string) error) error {
	kind := j.Peek()
	if _, err := j.token(); err != nil || kind < Array {
		return err
	}
	for {
		if next := j.decoder.PeekKind(); next == '}' || next == ']' || next == 0 {
			_, err := j.token()
			return err
		}
		key := ""
		if kind == Object {
			name, err := j.token()
			if err != nil {
				return err
			}
			key = name.String()
		}
		if err := visit(key); err != nil {
			return err
		}
	}
}

// Skip passes over the next value.
func (j *JSON) Skip() error {
	const most = 256 << 20
	start := j.decoder.InputOffset()
	var skip func(string) error
	skip = func(string) error {
		if j.decoder.InputOffset()-start > most {
			return fmt.Errorf("a JSON value of no use goes on past the limit of %d MiB", most>>20)
		}
		return j.Each(skip)
	}
	return skip("")
}

// Value reads the next value, which may hold up to limit others.
func (j *JSON) Value(limit int) (Value, error) {
	j.budget = limit
	return j.value(limit)
}

func (j *JSON) value(limit int) (v Value, err error) {
	if j.budget--; j.budget < 0 {
		return v, fmt.Errorf("a JSON value holds more than the limit of %d others", limit)
	}
	if v.Kind = j.Peek(); v.Kind < Array {
		token, err := j.token()
		if err == nil && token.Kind() != 'n' {
			v.Text = token.String()
			j.budget -= len(v.Text) / 64 // long texts count for their memory
		}
		if v.Kind == Number && strings.TrimPrefix(v.Text, "-") == forNaN {
			return Value{Kind: Text}, err
		}
		return v, err
	}
	err = j.Each(func(key string) error {
		item, err := j.value(limit)
		item.Key, j.budget = key, j.budget-len(key)/64
		v.Items = append(v.Items, item)
		return err
	})
	return v, err
}
