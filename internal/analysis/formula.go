package analysis

import (
	"slices"
	"time"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/closed"
	"github.com/pgcl/pgcl/num"
)

// hasFormulas reports whether a closed form can answer the question. The MDP's values come from the
// MDP alone, and a user who cuts loops off wants the value under that cut.
func (q Question) hasFormulas() bool { return !q.Calculus.Operational() && !q.Cuts() }

func (q Question) wantsFormula() bool { return q.hasFormulas() && !q.Explicit }

func (q Question) formulaQuery() closed.Query {
	return closed.Query{Program: q.Program, Post: q.Post, Calculus: q.Calculus.transformer(), Conditional: q.Calculus == CWP}
}

// searchFormula searches for a closed form, once, and narrows the rows by what it proves.
func (a *analyst) searchFormula() {
	if a.found != nil || !a.hasFormulas() {
		return
	}
	start := time.Now()
	a.found = closed.Find(a.ctx, a.formulaQuery())
	a.Searching = time.Since(start)
	a.Remarks = append(a.Remarks, a.found.Notes...)
	for i := range a.Rows {
		row := &a.Rows[i]
		if value, ok := a.found.At(row.State); ok && row.Err == nil && withinBounds(row.State, a.Shown) {
			if a.narrow(row, value) {
				a.Form = a.found.Form
			}
		}
	}
}

func withinBounds(s ast.State, vars []*ast.Variable) bool {
	return !slices.ContainsFunc(vars, func(v *ast.Variable) bool { return v.Initial != nil && !v.Initial.Contains(s[v.Slot]) })
}

// narrow intersects a row's value with another enclosure of it, and reports whether that is a gain.
func (a *analyst) narrow(row *Row, value num.Interval) bool {
	if !row.Value.Overlaps(value) {
		a.contradiction = ast.Errorf(ast.Pos{}, "internal fault: two methods give %s and %s for one value", row.Value, value).
			WithHint("please report this program and command; no result is printed, since one of them is wrong")
		return false
	}
	before := row.Value
	row.Value = row.Value.Intersect(value)
	return !before.Lo.Equal(row.Value.Lo) || !before.Hi.Equal(row.Value.Hi)
}

// settleFormula decides which formula the answer shows. With --at, that is one which gave a value.
func (a *analyst) settleFormula() {
	if a.found != nil {
		a.Proofs = a.found.Loops
	}
	if !a.wantsFormula() {
		return
	}
	if a.found != nil {
		a.Form = a.found.Form
	}
	if len(a.Shown) == 0 && a.Settled() && (a.Form == nil || a.Form.Status != closed.Proved) {
		// No initial value matters, so the one exact value is the formula.
		a.Form, a.Proofs = &closed.Form{Expr: &ast.Number{Value: a.Rows[0].Value.Lo}, Status: closed.Proved}, nil
	}
}
