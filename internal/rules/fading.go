package rules

import (
	"github.com/pgcl/pgcl/internal/algebra"
	"github.com/pgcl/pgcl/internal/line"
	"github.com/pgcl/pgcl/num"
)

// Fading succeeds if w ≥ 0 rises by at least 1 in each round that goes on, and I · w is bounded.
// After n rounds, I is at most that bound divided by n.
func (c *Subinvariant) Fading(w algebra.Expectation) *Argument {
	s := c.Loop.Space
	if !c.isMeasure(w) || !c.bounded(s.Mul(s.Restrict(c.Live, c.I), w)) ||
		!s.AtMost(c.Live, c.chanceOfChange(w, line.Below(num.Int(1))), algebra.Expectation{}) {
		return nil
	}
	return c.argument("fading", Condition{"I · W is bounded, and each round leaves the loop or raises W ≥ 0 by at least 1", []Witness{c.witness("W", w)}})
}
