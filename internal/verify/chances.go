package verify

import (
	"github.com/pgcl/pgcl/internal/algebra"
	"github.com/pgcl/pgcl/internal/line"
	"github.com/pgcl/pgcl/internal/ratfun"
	"github.com/pgcl/pgcl/internal/rules"
	"github.com/pgcl/pgcl/num"
)

// Without rewards, a loop is worth at most the greatest value of its postexpectation, times the
// chance that it ends.

// byConstant bounds a loop from above by the greatest value of its postexpectation.
func (a *attempt) byConstant(l *rules.Loop) (loopBound, bool) {
	return a.byChance(l, []ratfun.Func{ratfun.Int(1)})
}

// byDecay bounds the chance of ending by a power of the distance to the guard's edge. That fits a
// loop which drifts away from its exit.
func (a *attempt) byDecay(l *rules.Loop) (loopBound, bool) {
	if len(l.Guard.True) != 1 || len(l.Guard.True[0]) != 1 {
		return loopBound{}, false
	}
	literal := l.Guard.True[0][0]
	var distance ratfun.Func
	switch lo, hi := literal.Form.Ends(literal.Set.Hull()); {
	case !literal.Form.Integral || (lo == nil) == (hi == nil):
		return loopBound{}, false
	case lo != nil:
		distance = literal.Form.Func().AddConst(one.Sub(lo.At))
	default:
		distance = literal.Form.Func().Neg().AddConst(one.Add(hi.At))
	}
	var chances []ratfun.Func
	for _, n := range [...]int64{2, 3, 5, 10, 30, 100, 1000} {
		chances = append(chances, a.space.Power(ratfun.Const(num.Frac(n-1, n)), distance))
	}
	return a.byChance(l, chances)
}

// byChance takes the first of the bounds on the chance of ending that Park induction proves.
func (a *attempt) byChance(l *rules.Loop, chances []ratfun.Func) (loopBound, bool) {
	s, safe := a.space, a.safeAt(l.Stmt, l.Post)
	var greatest num.Rat
	for cell := range s.Cells(s.And(safe, l.Guard.False), l.Post) {
		x, constant := cell.Values[0].Func.Constant()
		if !constant || cell.Values[0].Kind != algebra.Finite {
			return loopBound{}, false
		}
		greatest = num.Max(greatest, x)
	}
	for _, chance := range chances {
		i := s.Add(s.Branch(l.Guard, s.Piece(algebra.Everywhere(), chance.Scale(greatest)), l.Post), a.outside(safe))
		if by := l.Induction(i, 1); by != nil {
			return loopBound{value: i, by: by}, true
		}
	}
	return loopBound{}, false
}

// maxTraps limits the regions that byTrap tries.
const maxTraps = 24

// byTrap bounds a loop by 0 in states that no round leaves, as x < 0 is for while (x != 0) { x := x - 2 }.
// It tries the ranges of the guard's conditions, and the signs of the variables.
func (a *attempt) byTrap(l *rules.Loop) (b loopBound, found bool) {
	s, safe := a.space, a.safeAt(l.Stmt, l.Post)
	var tries []region
	for _, c := range l.Guard.True {
		for _, literal := range c {
			for _, part := range literal.Set.Intervals() {
				tries = append(tries, s.Where(l.Guard.True, literal.Form.Func(), part.Set()))
			}
		}
	}
	for _, v := range a.vars {
		for _, sign := range [...]line.Set{line.Below(num.Rat{}), line.Point(num.Rat{})} {
			tries = append(tries, s.Where(l.Guard.True, a.variable(v), sign))
		}
	}
	var traps region
	for _, r := range tries[:min(len(tries), maxTraps)] {
		if len(s.Minus(r, traps)) == 0 {
			continue
		}
		wider := s.Or(traps, r)
		i := s.Add(s.Branch(l.Guard, s.Restrict(s.Not(wider), a.ceiling()), l.Post), a.outside(safe))
		if by := l.Induction(i, 1); by != nil {
			traps, b, found = wider, loopBound{value: i, by: by}, true
		}
	}
	return b, found
}
