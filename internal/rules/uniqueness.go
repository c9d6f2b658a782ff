package rules

import "github.com/pgcl/pgcl/internal/algebra"

// FixedPoint checks that i = Φ(i) and that i is finite, and returns nil if that fails. It asks
// nothing of the sign of i. A rule that succeeds on the result shows that the fixed point is unique
// among those that vanish, so that i is the loop's value from both sides.
func (l *Loop) FixedPoint(i algebra.Expectation) *Subinvariant {
	s, domain := l.Space, l.Domain(i)
	if !l.Flat() || !s.Empty(s.And(domain, s.Or(nil, i.Cubes(algebra.Infinite)))) || !s.Equal(domain, i, l.Phi(Upper, i)) {
		return nil
	}
	return &Subinvariant{
		Loop: l, I: i, Live: s.And(domain, l.Guard.True), Round: l.round(nil),
		premises: []Condition{{Text: "I = Φ(I)"}}, signed: true,
	}
}

// Uniqueness returns the argument from above that goes with one from below on a FixedPoint.
func Uniqueness() *Argument {
	return &Argument{"uniqueness", []Condition{{Text: "I = Φ(I), and the argument for the lower bound holds for −I too"}}}
}
