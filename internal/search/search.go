// Package search finds bounds on the value of one loop. It takes candidates and witnesses from
// package guess and hands them to package rules, so a mistake here can cost a proof but not make one.
package search

import (
	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/algebra"
	"github.com/pgcl/pgcl/internal/guess"
	"github.com/pgcl/pgcl/internal/rules"
	"github.com/pgcl/pgcl/num"
)

// A Solution holds proved bounds on the value of a loop. Both are ⊥ in the same states, which
// include all those from which a run may hit an error.
type Solution struct {
	Lower, Upper     algebra.Expectation
	LowerBy, UpperBy *rules.Argument // nil for a bound that says next to nothing
	Exact            bool            // the bounds are the same
	// Note says why the loop's @invariant was of no use, or is nil.
	Note *ast.Error
}

// Bound returns the bound from the given side.
func (s *Solution) Bound(side rules.Side) algebra.Expectation {
	if side == rules.Lower {
		return s.Lower
	}
	return s.Upper
}

// A Search solves the loops of one program, and remembers its answers. Call its methods from within
// the Try of its space. Each leaves some of the work that is left.
type Search struct {
	space   *algebra.Space
	program *ast.Program
	initial algebra.Region
	reached *guess.Reached
	solved  map[question]*Solution
}

type question struct {
	loop *ast.While
	rules.Semantics
	post string
}

// New returns a search for the loops of p, which starts in one of the initial states.
func New(s *algebra.Space, p *ast.Program, initial algebra.Region) *Search {
	return &Search{space: s, program: p, initial: initial, solved: map[question]*Solution{}}
}

// Bounding returns a transformer that bounds the value of each loop from the given side.
func (z *Search) Bounding(semantics rules.Semantics, side rules.Side) rules.Transformer {
	oracle := func(t rules.Transformer, w *ast.While, post algebra.Expectation) algebra.Expectation {
		return z.Least(t.Semantics, w, post).Bound(t.Side)
	}
	return rules.Transformer{Domain: algebra.Domain{Space: z.space}, Semantics: semantics, Side: side, Oracle: oracle}
}

// Least bounds the least fixed point of a loop under the semantics.
func (z *Search) Least(semantics rules.Semantics, w *ast.While, post algebra.Expectation) *Solution {
	q := question{w, semantics, post.Key()}
	solution := z.solved[q]
	if solution == nil {
		s, nothing := z.space, algebra.Fill(algebra.Everywhere(), algebra.Undefined)
		solution = &Solution{Lower: nothing, Upper: nothing}
		var t *task
		if s.Try(s.Left()/8, func() { t = z.newTask(semantics, w, s.Simplify(post)) }) {
			s.Try(s.Left()*7/8, func() { solution = t.solve() })
		}
		z.solved[q] = solution
	}
	return solution
}

// ProveBelow proves that the candidate is at most the least fixed point of a loop under the semantics.
// The claim is for the states in which the candidate is not ⊥ and no run hits an error. It returns
// nil if it finds no proof.
func (z *Search) ProveBelow(semantics rules.Semantics, w *ast.While, post, candidate algebra.Expectation) *rules.Argument {
	return z.newTask(semantics, w, post).proveBelow(candidate)
}

var one = algebra.Const(num.Int(1))

// Complement returns 1 − x, or 0 where x is greater than 1.
func (z *Search) Complement(x algebra.Expectation) algebra.Expectation {
	return z.space.Sub(one, z.space.Min(x, one))
}

// Liberal turns a solution for the complement of wlp into one for wlp.
func (z *Search) Liberal(s *Solution) *Solution {
	dual := &Solution{LowerBy: complemented(s.UpperBy), UpperBy: complemented(s.LowerBy), Exact: s.Exact, Note: s.Note}
	if s.Exact {
		dual.Lower = z.space.Sub(one, s.Upper)
		dual.Upper = dual.Lower
	} else {
		dual.Lower, dual.Upper = z.Complement(s.Upper), z.Complement(s.Lower)
	}
	return dual
}

// Dually introduces the conditions of an argument for wlp.
const Dually = "the following holds with 1 − I for I, and with 1 − Φ(1 − Y) for Φ(Y)"

func complemented(a *rules.Argument) *rules.Argument {
	if a == nil {
		return nil
	}
	note := rules.Condition{Text: Dually}
	return &rules.Argument{Rule: a.Rule, Conditions: append([]rules.Condition{note}, a.Conditions...)}
}
