package flow

import (
	"maps"
	"slices"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/num"
)

// A Level is a variable that, from some loop head on, only moves in one direction by constant steps,
// and is otherwise only compared with limits that stay as they are. Between two limits, the program
// does the same whatever the variable's value.
type Level struct {
	Var    *ast.Variable
	Unit   num.Rat // 1 or −1 times the greatest common divisor of the steps
	Stride num.Rat // the sum of the steps' sizes, which bounds the move on a path without a loop head
	Limits []ast.Expr
}

// Levels returns the levels of the loop at head, or none if a choice lies on a cycle with it.
func (g *Graph) Levels(head Node) []Level {
	ahead := (&Graph{Steps: g.Steps, Entry: head}).Order()
	var loop []Node
	for _, cycle := range g.cycles(ahead) {
		if slices.Contains(cycle, head) {
			loop = cycle
		}
	}
	if slices.ContainsFunc(loop, func(n Node) bool { return g.Steps[n].Kind == Choose }) {
		return nil
	}
	levels, assigned := map[int]*Level{}, map[*ast.Variable]bool{}
	for _, n := range loop {
		if v := g.Steps[n].Var; v != nil && v.Type != ast.Bool {
			levels[v.Slot] = &Level{Var: v}
		}
	}
	for _, n := range ahead {
		assigned[g.Steps[n].Var] = true
	}
	for _, n := range ahead {
		s := &g.Steps[n]
		if s.Var != nil && levels[s.Var.Slot] != nil {
			if levels[s.Var.Slot].move(s) {
				continue
			}
			delete(levels, s.Var.Slot)
		}
		for _, e := range s.Operands() {
			findLimits(e, levels, assigned)
		}
	}
	var found []Level
	for _, slot := range slices.Sorted(maps.Keys(levels)) {
		found = append(found, *levels[slot])
	}
	return found
}

// move notes a step that assigns the level's variable, and reports whether a level may do that.
func (l *Level) move(s *Step) bool {
	e, ok := s.Expr.(*ast.Binary)
	if !ok || e.Op < ast.Add || e.Op > ast.Monus {
		return false
	}
	by := e.Y
	if e.Op == ast.Add && isVar(e.Y, l.Var) {
		by = e.X
	} else if !isVar(e.X, l.Var) {
		return false
	}
	size, ok := Constant(by)
	sign := num.Int(1)
	if e.Op != ast.Add {
		// Below 0 the subtraction truncates, or the type may forbid the result.
		sign, l.Limits = num.Int(-1), append(l.Limits, number(0))
	}
	if !ok || !size.IsInt() || size.Sign() <= 0 || l.Unit.Sign() == -sign.Sign() || e.Op == ast.Monus && l.Var.Type.Signed() {
		return false
	}
	l.Stride = l.Stride.Add(size)
	for rest := l.Unit.Abs(); !rest.IsZero(); {
		size, rest = rest, size.Mod(rest)
	}
	l.Unit = size.Mul(sign)
	return true
}

// findLimits notes the limits that e compares levels with, and drops the levels that it uses otherwise.
func findLimits(e ast.Expr, levels map[int]*Level, assigned map[*ast.Variable]bool) {
	switch e := e.(type) {
	case *ast.Var:
		delete(levels, e.Variable.Slot)
	case *ast.Unary:
		findLimits(e.X, levels, assigned)
	case *ast.Binary:
		for _, side := range [][2]ast.Expr{{e.X, e.Y}, {e.Y, e.X}} {
			if v, ok := side[0].(*ast.Var); ok && e.Op.IsComparison() && levels[v.Variable.Slot] != nil && isFixed(side[1], assigned) {
				levels[v.Variable.Slot].Limits = append(levels[v.Variable.Slot].Limits, side[1])
				return
			}
		}
		findLimits(e.X, levels, assigned)
		findLimits(e.Y, levels, assigned)
	}
}

func isFixed(e ast.Expr, assigned map[*ast.Variable]bool) bool {
	fixed := true
	ast.Reads(e, func(v *ast.Var) { fixed = fixed && !assigned[v.Variable] })
	return fixed
}

// Room returns how far the level can move from the state s before it meets a limit, if there is one ahead.
func (l Level) Room(s ast.State) (room num.Rat, ok bool) {
	room = num.Inf()
	for _, e := range l.Limits {
		limit, err := ast.Evaluator{}.Value(e, s)
		if err != nil {
			return room, false
		} else if limit.IsInf() {
			continue
		}
		if gap := limit.Sub(s[l.Var.Slot]); gap.Sign() != -l.Unit.Sign() {
			room = num.Min(room, gap.Abs())
		}
	}
	return room, !room.IsInf()
}
