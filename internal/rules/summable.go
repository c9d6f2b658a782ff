package rules

import "github.com/pgcl/pgcl/internal/algebra"

// Summable succeeds if |I| + E[u] ≤ u for a finite u ≥ 0. Then the expected values of |I| after 0, 1,
// 2, ... rounds have a sum of at most u, so they tend to 0.
func (c *Subinvariant) Summable(u algebra.Expectation) *Argument {
	s := c.Loop.Space
	if !c.isMeasure(u) {
		return nil
	}
	fall := s.Sub(u, c.next(u))
	if !s.AtMost(c.Live, c.I, fall) || c.signed && !s.AtMost(c.Live, s.Sub(algebra.Expectation{}, c.I), fall) {
		return nil
	}
	return c.argument("summability", Condition{"|I| + E[U] ≤ U while the loop runs", []Witness{c.witness("U", u)}})
}
