package solve

import (
	"math"
)

// sortByDistance makes c a copy of another component whose states are ordered by their distance from
// the exits, the direction in which values spread. It returns where each distance ends. If all states
// can reach the exits of the given actions, only those count.
func (c *component) sortByDistance(of *component, sources []bool) (layers []int32) {
	of.invert()
	rank := undecided(nil, of.states())
	order := of.leaking(rank, emptied[int32](nil, of.states()), sources)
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
	if len(order) < of.states() {
		return c.sortByDistance(of, nil)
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
	w := newWave(&f.model, f.layers, f.meter)
	return func(t *task) bool {
		if t.cold && w.fits() && !w.run(t, budget) {
			return false
		}
		return f.sweepAll(t, budget)
	}
}

func (f *floatSolver) sweepAll(t *task, budget int64) bool {
	const stride = 3 // sweeps between two accelerations
	const window = 4 // accelerations over which the pace is measured
	m := &f.model
	n := int32(m.states())
	var changes []float64
	for done := int64(stride); done <= budget && f.meter.spend(stride*m.size()); done += stride {
		f.step = append(emptied(f.step, len(t.x)), t.x...)
		var change float64
		for range stride {
			var unsettled int32
			if unsettled, change = m.sweep(t, 0, n); unsettled == n {
				return true
			}
		}
		if changes = append(changes, change); len(changes) == 1 {
			f.accelerator.reset(len(t.x))
		}
		if len(changes) > window && done > budget/16 {
			togo := math.Log(change / (t.tolerance * sumOfMagnitudes(t.scale)))
			pace := math.Log(changes[len(changes)-1-window]/change) / float64(window*stride)
			if !(togo <= pace*float64(budget-done)) {
				break
			}
		}
		for s, x := range t.x {
			f.step[s] = x - f.step[s]
		}
		f.accelerator.mix(t.x, f.step, changes[0])
	}
	return false
}
