package rules

import (
	"slices"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/algebra"
	"github.com/pgcl/pgcl/internal/line"
	"github.com/pgcl/pgcl/num"
)

// An Ending is a proof that the runs of one Subinvariant stop looping, under each scheduler that
// it allows and that does not earn ∞.
type Ending struct {
	of         *Subinvariant
	quick      bool // the expected number of rounds is finite
	always     bool // it also covers the schedulers that earn ∞
	conditions []Condition
}

// Quick reports whether e shows that the expected number of rounds is finite.
func (e *Ending) Quick() bool { return e != nil && e.quick }

// serves reports whether the rules of c may use e. An upper bound must cover all schedulers.
func (e *Ending) serves(c *Subinvariant) bool {
	return e != nil && e.of == c && (e.always || !c.signed)
}

// Ranking shows that the expected number of rounds is finite, if u ≥ 0 falls on average by some ε
// in each round. With a price K > 0, a reward of r may make up for K · r of that: a scheduler that
// earns a finite reward then has finitely many rounds too, and any other is above every candidate.
func (c *Subinvariant) Ranking(u algebra.Expectation, price num.Rat) *Ending {
	s, t := c.Loop.Space, c.Round
	text := "the expected number of rounds is finite, as U − E[U] ≥ ε > 0"
	witnesses := []Witness{c.witness("U", u)}
	if !price.IsZero() {
		if !c.Loop.Rewards || !c.Loop.Flat() || price.Sign() < 0 {
			return nil
		}
		t.Price = algebra.Const(price)
		text = "the expected number of rounds is finite unless the reward is ∞, as U − E[U − K · reward] ≥ ε > 0"
		witnesses = append(witnesses, c.witness("K", t.Price))
	}
	if !c.isMeasure(u) || !c.awayFromZero(c.Live, s.Sub(u, t.Apply(c.Loop.Stmt.Body, s.Restrict(c.Live, u)))) {
		return nil
	}
	return &Ending{c, true, price.IsZero(), []Condition{{text, witnesses}}}
}

// stalls returns an upper bound on the probability of a round that goes on without v falling by 1.
func (c *Subinvariant) stalls(v algebra.Expectation) algebra.Expectation {
	return c.chanceOfChange(v, line.Above(num.Int(-1)))
}

// chanceOfChange returns an upper bound on the probability of a round that goes on, with the change of v in the set.
func (c *Subinvariant) chanceOfChange(v algebra.Expectation, set line.Set) algebra.Expectation {
	return c.nextOfChange(v, func(change algebra.Expectation) algebra.Expectation {
		return algebra.Bracket(c.Loop.Space.In(c.Live, change, set))
	})
}

// Variant shows that the loop ends, if each round has a chance of some ε to leave it or to lower
// v ≥ 0 by 1. If v is bounded, enough lucky rounds in a row end the loop, so the expected number
// of rounds is finite. If instead E[v] ≤ v, then v stays below each high bound H with high
// probability, so the loop ends almost surely, even if ε depends on H (McIver, Morgan, Kaminski and Katoen).
func (c *Subinvariant) Variant(v algebra.Expectation) *Ending {
	s := c.Loop.Space
	if !c.isMeasure(v) {
		return nil
	}
	bounded := c.bounded(v)
	low := c.Live
	if !bounded {
		low = s.In(low, s.Sub(s.Variable(s.Fresh("H", ast.UReal)), v), nonNegative)
	}
	if !bounded && !s.AtMost(c.Live, c.next(v), v) || !c.awayFromZero(low, s.Sub(one, c.stalls(v))) {
		return nil
	}
	const progress = "a round leaves the loop or lowers V by 1 with probability ≥ ε > 0"
	condition := Condition{"the loop ends almost surely, as E[V] ≤ V, and below each bound on V " + progress, []Witness{c.witness("V", v)}}
	if v.Len() == 0 {
		condition = Condition{Text: "the expected number of rounds is finite, as each leaves the loop with probability ≥ ε > 0"}
	} else if bounded {
		condition.Text = "the expected number of rounds is finite, as V is bounded and " + progress
	}
	return &Ending{c, bounded, true, []Condition{condition}}
}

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
