package rules

import (
	"slices"

	"github.com/pgcl/pgcl/internal/algebra"
)

// Infinite returns the states in which Spread, Diverges and Unbounded have proved the value to be ∞,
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
