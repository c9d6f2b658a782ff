package check

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/num"
	"github.com/pgcl/pgcl/opsem"
)

// A Cut says how the MDP was made finite. A run that meets it contributes nothing more.
type Cut struct {
	Window ast.Window
	Rounds int64 // if not 0, a run may start this many rounds of loops in all
	Trials int64 // if not 0, a geometric draw is a loop of at most this many trials
	Chosen bool  // this is more than the Query's window
}

const (
	quickBudget = 40_000  // configurations before a cut is tried
	largeBudget = 400_000 // and with a window that the user gave, or where no cut helps
	firstRounds = 10      // a cut after this many rounds keeps the fractions readable
)

func (q Query) budget() int {
	if len(q.Model.Window) > 0 {
		return cmp.Or(q.MaxStates, largeBudget)
	}
	return cmp.Or(q.MaxStates, quickBudget)
}

// A subject is what both sides work on: a program that may have ghost variables, with its window
// and its initial states. The Fragment is what was explored of its MDP.
type subject struct {
	model  opsem.Model
	states []ast.State
	cut    Cut
	*opsem.Fragment
}

func (s subject) explore(ctx context.Context, budget int) (_ *subject, err error) {
	s.Fragment, err = s.model.Explore(ctx, budget, s.states...)
	return &s, err
}

func (s *subject) closed() bool { return s.Open == 0 }

// finite returns the query's own MDP if it is small enough, and else one under a cut. If no cut
// helps, it returns a fragment of the query's own.
func finite(ctx context.Context, q Query) (*subject, error) {
	own, err := subject{model: q.Model, states: q.States, cut: Cut{Window: q.Model.Window}}.explore(ctx, q.budget())
	if err != nil || own.closed() {
		return own, err
	}
	budget := cmp.Or(q.MaxStates, quickBudget)
	var blind *subject
	for _, cut := range []func(int64) (subject, bool){own.boxed, own.counted} {
		found, err := search(ctx, cut, budget)
		if err != nil || found != nil && !slices.Contains(found.blind(), true) {
			return found, err
		}
		blind = cmp.Or(blind, found)
	}
	if blind != nil {
		return blind, nil
	} else if budget := cmp.Or(q.MaxStates, largeBudget); budget > q.budget() && own.Limit == nil && ctx.Err() == nil {
		// Solving a large fragment would take long, and decide no more than a small one.
		if large, err := own.explore(ctx, budget); err != nil || large.closed() {
			return large, err
		}
	}
	return own, nil
}

// search tries a kind of cut at several depths, given in rounds. It goes deeper until a run from
// every state terminates, and less deep if the MDP is too large. It returns nil if none is closed.
func search(ctx context.Context, cut func(rounds int64) (subject, bool), budget int) (*subject, error) {
	var first *subject
	for rounds := int64(firstRounds); rounds > 0 && ctx.Err() == nil; {
		candidate, ok := cut(rounds)
		if !ok {
			break
		}
		s, err := candidate.explore(ctx, budget)
		switch {
		case err != nil:
			return nil, err
		case s.closed() && (rounds < firstRounds || !slices.Contains(s.blind(), true)):
			return s, nil
		case s.closed():
			first, rounds = cmp.Or(first, s), rounds*4
		case first != nil:
			return first, nil
		default:
			rounds /= 3
		}
	}
	return first, nil
}

// boxed returns s in the smallest window that lets the given number of rounds pass. It fails unless
// that is a box of small integers: one of fractions need not be finite, and long numbers read badly.
func (s *subject) boxed(rounds int64) (subject, bool) {
	near, far := s.loopStates(rounds)
	box := subject{model: s.model, states: s.states, cut: Cut{Window: slices.Clone(s.cut.Window), Chosen: true}}
	narrowed := false
	for _, v := range s.model.Program.Vars {
		ends, whole := hull(near, v)
		if slices.ContainsFunc(far, func(state ast.State) bool { return !ends.Contains(state[v.Slot]) }) {
			if narrowed = true; !whole {
				return box, false
			}
			others := slices.DeleteFunc(box.cut.Window, func(r ast.Range) bool { return r.Var == v })
			box.cut.Window = append(others, ast.Range{Var: v, Interval: ends})
		}
	}
	box.model.Window = box.cut.Window
	return box.withFiniteDraws(rounds), narrowed || hasGeometric(s.model.Program)
}

