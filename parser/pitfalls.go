package parser

import (
	"strings"

	"github.com/pgcl/pgcl/ast"
)

// maxPitfalls keeps the notes on a program from burying its result.
const maxPitfalls = 3

// pitfalls finds text that is a valid program, but almost certainly not the one that was meant.
func (s *stream) pitfalls() []*ast.Error {
	var notes []*ast.Error
	if len(s.tokens) == 1 {
		notes = append(notes, ast.Errorf(ast.Pos{}, "%s has no statements, so it means `skip`", s.source.Name))
	}
	for _, c := range s.comments {
		divisor, slashes := strings.CutPrefix(s.commentText(c), "//")
		divisor = strings.Trim(divisor, " ;")
		if slashes && divisor != "" && strings.Trim(divisor, "0123456789") == "" && s.followsVariable(c) {
			notes = append(notes, ast.Errorf(s.place(c.offset), "`//` starts a comment, so nothing is divided here").
				WithHint("to divide and round down, write `floor(x / %s)`", divisor))
		}
	}
	for i, t := range s.tokens {
		number, after := s.at(i+1), s.at(i+2)
		if t.kind == kindInfix && t.value == "|" && s.isA(i-2, "COMPARISON") && numberLength(number.text) > 0 &&
			(after.kind != kindInfix || after.value == "|") {
			notes = append(notes, s.errorAt(i+1, "`%s` is a guard of its own here, and is compared with nothing", s.shortText(i+1)).
				WithHint("write each comparison in full, as in `x = 1 | x = 2`"))
		}
	}
	return notes[:min(len(notes), maxPitfalls)]
}

// followsVariable reports whether a variable stands right before c on its line.
func (s *stream) followsVariable(c comment) bool {
	i := s.indexAt(c.offset) - 1
	return s.at(i).kind == kindName && !s.isA(i, "DECLARED") && strings.Trim(s.source.Text[s.tokens[i].end:c.offset], " ") == ""
}
