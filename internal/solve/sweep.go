package solve

import (
	"math"
	"slices"
)

// sortByDistance makes c a copy of another component whose states are ordered by their distance from
// the exits, the direction in which values spread. It returns where each distance ends.
func (c *component) sortByDistance(of *component) (layers []int32) {
	of.invert()
	rank := undecided(nil, of.states())
	order := of.leaking(rank, make([]int32, 0, of.states()), nil)
	for from := 0; from < len(order); {
		layer := order[from:]
		layers = append(layers, int32(len(order)))
		for _, t := range layer {
			rank[t] = int32(from)
			from++
			for _, a := range of.users(t) {
				if s := of.owner[a]; rank[s] == none {
					rank[s], order = 0, append(order, s)
				}
			}
		}
	}
	c.quotient(of, order, rank, nil)
	return layers
}

func widestLayer(layers []int32) int32 {
	width := layers[0]
	for i := 1; i < len(layers); i++ {
		width = max(width, layers[i]-layers[i-1])
	}
	return width
}

// sweep updates the states from one index up to another, in place. It returns the first whose change
// was beyond the tolerance, or else the end, and the sum of the changes.
func (m *model) sweep(t *task, from, to int32) (unsettled int32, change float64) {
	firstAction, firstEdge, targets, p, b, x := m.firstAction, m.firstEdge, m.to, m.p[:len(m.to)], t.b, t.x
	unsettled = to
	a := firstAction[from]
	k := firstEdge[a]
	for s := from; s < to; s++ {
		best := -infinity
		for last := firstAction[s+1]; a < last; a++ {
			sum := b[a]
			for last := firstEdge[a+1]; k < last; k++ {
				sum += p[k] * x[targets[k]]
			}
			best = max(best, sum)
		}
		step := math.Abs(best - x[s])
		x[s], change = best, change+step
		if s < unsettled && step > t.allowed(s) {
			unsettled = s
		}
	}
	return unsettled, change
}

// sweeper returns Gauss-Seidel iteration. It gives up as soon as it sees that a task would take more
// than the given number of sweeps.
func (f *floatSolver) sweeper(budget int64) proposer {
	const stride = 8 // sweeps between two looks at the pace
	m := &f.model
	n := int32(m.states())
	return func(t *task) bool {
		if t.cold && !f.wave(t, budget) {
			return false
		}
		earlier := infinity
		for done := int64(1); done <= budget && f.meter.spend(m.size()); done++ {
			unsettled, change := m.sweep(t, 0, n)
			if unsettled == n {
				return true
			}
			if done%stride != 0 {
				continue
			}
			togo := math.Log(change / (t.tolerance * sumOfMagnitudes(t.scale)))
			pace := math.Log(earlier/change) / stride
			if earlier = change; done > budget/16 && togo > pace*float64(budget-done) {
				break
			}
		}
		return false
	}
}

// wave sweeps only a window of layers, which moves away from the exits as its near end settles.
//
// If runs drift toward the exits, a value hardly depends on the layers far behind it. Whole sweeps
// would then spend most of their time on states that are settled, or that wait for the ones ahead.
// An error that enters at the far end shrinks by some factor e^-κ with each layer, so the window
// grows to a depth of digits/κ; the best pace is then about κ layers for each sweep.
func (f *floatSolver) wave(t *task, budget int64) bool {
	m, layers := &f.model, f.layers
	reach := m.longestRetreat(layers)
	if len(layers) < 24*reach {
		return true
	}
	strict := *t
	strict.tolerance /= 16
	digits := 3 - math.Log(strict.tolerance)
	if &t.scale[0] != &t.x[0] {
		digits = 3 + math.Log(16*float64(len(layers)))
	}
	start := func(layer int) int32 {
		if layer <= 0 {
			return 0
		}
		return layers[min(layer, len(layers))-1]
	}
	for near, far := 0, 2.0*float64(reach); near < len(layers); {
		from, to := start(near-reach), start(int(far))
		unsettled, _ := m.sweep(&strict, from, to)
		m.extrapolate(t.x, to, start(int(far)+2*reach))
		near, _ = slices.BinarySearch(layers, unsettled+1)
		depth := float64(min(int(far), len(layers)) - near + reach)
		if depth*depth/digits > float64(budget*int64(reach)) || !f.meter.spend(4*int64(to-from)) {
			return false
		}
		if far >= float64(len(layers)) && near == 0 {
			return true
		}
		far += min(digits*float64(reach)/depth, 2*float64(reach))
	}
	return true
}

// longestRetreat returns by how many layers an edge leads away from the exits at most, or 1.
func (m *model) longestRetreat(layers []int32) int {
	reach, from := 1, int32(0)
	for layer, to := range layers {
		if edges := m.to[m.firstEdge[m.firstAction[from]]:m.firstEdge[m.firstAction[to]]]; len(edges) > 0 {
			furthest, _ := slices.BinarySearch(layers, slices.Max(edges)+1)
			reach = max(reach, furthest-layer)
		}
		from = to
	}
	return reach
}

// extrapolate gives some states, which have no exit, the value of their nearest successor.
func (m *model) extrapolate(x []float64, from, to int32) {
	for s := from; s < to; s++ {
		x[s] = x[slices.Min(m.successors(s))]
	}
}
