package solve

import (
	"context"
	"maps"
	"slices"

	"github.com/pgcl/pgcl/num"
)

// Solve encloses the values of the roots. If ctx ends first, the enclosures are wider.
func (s *System) Solve(ctx context.Context, o Options) Result {
	for _, root := range o.Roots {
		s.size = max(s.size, int(root)+1)
	}
	lo, scheduler := s.least(ctx, o.Maximize, func(x num.Interval) num.Rat { return x.Lo })
	hi, _ := s.least(ctx, o.Maximize, func(x num.Interval) num.Rat { return x.Hi })
	r := Result{Scheduler: scheduler, Stats: Stats{Unknowns: s.size, Terms: len(s.terms), Methods: []string{"policy iteration"}}}
	for _, root := range o.Roots {
		value := num.Interval{Hi: num.Inf()}
		if ctx.Err() == nil {
			value = num.Interval{Lo: lo[root], Hi: hi[root]}
		}
		r.Values = append(r.Values, value)
	}
	return r
}

type action struct {
	reward num.Rat
	next   map[Unknown]num.Rat
}

func (s *System) least(ctx context.Context, maximize bool, end func(num.Interval) num.Rat) ([]num.Rat, []int32) {
	actions := make([][]action, s.size)
	for u := range actions {
		for _, t := range s.row(Unknown(u)) {
			if t.to == begin {
				actions[u] = append(actions[u], action{end(s.constants[t.weight]), map[Unknown]num.Rat{}})
			} else if t.to != Stop {
				next := actions[u][len(actions[u])-1].next
				next[t.to] = next[t.to].Add(s.constants[t.weight].Lo)
			}
		}
	}
	policy, better := make([]int32, s.size), 1
	if !maximize {
		policy, better = finitePolicy(actions), -1
	}
	for {
		v, changed := evaluate(ctx, actions, policy), false
		for u := range actions {
			best := v[u]
			for i, a := range actions[u] {
				x := a.reward
				for t, p := range a.next {
					x = x.Add(p.Mul(v[t]))
				}
				if x.Cmp(best) == better {
					best, policy[u], changed = x, int32(i), true
				}
			}
		}
		if !changed || ctx.Err() != nil {
			return v, policy
		}
	}
}

// finitePolicy returns a policy whose value is 0, and is finite, wherever the least value is.
func finitePolicy(actions [][]action) []int32 {
	policy := make([]int32, len(actions))
	within := func(a action, set []bool) (all, some bool) {
		all, mass := true, num.Rat{}
		for t, p := range a.next {
			all, some, mass = all && set[t], some || set[t], mass.Add(p)
		}
		return all, some || mass.Cmp(num.Int(1)) < 0
	}
	settle := func(set []bool, to bool, ok func(action) bool) {
		for changed := true; changed; {
			changed = false
			for u := range set {
				if set[u] == to {
					continue
				}
				i := slices.IndexFunc(actions[u], ok)
				if i >= 0 {
					policy[u] = int32(i)
				}
				if (i >= 0) == to {
					set[u], changed = to, true
				}
			}
		}
	}
	zero, finite := slices.Repeat([]bool{true}, len(actions)), slices.Repeat([]bool{true}, len(actions))
	settle(zero, false, func(a action) bool { all, _ := within(a, zero); return all && a.reward.IsZero() })
	for {
		reached := slices.Clone(zero)
		settle(reached, true, func(a action) bool {
			all, _ := within(a, finite)
			_, some := within(a, reached)
			return all && some && !a.reward.IsInf()
		})
		if slices.Equal(reached, finite) {
			return policy
		}
		finite = reached
	}
}

// evaluate returns the value of a policy, by eliminating the unknowns from last to first.
func evaluate(ctx context.Context, actions [][]action, policy []int32) []num.Rat {
	rows, users := make([]action, len(actions)), make([][]int, len(actions))
	for u := range rows {
		rows[u] = actions[u][policy[u]]
		rows[u].next = maps.Clone(rows[u].next)
		for t := range rows[u].next {
			users[t] = append(users[t], u)
		}
	}
	v := make([]num.Rat, len(rows))
	for u := len(rows) - 1; u >= 0; u-- {
		if ctx.Err() != nil {
			return v
		}
		row, visits := &rows[u], num.Inf()
		if leave := num.Int(1).Sub(row.next[Unknown(u)]); !leave.IsZero() {
			visits = num.Int(1).Div(leave)
		}
		delete(row.next, Unknown(u))
		row.reward = row.reward.Mul(visits)
		for t, p := range row.next {
			row.next[t] = p.Mul(visits)
		}
		for _, w := range users[u] {
			if w >= u {
				continue
			}
			user := &rows[w]
			p := user.next[Unknown(u)]
			delete(user.next, Unknown(u))
			user.reward = user.reward.Add(p.Mul(row.reward))
			for t, q := range row.next {
				if user.next[t].IsZero() {
					users[t] = append(users[t], w)
				}
				user.next[t] = user.next[t].Add(p.Mul(q))
			}
		}
	}
	for u, row := range rows {
		v[u] = row.reward
		for t, p := range row.next {
			v[u] = v[u].Add(p.Mul(v[t]))
		}
	}
	return v
}
