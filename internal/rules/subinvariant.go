package rules

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/algebra"
	"github.com/pgcl/pgcl/internal/poly"
)

// A Subinvariant is a candidate with I ≤ Φ(I). It is a lower bound once one of its rules succeeds,
// by returning an Argument that is not nil.
type Subinvariant struct {
	Loop *Loop
	I    algebra.Expectation
	// Live holds the states in which a run counts as still looping. It leaves out those in which I
	// is 0 or the value is ∞, since I is a lower bound there anyway.
	Live algebra.Region
	// Round computes E before it is confined to Live.
	Round Transformer

	premises []Condition
	signed   bool // I = Φ(I), and I may be negative
}

// Subinvariant checks that 0 ≤ i ≤ Φ(i), and returns nil if that fails. A scheduler may be given
// where choices maximize, since the value is then at least that under any one scheduler.
func (l *Loop) Subinvariant(i algebra.Expectation, scheduler Scheduler) *Subinvariant {
	s, domain := l.Space, l.Domain(i)
	open := s.Minus(domain, l.infinite)
	if scheduler != nil && !l.Maximize || !s.Empty(s.And(open, s.Or(nil, i.Cubes(algebra.Infinite)))) ||
		!s.AtMost(domain, algebra.Expectation{}, i) {
		return nil
	}
	t := l.Transformer
	t.Side, t.Scheduler = Lower, scheduler
	if scheduler == nil && !s.AtMost(open, i, l.Phi(Lower, i)) || scheduler != nil && !s.AtMost(open, i, l.phi(t, i)) {
		return nil
	}
	sub := &Subinvariant{Loop: l, I: i, Round: l.round(scheduler), premises: []Condition{{Text: "I ≤ Φ(I)"}}}
	for _, p := range s.Pieces(s.And(open, l.Guard.True), i) {
		if !p.Value.IsZero() {
			sub.Live = s.Or(sub.Live, p.Region)
		}
	}
	byPlace := func(a, b *ast.Choice) int { return a.Offset - b.Offset }
	for _, choice := range slices.SortedFunc(maps.Keys(scheduler), byPlace) {
		line, _ := choice.LineColumn()
		sub.premises = append(sub.premises, Condition{
			fmt.Sprintf("in this argument, the choice on line %d goes left where L is 1", line),
			[]Witness{{"L", algebra.Bracket(scheduler[choice]), algebra.Everywhere()}},
		})
	}
	return sub
}

// round returns the transformer for E.
func (l *Loop) round(scheduler Scheduler) Transformer {
	t := l.Transformer
	t.Semantics, t.Side, t.Scheduler = Semantics{Maximize: true}, Upper, scheduler
	t.Oracle = func(inner Transformer, w *ast.While, x algebra.Expectation) algebra.Expectation {
		// A loop that changes nothing in x can only lose some of it, by not ending.
		if !slices.ContainsFunc(assigned(l.Space, w), func(v poly.Var) bool { return l.Space.Mentions(x, v) }) {
			return x
		}
		inner.Oracle = l.Oracle
		return l.Oracle(inner, w, x)
	}
	return t
}

// next returns an upper bound on E[y], for a y that is not negative on Live.
func (c *Subinvariant) next(y algebra.Expectation) algebra.Expectation {
	return c.Round.Apply(c.Loop.Stmt.Body, c.Loop.Space.Restrict(c.Live, y))
}

// nextOfChange returns an upper bound on E[f(y after the round − y before it)].
func (c *Subinvariant) nextOfChange(y algebra.Expectation, f func(algebra.Expectation) algebra.Expectation) algebra.Expectation {
	s := c.Loop.Space
	before := s.Fresh("before", ast.Real)
	y = s.Restrict(c.Live, y)
	return s.Assign(before, y, c.next(f(s.Sub(y, s.Variable(before)))))
}

// isMeasure reports whether y is finite and not negative on Live.
func (c *Subinvariant) isMeasure(y algebra.Expectation) bool {
	s := c.Loop.Space
	return s.Empty(s.And(c.Live, s.Or(nil, y.Cubes(algebra.Infinite)))) && s.AtMost(c.Live, algebra.Expectation{}, y)
}

func (c *Subinvariant) witness(name string, y algebra.Expectation) Witness {
	return Witness{name, y, c.Live}
}

func (c *Subinvariant) argument(rule string, conditions ...Condition) *Argument {
	return &Argument{rule, slices.Concat(c.premises, conditions)}
}

// Trivial succeeds if no run counts as looping.
func (c *Subinvariant) Trivial() *Argument {
	if !c.Loop.Space.Empty(c.Live) {
		return nil
	}
	return c.argument("non-negativity", Condition{Text: "I is 0 wherever the guard holds and I is finite"})
}
