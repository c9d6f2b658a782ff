package mdp

import (
	"math"

	"github.com/pgcl/pgcl/num"
)

// bounds enclose a number of [0, ∞] in floats. Each operation that may round moves both ends
// outward by one float.
type bounds struct{ lo, hi float64 }

func sameBounds(a, b bounds) bool { return a == b }

func (b bounds) interval() num.Interval {
	return num.Interval{Lo: num.FromFloat(b.lo), Hi: num.FromFloat(b.hi)}
}

func enclose(x num.Interval) bounds {
	b := bounds{x.Lo.Float64(), x.Hi.Float64()}
	if num.FromFloat(b.lo).Cmp(x.Lo) > 0 {
		b.lo = math.Nextafter(b.lo, 0)
	}
	if num.FromFloat(b.hi).Cmp(x.Hi) < 0 {
		b.hi = math.Nextafter(b.hi, math.Inf(1))
	}
	return b
}

func (b bounds) plus(c bounds) bounds {
	return bounds{sum(b.lo, c.lo, 0), sum(b.hi, c.hi, math.Inf(1))}
}

func (b bounds) times(c bounds) bounds {
	return bounds{product(b.lo, c.lo, 0), product(b.hi, c.hi, math.Inf(1))}
}

func sum(x, y, outward float64) float64 {
	if x == 0 || y == 0 || math.IsInf(max(x, y), 1) {
		return x + y
	}
	return math.Nextafter(x+y, outward)
}

// product multiplies by a probability p.
func product(p, x, outward float64) float64 {
	switch {
	case p == 0:
		return 0
	case p == 1, x == 0, math.IsInf(x, 1):
		return x
	}
	return math.Nextafter(p*x, outward)
}

func (t *timeline) inFloats(o Objective) operator[bounds] {
	type term struct {
		p  bounds
		to int
	}
	rewards, actions := make([]bounds, len(t.states)), make([][][]term, len(t.states))
	for i, state := range t.states {
		rewards[i] = enclose(state.Reward)
		for _, a := range state.Actions {
			terms := make([]term, len(a.Successors))
			for j, next := range a.Successors {
				terms[j] = term{enclose(num.Exactly(next.Probability)), next.State}
			}
			actions[i] = append(actions[i], terms)
		}
	}
	return func(i int, v []bounds) (bounds, int) {
		var best bounds
		cost := 1
		for j, terms := range actions[i] {
			var mean bounds
			for _, next := range terms {
				mean = mean.plus(next.p.times(v[next.to]))
			}
			switch cost += len(terms); {
			case j == 0:
				best = mean
			case o == Max:
				best = bounds{max(best.lo, mean.lo), max(best.hi, mean.hi)}
			default:
				best = bounds{min(best.lo, mean.lo), min(best.hi, mean.hi)}
			}
		}
		return rewards[i].plus(best), cost
	}
}