// hull returns the range of v in the states, and whether all its values are small integers.
func hull(states []ast.State, v *ast.Variable) (ends num.Interval, whole bool) {
	whole = true
	for i, state := range states {
		x := state[v.Slot]
		if i == 0 {
			ends = num.Exactly(x)
		}
		ends = num.Interval{Lo: num.Min(ends.Lo, x), Hi: num.Max(ends.Hi, x)}
		whole = whole && x.IsInt() && x.BitLen() < 64
	}
	return ends, whole
}

// counted returns s with a ghost variable that counts rounds, and a window on that.
func (s *subject) counted(rounds int64) (subject, bool) {
	t := subject{model: s.model, states: s.states, cut: Cut{Window: s.cut.Window, Rounds: rounds, Chosen: true}}
	counter := t.addGhost("#rounds", rounds-1)
	t.model.Program.Body = rewrite(t.model.Program.Body, func(stmt ast.Stmt) ast.Stmt {
		if loop, ok := stmt.(*ast.While); ok {
			return startingWith(loop, increment(loop.Pos, counter))
		}
		return stmt
	})
	return t.withFiniteDraws(rounds), ast.Contains[*ast.While](s.model.Program.Body)
}

// loopStates returns the states in which a loop starts a round: those that a run reaches within
// the given number of rounds, and the others.
func (s *subject) loopStates(rounds int64) (near, far []ast.State) {
	passed := map[*opsem.Config]int64{}
	for _, c := range s.Initial {
		passed[c] = 0
	}
	for _, c := range s.Explored() {
		n := passed[c]
		if s.startsRound(c) {
			if n++; n <= rounds+1 {
				near = append(near, c.State())
			} else {
				far = append(far, c.State())
			}
		}
		for next := range s.successors(c) {
			if _, seen := passed[next]; !seen {
				passed[next] = n
			}
		}
	}
	return near, far
}

func (s *subject) startsRound(c *opsem.Config) bool {
	loop, ok := c.Next().(*ast.While)
	if !ok || !s.model.Window.Holds(c.State()) {
		return false
	}
	holds, err := ast.Evaluator{}.Holds(loop.Guard, c.State())
	return holds && err == nil
}

func (s *subject) successors(c *opsem.Config) iter.Seq[*opsem.Config] {
	return func(yield func(*opsem.Config) bool) {
		state, _ := s.At(c)
		for _, a := range state.Actions {
			for _, next := range a.Successors {
				if !yield(next.State) {
					return
				}
			}
		}
	}
}

// blind says for each initial state whether some run is cut and none terminates.
func (s *subject) blind() []bool {
	before := map[*opsem.Config][]*opsem.Config{}
	for _, c := range s.Explored() {
		for next := range s.successors(c) {
			before[next] = append(before[next], c)
		}
	}
	reaching := func(kind opsem.Kind) map[*opsem.Config]bool {
		found := map[*opsem.Config]bool{}
		queue := slices.DeleteFunc(s.Explored(), func(c *opsem.Config) bool { return c.Kind() != kind })
		for ; len(queue) > 0; queue = queue[1:] {
			if c := queue[0]; !found[c] {
				found[c] = true
				queue = append(queue, before[c]...)
			}
		}
		return found
	}
	cut, ends := reaching(opsem.Cut), reaching(opsem.Final)
	blind := make([]bool, len(s.Initial))
	for i, c := range s.Initial {
		blind[i] = cut[c] && !ends[c]
	}
	return blind
}
