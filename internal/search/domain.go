package search

import (
	"slices"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/algebra"
	"github.com/pgcl/pgcl/internal/guess"
	"github.com/pgcl/pgcl/internal/poly"
)

// given returns ranges that seem to hold whenever the loop is reached, for the variables that it uses.
func (t *task) given() algebra.Region {
	s := t.space
	if t.reached == nil {
		var reached guess.Reached
		if !s.Try(s.Left()/8, func() { reached = guess.Reach(s, t.program.Body, t.initial) }) {
			reached = guess.Reach(s, &ast.Skip{}, algebra.Everywhere())
		}
		t.reached = &reached
	}
	read := map[poly.Var]bool{}
	ast.Walk(t.Stmt, func(stmt ast.Stmt) {
		s.Spend(1)
		for _, e := range ast.Operands(stmt) {
			ast.Reads(e, func(v *ast.Var) { read[s.Var(v.Variable)] = true })
		}
	})
	return t.reached.At(t.Stmt, func(v poly.Var) bool { return read[v] || s.Mentions(t.Post, v) })
}

// closureRounds is how often safeStates looks one round further ahead.
const closureRounds = 3

// safeStates returns states among the given ones from which no run seems to leave those or to hit
// an error. If the states that lead to one keep growing, it tries whether a run that starts where
// the postexpectation is defined stays there.
func (t *task) safeStates(among algebra.Region) algebra.Region {
	s := t.space
	outside := s.Not(among)
	for _, start := range [...][]algebra.Cube{outside, slices.Concat(outside, t.Post.Cubes(algebra.Undefined))} {
		unsafe := s.Or(nil, start)
		for range closureRounds {
			faults := t.generalized(t.faultsAfter(unsafe))
			if len(s.Minus(s.Or(nil, faults), unsafe)) == 0 {
				return s.Not(unsafe)
			}
			unsafe = s.Simplify(algebra.Fill(slices.Concat(unsafe, faults), algebra.Undefined)).Cubes(algebra.Undefined)
		}
		if len(t.Post.Cubes(algebra.Undefined)) == 0 {
			break
		}
	}
	return nil
}

// faultsAfter returns the states from which one round may hit an error or end in an unsafe state.
func (t *task) faultsAfter(unsafe algebra.Region) []algebra.Cube {
	s := t.space
	after := t.Apply(t.Stmt.Body, algebra.Fill(unsafe, algebra.Undefined))
	faults := s.Branch(t.Guard, algebra.Fill(after.Cubes(algebra.Undefined), algebra.Undefined), t.Post).Cubes(algebra.Undefined)
	return s.Minus(s.Or(nil, faults), unsafe)
}

// generalized reduces each cube to what it says of real constants of the loop, if it says anything.
// "p ≤ 1" is a simpler assumption than "p ≤ 1, or the loop never uses p".
func (t *task) generalized(cubes []algebra.Cube) []algebra.Cube {
	wider := slices.Clone(cubes)
	for i, c := range cubes {
		if rest := c.Keep(t.onRealConstants); len(rest) > 0 {
			wider[i] = rest
		}
	}
	return wider
}
