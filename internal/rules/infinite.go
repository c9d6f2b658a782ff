package rules

import (
	"fmt"
	"slices"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/algebra"
)

// Infinite returns the states in which the rules of this file have proved the value to be ∞,
// unless a run from there hits an error.
func (l *Loop) Infinite() algebra.Region { return l.infinite }

// Iterate returns Φⁿ of what is known from below, with ⊥ outside the domain. It is a lower bound.
func (l *Loop) Iterate(domain algebra.Region, n int) algebra.Expectation {
	s := l.Space
	known := s.Add(algebra.Fill(l.infinite, algebra.Infinite), algebra.Fill(s.Not(domain), algebra.Undefined))
	y := known
	for range n {
		y = s.Simplify(s.Add(known, l.Phi(Lower, y)))
	}
	return y
}

// Spread adds the states in which one more application of Φ gives ∞. It returns nil if there are none.
func (l *Loop) Spread(domain algebra.Region) *Argument {
	s := l.Space
	y := l.Iterate(domain, 1)
	more := s.Minus(s.Or(nil, y.Cubes(algebra.Infinite)), slices.Concat(l.infinite, y.Cubes(algebra.Undefined)))
	if len(more) == 0 {
		return nil
	}
	l.infinite = s.Or(l.infinite, more)
	return &Argument{"iteration", []Condition{{Text: "an iterate of Φ is ∞ wherever else I is"}}}
}

// Diverges proves the value to be ∞ wherever j > 0, if B + (c + 1) · j ≤ Φ(B + c · j) for all c ≥ 0,
// where B is the n-th iterate. By induction, B + c · j is then a lower bound for each natural c.
func (l *Loop) Diverges(domain algebra.Region, n int, j algebra.Expectation) *Argument {
	s := l.Space
	if !s.AtMost(domain, algebra.Expectation{}, j) {
		return nil
	}
	region := s.In(domain, j, positive)
	y := s.Add(l.Iterate(domain, n), s.Mul(s.Variable(s.Fresh("c", ast.UReal)), j))
	if len(region) == 0 || !s.AtMost(region, s.Add(y, j), l.Phi(Lower, y)) {
		return nil
	}
	l.infinite = s.Or(l.infinite, region)
	text := "the value is ∞ wherever J > 0, as (c + 1) · J ≤ Φ(c · J) for all c ≥ 0"
	if n > 0 {
		text = fmt.Sprintf("the value is ∞ wherever J > 0, as B + (c + 1) · J ≤ Φ(B + c · J) for B = Φ^%d(0) and all c ≥ 0", n)
	}
	return &Argument{"divergence", []Condition{{text, []Witness{{"J", j, domain}}}}}
}

// Unbounded proves the value to be ∞ wherever j > 0, if c · j is a lower bound for all c ≥ 0.
// The function prove gets that candidate, with c as a variable, and returns the result of a rule on it.
func (l *Loop) Unbounded(domain algebra.Region, j algebra.Expectation, scheduler Scheduler, prove func(*Subinvariant) *Argument) *Argument {
	s := l.Space
	multiple := s.Mul(s.Variable(s.Fresh("c", ast.UReal)), j)
	sub := l.Subinvariant(s.Add(l.Iterate(domain, 0), multiple), scheduler)
	if sub == nil || len(sub.Live) == 0 {
		return nil
	}
	argument := prove(sub)
	if argument == nil {
		return nil
	}
	l.infinite = s.Or(l.infinite, s.In(l.Domain(sub.I), j, positive))
	first := Condition{"the value is ∞ wherever J > 0, as the following holds for all c ≥ 0 if I stands for c · J", []Witness{{"J", j, domain}}}
	return &Argument{"unbounded multiples", append([]Condition{first}, argument.Conditions...)}
}
