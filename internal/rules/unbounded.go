package rules

import (
	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/algebra"
)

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
