package rules

import (
	"slices"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/algebra"
)

// Counting strengthens a proof that the loop ends almost surely, if the postexpectation counts the
// rounds: it never falls, and it rises on average by some ε in each. A scheduler with infinitely
// many rounds on average then earns ∞.
func (c *Subinvariant) Counting(e *Ending) *Ending {
	l, s := c.Loop, c.Loop.Space
	// Only a run that really leaves the loop collects the postexpectation.
	if !e.serves(c) || !l.Flat() || !c.isMeasure(l.Post) || !s.Empty(s.Minus(s.And(l.Domain(c.I), l.Guard.True), c.Live)) {
		return nil
	}
	least := c.Round
	least.Maximize = false
	before := s.Fresh("before", ast.Real)
	keeps := algebra.Bracket(s.In(algebra.Everywhere(), s.Sub(l.Post, s.Variable(before)), nonNegative))
	if !s.AtMost(c.Live, one, s.Assign(before, l.Post, least.Apply(l.Stmt.Body, keeps))) ||
		!c.awayFromZero(c.Live, s.Sub(least.Apply(l.Stmt.Body, l.Post), l.Post)) {
		return nil
	}
	text := "the expected number of rounds is finite unless the value is ∞, as the postexpectation never falls and rises on average by ε > 0 in a round"
	return &Ending{c, true, false, append(slices.Clip(e.conditions), Condition{Text: text})}
}
