package explore

import (
	"context"
	"slices"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/flow"
	"github.com/pgcl/pgcl/internal/solve"
	"github.com/pgcl/pgcl/num"
)

const (
	maxEntries     = 64   // ways into a level
	maxLevelStates = 4000 // states within a level
)

// A layer is the model of one level. Its exits are the states at the loop head in later levels.
type layer struct {
	*model
	flow.Level
	origin  num.Rat
	spread  num.Rat         // how far the level's variable lies from the origin, at most
	entries []solve.Unknown // the roots, and each exit moved back by one level
	exits   []exit
}

type exit struct {
	at    solve.Unknown
	entry int
}

// newLayer returns the layer whose roots are distinct states at a loop head, all in the same level.
func newLayer(ctx context.Context, p *plan, head flow.Node, level flow.Level, states []ast.State) *layer {
	l := &layer{model: newModel(ctx, p), Level: level, origin: states[0][level.Var.Slot]}
	l.imagined = true
	for _, n := range level.Irregular {
		l.ops[n].Kind = flow.Cut // a run that gets there spoils the layer
	}
	for _, s := range states {
		l.addRoot(head, s)
	}
	return l
}

// explore writes the layer's equations, and reports whether they are few, complete and free of errors.
func (l *layer) explore(head flow.Node) bool {
	l.entries = slices.Clone(l.roots)
	regs, slot := l.machine.Regs, l.Var.Slot
	for u := solve.Unknown(0); int(u) < l.len(); u++ {
		if l.len() > maxLevelStates || len(l.entries) > maxEntries {
			return false
		}
		o := l.enter(u)
		at := l.machine.Number(regs[slot])
		if l.live[o.node].Has(slot) {
			l.spread = num.Max(l.spread, at.Sub(l.origin).Abs())
		}
		if o.node != head || at.Equal(l.origin) {
			l.expand(u)
			continue
		}
		regs[slot] = l.machine.Value(at.Sub(l.Unit))
		entry := l.unknown(o)
		if !slices.Contains(l.entries, entry) {
			l.entries = append(l.entries, entry)
		}
		l.exits = append(l.exits, exit{u, slices.Index(l.entries, entry)})
	}
	return len(l.failed) == 0 && len(l.cuts) == 0 && l.obstacle == nil
}

// transfer returns M, with r as a last column and a last row that keeps it.
// The values are linear in those of the exits, so each column is a difference of two solutions.
func (l *layer) transfer(ctx context.Context) matrix {
	options := solve.Options{Roots: l.entries, Maximize: l.Maximize || l.Liberal, Exactness: solve.Always, ExactEnds: true}
	for _, e := range l.exits {
		l.system.Fix(e.at, solve.Zero)
	}
	last, rewards := len(l.entries), l.system.Solve(ctx, options).Values
	m := newMatrix(last + 1)
	m[last][last] = num.Exactly(num.Int(1))
	for i, r := range rewards {
		m[i][last] = r
	}
	for _, e := range l.exits {
		l.system.Fix(e.at, solve.One)
		for i, with := range l.system.Solve(ctx, options).Values {
			if !rewards[i].Lo.IsInf() {
				m[i][e.entry] = num.Exactly(with.Lo.Monus(rewards[i].Lo))
			}
		}
		l.system.Fix(e.at, solve.Zero)
	}
	return m
}

// shifted returns the state of an entry, so many levels further on.
func (l *layer) shifted(entry solve.Unknown, levels num.Rat) ast.State {
	s := l.fullState(l.enter(entry))
	s[l.Var.Slot] = s[l.Var.Slot].Add(levels.Mul(l.Unit))
	return s
}
