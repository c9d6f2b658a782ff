package verify

import (
	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/algebra"
	"github.com/pgcl/pgcl/internal/guess"
	"github.com/pgcl/pgcl/internal/logic"
	"github.com/pgcl/pgcl/internal/poly"
	"github.com/pgcl/pgcl/internal/ratfun"
	"github.com/pgcl/pgcl/internal/rules"
)

// A fitting gives every loop a polynomial with unknown coefficients, for the states in which its guard
// holds. That each is inductive, and that together they imply the claim, is one linear program.
// Its solution gives only candidates, which the rules check.
type fitting struct {
	*attempt
	*guess.Inequalities
	degree    int
	templates map[*ast.While]template
	unknowns  map[poly.Var]bool
}

// A template has a polynomial on each of some disjoint cubes.
type template []piece

type piece struct {
	cube algebra.Cube
	poly poly.Poly
}

func (t template) expectation(s *algebra.Space) expectation {
	parts := make([]expectation, len(t))
	for i, p := range t {
		parts[i] = s.Piece(region{p.cube}, ratfun.Of(p.poly))
	}
	return s.Add(parts...)
}

// fitTemplates looks for linear and then quadratic invariants that prove the open goals.
func (a *attempt) fitTemplates() {
	for degree := 1; degree <= 2; degree++ {
		for _, side := range [...]rules.Side{rules.Upper, rules.Lower} {
			for _, schedulers := range a.schedulerGroups(side) {
				var found map[*ast.While]template
				if g := a.goal(a.relationOf(side)); g != nil && !a.done() {
					a.space.Try(a.scaled(80), func() { found = a.fit(g.open, side, degree, schedulers) })
				}
				if found != nil {
					a.boundAll(side, a.byPolynomials(found), 200)
				}
			}
		}
	}
}

// schedulerGroups returns sets of schedulers that make the transformer linear. A bound must hold
// under all schedulers if the choices work against it, and else under any one.
func (a *attempt) schedulerGroups(side rules.Side) [][]rules.Scheduler {
	left, right := rules.Scheduler{}, rules.Scheduler{}
	ast.Walk(a.Program.Body, func(s ast.Stmt) {
		if choice, ok := s.(*ast.Choice); ok {
			left[choice], right[choice] = algebra.Everywhere(), nil
		}
	})
	switch {
	case len(left) == 0:
		return [][]rules.Scheduler{{nil}}
	case rules.SemanticsOf(a.Calculus).Maximize == (side == rules.Upper):
		return [][]rules.Scheduler{{left, right}}
	}
	return [][]rules.Scheduler{{left}, {right}}
}

// fit returns a polynomial for each loop, or nil.
func (a *attempt) fit(open region, side rules.Side, degree int, schedulers []rules.Scheduler) map[*ast.While]template {
	s := a.space
	f := &fitting{a, guess.NewInequalities(s), degree, map[*ast.While]template{}, map[poly.Var]bool{}}
	t, claimed := a.search.Bounding(rules.SemanticsOf(a.Calculus), side), a.dual(a.claimed)
	t.Oracle = f.oracle
	for _, t.Scheduler = range schedulers {
		f.require(side, s.Minus(open, claimed.Cubes(algebra.Infinite)), claimed, t.Apply(a.Program.Body, a.dual(a.post)))
	}
	values, ok := f.Solve()
	if !ok {
		return nil
	}
	return f.instances(values)
}

// require asks that bound is a bound on x from the side, throughout r.
func (f *fitting) require(side rules.Side, r region, bound, x expectation) {
	if side == rules.Lower {
		bound, x = x, bound
	}
	f.Require(r, f.space.Sub(bound, x))
}

func (f *fitting) oracle(t rules.Transformer, loop *ast.While, post expectation) expectation {
	s, guard, safe := f.space, f.space.Guard(loop.Guard), f.safeAt(loop, post)
	if _, known := f.templates[loop]; !known {
		for _, c := range f.settings(rules.NewLoop(t, loop, post)) {
			f.templates[loop] = append(f.templates[loop], piece{c, f.polynomial(loop, post)})
		}
	}
	inside, live := f.templates[loop].expectation(s), s.And(safe, guard.True)
	i := s.Add(s.Branch(guard, inside, post), f.outside(safe))
	if f.require(t.Side, live, inside, t.Apply(loop.Body, i)); t.Side == rules.Upper {
		f.Require(live, inside)
	}
	return i
}

// maxSettings limits the pieces of a template.
const maxSettings = 4

// settings splits the states by those conditions of the postexpectation that the loop cannot change.
func (f *fitting) settings(l *rules.Loop) region {
	s, parts := f.space, algebra.Everywhere()
	for _, c := range l.Post.Cubes(algebra.Finite) {
		fixed := region{c.Keep(func(literal *algebra.Literal) bool { return !literal.Form.Depends(l.Changes) })}
		if finer := append(s.And(parts, fixed), s.Minus(parts, fixed)...); len(finer) <= maxSettings && len(finer) > len(parts) {
			parts = finer
		}
	}
	return parts
}

// polynomial returns the general polynomial in the variables that the loop or what follows it reads.
func (f *fitting) polynomial(loop *ast.While, post expectation) poly.Poly {
	sum := poly.Int(1)
	for _, v := range f.Program.Vars {
		if f.reads(loop, post, v) {
			f.space.Spend(sum.Len() * f.degree * 10)
			sum = sum.Add(poly.Variable(f.space.Var(v)))
		}
	}
	var terms []poly.Term
	for _, t := range sum.Pow(f.degree).Terms() {
		unknown := f.Unknown()
		f.unknowns[unknown], terms = true, append(terms, poly.Term{Coef: one, Mono: t.Mono.Mul(unknown.Power(1))})
	}
	return poly.FromTerms(terms)
}

func (f *fitting) instances(values logic.Model) map[*ast.While]template {
	for _, t := range f.templates {
		for i := range t {
			t[i].poly = t[i].poly.SubstAll(func(v poly.Var) (poly.Poly, bool) { return poly.Const(values.At(v)), f.unknowns[v] })
		}
	}
	return f.templates
}

// byPolynomials bounds each loop by its polynomial where the guard holds.
func (a *attempt) byPolynomials(inside map[*ast.While]template) method {
	return func(l *rules.Loop) (b loopBound, ok bool) {
		s := a.space
		x := s.Max(inside[l.Stmt].expectation(s), expectation{})
		if b.value = s.Add(s.Branch(l.Guard, x, l.Post), a.outside(a.safeAt(l.Stmt, l.Post))); l.Side == rules.Upper {
			b.by = l.Induction(b.value, 1)
		} else {
			b.by = a.search.ProveBelow(l.Semantics, l.Stmt, l.Post, b.value)
		}
		return b, b.by != nil
	}
}
