package ast

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// A Source is a text that was parsed: a file, or the value of a flag such as --post.
type Source struct {
	Name string
	Text string // UTF-8, with lines ending in \n
}

// A Pos is a place in a source. The zero Pos stands for no place.
type Pos struct {
	Source *Source
	Offset int // in bytes
}

// Position returns p. Nodes embed a Pos and so inherit this method.
func (p Pos) Position() Pos { return p }

// LineColumn returns the line and the column of p. Both start at 1, and columns count characters.
func (p Pos) LineColumn() (line, column int) {
	if p.Source == nil {
		return 0, 0
	}
	before := p.Source.Text[:p.Offset]
	return 1 + strings.Count(before, "\n"), 1 + utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
}

// Place returns p as NAME:LINE:COLUMN, or "" for no place.
func (p Pos) Place() string {
	if p.Source == nil {
		return ""
	}
	line, column := p.LineColumn()
	return fmt.Sprintf("%s:%d:%d", p.Source.Name, line, column)
}

// An Error is a fault in a program or an expression, found by reading it or by running it.
// A remark that does not stop the work has the same form.
type Error struct {
	Pos     Pos
	Cause   string
	State   string // the state in which it arose, if a run found it and any variable matters
	Hint    string // what to do about it, if there is advice
	Related *Error // a second place that explains the first
	Err     error  // the underlying error, if any
}

// Errorf returns an Error at the given place.
func Errorf(at Pos, format string, args ...any) *Error {
	return &Error{Pos: at, Cause: fmt.Sprintf(format, args...)}
}

// WithHint sets the hint and returns e.
func (e *Error) WithHint(format string, args ...any) *Error {
	e.Hint = fmt.Sprintf(format, args...)
	return e
}

// Error returns the place, the cause and the state on one line.
func (e *Error) Error() string {
	text := e.Cause
	if e.Pos.Source != nil {
		text = e.Pos.Place() + ": " + text
	}
	if e.State != "" {
		text += ", in the state " + e.State
	}
	return text
}

// Unwrap returns the underlying error.
func (e *Error) Unwrap() error { return e.Err }
