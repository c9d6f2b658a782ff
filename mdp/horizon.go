package mdp

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pgcl/pgcl/num"
)

// Budgets of work, in which a short fraction or a float costs 1.
const (
	fractionWork = 4_000_000  // before fractions give way to floats
	rescueWork   = 20_000_000 // for a lower bound after the context has ended
	rescueSteps  = 1000
)

// Horizon encloses the optimal expected reward after the given number of steps from s, which is
// Φ^(steps+1)(0)(s). It is a fraction if that is cheap or options.Exact is set.
func (m MDP[S]) Horizon(ctx context.Context, o Objective, s S, steps int, options Options) (num.Interval, error) {
	part, err := m.explore(ctx, cmp.Or(options.MaxStates, defaultMaxStates), steps, []S{s})
	if err != nil {
		return num.Interval{}, err
	}
	t := newTimeline(part)
	work := fractionWork
	if options.Exact {
		work = math.MaxInt
	}
	if value, ok := iterate(ctx, t, steps, work, t.inFractions(o), sameInterval); ok {
		return value, nil
	}
	floats := t.inFloats(o)
	if value, ok := iterate(ctx, t, steps, math.MaxInt, floats, sameBounds); ok {
		return value.interval(), nil
	}
	// Fewer steps collect no more, so they give a lower bound.
	value, _ := iterate(context.WithoutCancel(ctx), t, min(steps, rescueSteps), rescueWork, floats, sameBounds)
	return num.Interval{Lo: value.interval().Lo, Hi: num.Inf()}, nil
}

// A timeline says which states a run can be in after a given number of steps. Only their values
// matter at that step, and in a model with a counter they are few.
type timeline struct {
	states []State[int]       // the frontier has no actions, and any reward
	within func(step int) int // the states from this index on lie further away
	latest []int              // the last step at which a state can be visited
	order  []int              // the states, latest first
	steady int                // from this step on, a run can be in the same states
}

func newTimeline[S comparable](p *Part[S]) *timeline {
	t := &timeline{states: p.numbered(), within: p.within, steady: len(p.layers)}
	for len(t.states) < len(p.states) {
		t.states = append(t.states, State[int]{Reward: p.beyond})
	}
	t.latest = latestVisits(t.states)
	for i, step := range t.latest {
		if t.order = append(t.order, i); step != math.MaxInt {
			t.steady = max(t.steady, step+1)
		}
	}
	slices.SortStableFunc(t.order, func(i, j int) int { return cmp.Compare(t.latest[j], t.latest[i]) })
	return t
}

// latestVisits returns the length of the longest path to each state, or MaxInt behind a cycle.
func latestVisits(states []State[int]) []int {
	edges := func(from int, visit func(to int)) {
		for _, a := range states[from].Actions {
			for _, next := range a.Successors {
				visit(next.State)
			}
		}
	}
	waiting, latest := make([]int, len(states)), make([]int, len(states))
	for i := range states {
		edges(i, func(to int) { waiting[to]++ })
	}
	for ready := []int{0}; waiting[0] == 0 && len(ready) > 0; ready = ready[1:] {
		edges(ready[0], func(to int) {
			latest[to] = max(latest[to], latest[ready[0]]+1)
			if waiting[to]--; waiting[to] == 0 {
				ready = append(ready, to)
			}
		})
	}
	for i, n := range waiting {
		if n > 0 {
			latest[i] = math.MaxInt
		}
	}
	return latest
}

// An operator returns Φ(v) in a state, and the work that this took.
type operator[V any] func(state int, v []V) (V, int)

// iterate works backward from the last step to the first. It fails if the work or ctx runs out.
func iterate[V any](ctx context.Context, t *timeline, steps, work int, phi operator[V], same func(a, b V) bool) (value V, ok bool) {
	const poll = 1 << 14
	v, next := make([]V, len(t.states)), make([]V, len(t.states))
	var active []int
	for step, check, earlier := steps, work, t.order; step >= 0; step-- {
		for ; len(earlier) > 0 && t.latest[earlier[0]] >= step; earlier = earlier[1:] {
			active = append(active, earlier[0])
		}
		end, changed := t.within(step), false
		active = slices.DeleteFunc(active, func(i int) bool { return i >= end })
		for _, i := range active {
			if work <= check {
				if check = work - poll; work <= 0 || ctx.Err() != nil {
					return value, false
				}
			}
			var cost int
			next[i], cost = phi(i, v)
			work, changed = work-cost, changed || !same(next[i], v[i])
		}
		if v, next = next, v; !changed {
			step = min(step, t.steady)
		}
	}
	return v[0], true
}

func sameInterval(a, b num.Interval) bool { return a.Lo.Equal(b.Lo) && a.Hi.Equal(b.Hi) }

func (t *timeline) inFractions(o Objective) operator[num.Interval] {
	return func(i int, v []num.Interval) (num.Interval, int) {
		cost := 1
		value, _ := t.states[i].bellman(o, func(j int) (num.Interval, error) {
			// Reducing a fraction takes quadratic time.
			words := v[j].Lo.BitLen() / 62
			cost += 1 + words*(4+words/8)
			return v[j], nil
		})
		return value, cost
	}
}
