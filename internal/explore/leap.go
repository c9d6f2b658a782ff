package explore

import (
	"cmp"
	"context"
	"slices"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/flow"
	"github.com/pgcl/pgcl/internal/solve"
	"github.com/pgcl/pgcl/num"
)

// A leap crosses a long stretch of a flow.Level without visiting it. Let v(k) be the values of the
// states in which runs enter level k. All levels of the stretch are alike, so v(k) = r + M · v(k + 1)
// with the same r and M, and n levels take about log n products of matrices.
const (
	maxLeapers     = 32   // states on the frontier
	maxEntries     = 32   // ways into a level
	maxLevelStates = 2000 // states within a level
	minLeap        = 2000 // levels
	maxLeapBits    = 256  // of the number of levels
)

// mayLeap reports whether the frontier is narrow enough to try leaps from it.
func (s *search) mayLeap() bool {
	return s.frontier() <= maxLeapers && !s.truncates() && !s.tuning.EveryChoice
}

// leapAll gives a value to the states of the frontier from which a leap is possible.
func (s *search) leapAll(ctx context.Context) {
	for u := s.agenda.oldest; int(u) < s.len() && *s.leapWork < normalWork; u++ {
		if ctx.Err() != nil {
			return
		} else if s.status[u] == defined {
			continue
		}
		o := s.enter(u)
		if o.Kind != flow.Head {
			continue
		}
		state := s.fullState(o)
		for _, level := range s.levelsAt(o.node) {
			if row, ok := s.leap(ctx, o.node, level, state); ok {
				s.land(u, row)
				s.use("leap along " + level.Var.Name)
				break
			}
		}
	}
}

// land gives u the result of a leap.
func (s *search) land(u solve.Unknown, row Row) {
	s.system.Fix(u, s.interval(row.Value))
	if s.status[u] = bounded; row.Err != nil {
		s.faults[u], s.failed = row.Err, append(s.failed, u)
	}
}

func (p *plan) levelsAt(head flow.Node) []flow.Level {
	levels, ok := p.levels[head]
	if !ok {
		levels = p.graph.Levels(head)
		p.levels[head] = levels
	}
	return levels
}

// leap encloses the value of a state at a loop head, if a long stretch of the level lies before it.
func (s *search) leap(ctx context.Context, head flow.Node, level flow.Level, state ast.State) (Row, bool) {
	least := num.Int(int64(cmp.Or(s.tuning.MinLeap, minLeap)))
	room, ok := level.Room(state)
	if !ok || !s.live[head].Has(level.Var.Slot) || room.Cmp(least.Mul(level.Unit.Abs())) < 0 || room.BitLen() > maxLeapBits {
		return Row{}, false
	}
	inner := *s.plan
	inner.Truncated, inner.Progress, inner.Effort, inner.MaxStates = nil, nil, Glance, 0
	inner.Precision, inner.Exactness, inner.tuning.FirstRound = s.Precision/4, solve.IfVeryCheap, poll
	l := &layer{model: newModel(ctx, &inner), Level: level, origin: state[level.Var.Slot]}
	l.imagined = true
	l.addRoot(head, state)
	ok = l.explore(head)
	*s.leapWork += l.spent() + 20*len(s.ops)
	count := room.Monus(l.spread.Add(level.Stride)).Div(level.Unit.Abs()).Floor()
	if !ok || count.Cmp(least) < 0 {
		return Row{}, false
	}
	weights := l.transfer(ctx).firstRowOfPower(count)
	*s.leapWork += 40*count.BitLen()*len(weights)*len(weights)*len(weights) + 10*len(weights)*l.spent()

	row, far := Row{Value: weights[len(l.entries)]}, []ast.State(nil)
	for i, entry := range l.entries {
		if !weights[i].Hi.IsZero() {
			far = append(far, l.shifted(entry, count))
		}
	}
	weights = slices.DeleteFunc(weights[:len(l.entries)], func(w num.Interval) bool { return w.Hi.IsZero() })
	beyond := newSearch(ctx, &inner, head, far)
	beyond.run(ctx)
	*s.leapWork += beyond.spent()
	for i, w := range weights {
		row.Value, row.Err = row.Value.Add(w.Mul(beyond.values[i])), cmp.Or(row.Err, beyond.Rows[i].Err)
	}
	return row, ctx.Err() == nil
}

// A layer is the model of one level. Its exits are the states at the loop head in later levels.
type layer struct {
	*model
	flow.Level
	origin  num.Rat
	spread  num.Rat         // how far the level's variable lies from the origin, at most
	entries []solve.Unknown // the first state, and each exit moved back by one level
	exits   []exit
}

type exit struct {
	at    solve.Unknown
	entry int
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
	return len(l.failed) == 0 && l.obstacle == nil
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
