package closed

import (
	"context"
	"slices"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/algebra"
	"github.com/pgcl/pgcl/internal/ratfun"
	"github.com/pgcl/pgcl/internal/rules"
	"github.com/pgcl/pgcl/internal/search"
	"github.com/pgcl/pgcl/num"
	"github.com/pgcl/pgcl/wp"
)

// A run answers a query, with some variables taken for natural numbers.
type run struct {
	Query
	naturals naturals
	space    *algebra.Space
	initial  algebra.Region
	search   *search.Search
	result   Result
}

func newRun(ctx context.Context, q Query, n naturals) *run {
	return &run{Query: q, naturals: n, space: algebra.NewSpace(ctx, q.Program, n.all...), initial: algebra.Everywhere()}
}

// A bounds encloses the value of a program.
type bounds struct {
	lower, upper algebra.Expectation // ⊥ in one of them applies to both
	exact        bool
	shown        Status // says which bound to print
	idle         bool   // neither bound is worth printing
	visits       []visit
}

// A visit is a loop with its postexpectation and its solution, in terms of the least fixed point.
type visit struct {
	loop     *ast.While
	post     algebra.Expectation
	solution *search.Solution
	exact    bool // whether post is exact and not only a bound
}

func (r *run) find(work int) *Result {
	s := r.space
	s.Try(work, func() {
		if !r.Midway {
			r.initial = s.Initial(r.Program)
		}
		r.search = search.New(s, r.Program, r.initial)
		b := r.transform(r.Calculus, r.Post)
		if !r.Conditional {
			r.report(b)
			r.reportLoops(b.visits)
		} else if b.exact {
			if divisor := r.transform(wp.Liberal, &ast.Number{Value: num.Int(1)}); divisor.exact {
				quotient := s.Div(s.Simplify(b.upper), s.Simplify(divisor.upper))
				r.report(bounds{lower: quotient, upper: quotient, exact: true})
			}
		}
	})
	return &r.result
}

// transform bounds the preexpectation of e.
func (r *run) transform(c wp.Calculus, e ast.Expr) bounds {
	s, d := r.space, algebra.Domain{Space: r.space, Calculus: c}
	post := d.Post(e)
	switch {
	case !rules.HasLoops(r.Program.Body):
		x := wp.Transform(d, r.Program.Body, post)
		return bounds{lower: x, upper: x, exact: true}
	case c != wp.Liberal:
		return r.least(rules.SemanticsOf(c), post)
	}
	b := r.least(rules.SemanticsOf(c), s.Sub(algebra.Const(num.Int(1)), post))
	dual := r.search.Liberal(&search.Solution{Lower: b.lower, Upper: b.upper, Exact: b.exact})
	b.lower, b.upper = dual.Lower, dual.Upper
	b.shown = [...]Status{Proved: Proved, UpperBound: LowerBound, LowerBound: UpperBound}[b.shown]
	return b
}

// least bounds the preexpectation of post under a semantics with least fixed points.
func (r *run) least(semantics rules.Semantics, post algebra.Expectation) bounds {
	b := bounds{exact: true}
	t := r.search.Bounding(semantics, rules.Upper)
	t.Oracle = func(t rules.Transformer, w *ast.While, post algebra.Expectation) algebra.Expectation {
		solution := r.search.Least(semantics, w, post)
		b.visits = append(b.visits, visit{w, post, solution, b.exact})
		if b.exact = b.exact && solution.Exact; solution.UpperBy != nil && rules.HasLoops(w.Body) {
			// This visits the inner loops. Whether they are exact for this post says nothing of the program.
			exact := b.exact
			r.space.Try(r.space.Left()/4, func() { t.Apply(w.Body, solution.Upper) })
			b.exact = exact
		}
		return solution.Upper
	}
	b.upper = t.Apply(r.Program.Body, post)
	if b.exact {
		b.lower = b.upper
		return b
	}
	b.idle = true
	if slices.ContainsFunc(b.visits, func(v visit) bool { return !v.solution.Exact && v.solution.LowerBy != nil }) {
		r.space.Try(r.space.Left()/2, func() {
			b.lower = r.search.Bounding(semantics, rules.Lower).Apply(r.Program.Body, post)
			b.shown, b.idle = LowerBound, len(b.lower.Cubes(algebra.Infinite)) == len(b.lower.Cubes(algebra.Undefined))
		})
	}
	if !slices.ContainsFunc(b.visits, func(v visit) bool { return v.solution.UpperBy == nil }) && r.telling(semantics, b.upper) {
		b.shown, b.idle = UpperBound, false
	}
	return b
}

// telling reports whether an upper bound says more than that a mean is at most the greatest value.
func (r *run) telling(semantics rules.Semantics, x algebra.Expectation) bool {
	return semantics.Rewards && ast.Contains[*ast.Reward](r.Program.Body) ||
		slices.ContainsFunc(x.Funcs(), func(f ratfun.Func) bool { return len(f.Vars()) > 0 })
}
