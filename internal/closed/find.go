package closed

import (
	"context"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/algebra"
	"github.com/pgcl/pgcl/num"
	"github.com/pgcl/pgcl/wp"
)

// Find searches for a formula. It never returns nil.
func Find(ctx context.Context, q Query) *Result {
	s, r := algebra.NewSpace(ctx, q.Program), &Result{}
	work := 600 * algebra.Millisecond
	ast.Walk(q.Program.Body, func(ast.Stmt) { work += 200 })
	s.Try(work, func() {
		d := algebra.Domain{Space: s, Calculus: q.Calculus}
		x := wp.Transform(d, q.Program.Body, d.Post(q.Post))
		if q.Conditional {
			d.Calculus = wp.Liberal
			x = s.Div(x, wp.Transform(d, q.Program.Body, algebra.Const(num.Int(1))))
		}
		initial := algebra.Everywhere()
		if !q.Midway {
			initial = s.Initial(q.Program)
		}
		if s.Empty(s.Minus(initial, x.Cubes(algebra.Undefined))) {
			return
		}
		form, requires := &Form{Expr: s.Expr(initial, x)}, s.Assumptions(initial, x)
		for _, guard := range requires {
			form.Assumes = append(form.Assumes, ast.FormatExpr(guard))
		}
		r.Form, r.start = form, &enclosure{form.Expr, form.Expr, append(requires, s.GuardExpr(initial))}
	})
	return r
}
