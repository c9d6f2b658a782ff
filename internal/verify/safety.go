package verify

import (
	"slices"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/algebra"
	"github.com/pgcl/pgcl/wp"
)

// faultsOnly is the domain that keeps only where an expectation is undefined: the states from which
// a run may fail.
type faultsOnly struct {
	algebra.Domain
	attempt *attempt
}

func faultsOf(x expectation) expectation {
	return algebra.Fill(x.Cubes(algebra.Undefined), algebra.Undefined)
}

func (d faultsOnly) Add(s *ast.Reward, x expectation) expectation {
	return faultsOf(d.Domain.Add(s, x))
}

func (faultsOnly) Diverge() expectation { return expectation{} }

func (d faultsOnly) Fix(loop *ast.While, x expectation, _ func(expectation) expectation) expectation {
	return d.attempt.outside(d.attempt.safeAt(loop, x))
}

// outside returns the expectation that is 0 on r and undefined elsewhere.
func (a *attempt) outside(r region) expectation {
	return algebra.Fill(a.space.Not(r), algebra.Undefined)
}

// A loopKey identifies a loop with an expectation after it.
type loopKey struct {
	loop *ast.While
	post string
}

// safetyRounds is how often the safe states shrink before all in which the loop goes on are given up.
const safetyRounds = 6

// safeAt returns states at the head of a loop from which no run fails, or ends where x is undefined.
// No run leaves them, so a bound on the loop needs to hold only there.
func (a *attempt) safeAt(loop *ast.While, x expectation) region {
	s, d := a.space, faultsOnly{a.domain, a}
	x = faultsOf(x)
	key := loopKey{loop, x.Key()}
	if safe, known := a.safety[key]; known {
		return safe
	}
	safe := algebra.Everywhere()
	for round := 0; ; round++ {
		lost := d.Branch(loop.Guard, wp.Transform(d, loop.Body, a.outside(safe)), x).Cubes(algebra.Undefined)
		if s.Empty(s.And(safe, s.Or(nil, lost))) {
			break
		}
		if safe = s.Minus(safe, lost); round == safetyRounds {
			safe = s.And(safe, s.Guard(loop.Guard).False)
		}
	}
	a.safety[key] = safe
	return safe
}

// checkSafety finds the initial states from which a run may fail, and tests them and those in which
// the claim may be undefined.
func (a *attempt) checkSafety() {
	s := a.space
	faults := wp.Transform(faultsOnly{a.domain, a}, a.Program.Body, faultsOf(a.post))
	a.unsafe = s.And(a.initial, s.Or(nil, faults.Cubes(algebra.Undefined)))
	a.checkedSafety = true
	a.suspect(s.And(a.initial, s.Or(nil, a.claimed.Cubes(algebra.Undefined))))
	for _, c := range a.unsafe[:min(len(a.unsafe), maxSuspects)] {
		if state, ok := s.Example(c, a.Program); ok {
			a.checkRuns(a.normalized(state))
		}
	}
}

// odds returns the variables that the program uses as probabilities and never assigns, unless their
// declarations confine them already. A claim about them can only be meant for values from 0 to 1.
func odds(p *ast.Program) []*ast.Variable {
	var used, assigned []*ast.Variable
	ast.Walk(p.Body, func(s ast.Stmt) {
		assigned = append(assigned, ast.Target(s))
		for _, e := range probabilitiesIn(s) {
			if v, ok := e.(*ast.Var); ok {
				used = append(used, v.Variable)
			}
		}
	})
	return slices.DeleteFunc(slices.Clone(p.Vars), func(v *ast.Variable) bool {
		return !slices.Contains(used, v) || slices.Contains(assigned, v) || v.Type.Integral() || v.Initial != nil
	})
}

// probabilitiesIn returns the operands of s itself that are probabilities.
func probabilitiesIn(s ast.Stmt) []ast.Expr {
	switch s := s.(type) {
	case *ast.Flip:
		return []ast.Expr{s.P}
	case *ast.Sample:
		var list []ast.Expr
		for i, e := range s.Args {
			if s.Dist == ast.Weighted && i%2 == 1 || s.Dist != ast.Weighted && s.Dist != ast.Uniform && i == len(s.Args)-1 {
				list = append(list, e)
			}
		}
		return list
	}
	return nil
}
