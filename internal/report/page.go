package report

import (
	"fmt"
	"strings"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/derive"
	"github.com/pgcl/pgcl/internal/latex"
)

// A formula is a piece of mathematics in both notations.
type formula = derive.Formula

// A page receives a report block by block, so that text and LaTeX share its wording and its order.
type page interface {
	heading(text string)
	// equations writes formulas that stand out, one a line.
	equations(lines ...formula)
	// sentences writes a paragraph.
	sentences(lines ...sentence)
	table(header []formula, rows [][]formula)
	listing(lines []*derive.Line, values func(derive.Value) formula)
}

// A sentence is a sequence of strings and formulas.
type sentence []any

func (s sentence) text() string {
	var b strings.Builder
	for _, part := range s {
		if f, ok := part.(formula); ok {
			part = f.Text
		}
		fmt.Fprint(&b, part)
	}
	return b.String()
}

// join concatenates formulas, and signs that look the same in both notations.
func join(parts ...any) formula {
	var text, typeset strings.Builder
	for _, part := range parts {
		f, ok := part.(formula)
		if !ok {
			f = formula{Text: fmt.Sprint(part), LaTeX: fmt.Sprint(part)}
		}
		text.WriteString(f.Text)
		typeset.WriteString(f.LaTeX)
	}
	return formula{Text: text.String(), LaTeX: typeset.String()}
}

// words returns plain text for use inside a formula.
func words(text string) formula { return formula{Text: text, LaTeX: `\text{` + latex.Text(text) + "}"} }

func expression(e ast.Expr) formula { return formula{Text: ast.FormatExpr(e), LaTeX: latex.Expr(e)} }

func number(text string) formula { return formula{Text: text, LaTeX: latex.Number(text)} }

func stateHeader(vars []*ast.Variable) []formula {
	cells := make([]formula, len(vars))
	for i, v := range vars {
		cells[i] = formula{Text: v.Name, LaTeX: latex.Name(v.Name)}
	}
	return cells
}

func stateCells(s ast.State, vars []*ast.Variable) []formula {
	cells := make([]formula, len(vars))
	for i, v := range vars {
		cells[i] = number(s[v.Slot].String())
	}
	return cells
}

// located returns " at x = 1, y = 2", or nothing if there are no variables.
func located(s ast.State, vars []*ast.Variable) formula {
	var parts []any
	separator := formula{Text: "   at ", LaTeX: `\quad\text{at } `}
	for i, name := range stateHeader(vars) {
		parts = append(parts, separator, name, " = ", number(s[vars[i].Slot].String()))
		separator = formula{Text: ", ", LaTeX: `,\allowbreak\ `}
	}
	return join(parts...)
}
