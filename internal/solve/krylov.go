package solve

import (
	"math"
	"slices"
)

// A krylov solves the linear system of a policy, (I − L − U) x = b, by BiCGSTAB. L holds the edges to
// earlier states and U those to later ones.
//
// The preconditioner (D − L) D⁻¹ (D − U) is an elimination that keeps only the diagonal D. It counts
// most of the fill that it drops as staying in place, so it is nearly right for smooth errors, which
// are the ones that sweeps remove slowly.
type krylov struct {
	model          *model
	meter          *meter
	budget         int // iterations that remain
	earlier, later triangle
	pivot, inverse []float64

	residual, shadow, direction, image, second, work, step []float64
}

// A triangle is a sparse matrix by rows, each divided by its pivot.
type triangle struct {
	first, column []int32
	p             []float64
}

const (
	// lumping is the share of the dropped fill that counts as staying.
	lumping = 0.97
	// krylovBudget limits the iterations on one component, and patience those without progress.
	krylovBudget = 4000
	patience     = 150
)

// krylovProposer returns policy iteration with BiCGSTAB for the evaluation.
func (f *floatSolver) krylovProposer() proposer {
	m, policy := &f.model, f.improver.start()
	k := &krylov{model: m, meter: f.meter, budget: krylovBudget}
	for _, v := range []*[]float64{&k.pivot, &k.inverse, &k.residual, &k.shadow, &k.direction, &k.image, &k.second, &k.work, &k.step} {
		*v = zeros[float64](m.states())
	}
	k.factor(policy)
	evaluate := func(t *task, changed bool) (done, ok bool) {
		// A policy that is still changing is not worth many digits.
		reduction := 1e-4
		if changed {
			k.factor(policy)
			reduction = 0.05
		} else if !m.hasChoice() {
			reduction = 1e-13
		}
		excess := k.measure(t, policy)
		if excess <= 1 {
			return true, true
		}
		return false, k.correct(t.x, max(reduction, min(0.02/excess, 0.1)))
	}
	return func(t *task) bool { return f.improver.iterate(t, evaluate, 4) }
}

func (t *triangle) reset(n, edges int) {
	t.first, t.column, t.p = append(emptied(t.first, n+1), 0), emptied(t.column, edges), emptied(t.p, edges)
}

func (t *triangle) row(s int32) ([]int32, []float64) {
	from, to := t.first[s], t.first[s+1]
	return t.column[from:to], t.p[from:to]
}

// factor finds the preconditioner of a policy.
func (k *krylov) factor(policy []int32) {
	m := k.model
	k.earlier.reset(len(policy), len(m.to))
	k.later.reset(len(policy), len(m.to))
	onward := k.work // by state: the scaled probability of its later successors
	for s, a := range policy {
		pivot, forward := 1.0, 0.0
		for e := m.firstEdge[a]; e < m.firstEdge[a+1]; e++ {
			if t := m.to[e]; int(t) < s {
				back := k.later.entry(t, int32(s))
				pivot -= m.p[e] * (back + lumping*(onward[t]-back))
			} else {
				forward += m.p[e]
			}
		}
		pivot = max(pivot, forward, 1e-8)
		k.pivot[s], k.inverse[s], onward[s] = pivot, 1/pivot, forward/pivot
		for e := m.firstEdge[a]; e < m.firstEdge[a+1]; e++ {
			half := &k.later
			if int(m.to[e]) < s {
				half = &k.earlier
			}
			half.column, half.p = append(half.column, m.to[e]), append(half.p, m.p[e]*k.inverse[s])
		}
		k.earlier.first = append(k.earlier.first, int32(len(k.earlier.p)))
		k.later.first = append(k.later.first, int32(len(k.later.p)))
	}
}

// entry returns an entry of a short row. Long rows count as 0, which keeps the cost linear.
func (t *triangle) entry(row, column int32) float64 {
	if columns, p := t.row(row); len(columns) <= 32 {
		if i := slices.Index(columns, column); i >= 0 {
			return p[i]
		}
	}
	return 0
}

// measure computes the residual, and returns by what factor it exceeds the tolerance at most.
// Where it is well within, it counts as 0, so the next correction can see to the smallest values.
func (k *krylov) measure(t *task, policy []int32) (excess float64) {
	for s, a := range policy {
		r := k.model.value(a, t.b, t.x) - t.x[s]
		ratio := 2 * math.Abs(r) / t.allowed(int32(s))
		if excess = max(excess, ratio); ratio < 0.05 {
			r = 0
		}
		k.residual[s] = r
	}
	return excess
}

// apply sets out to (I − L)⁻¹ A (I − U)⁻¹ in, where A, L and U are scaled by the pivots. With
// Eisenstat's trick that takes one pass over the edges. It returns the products of out with itself
// and with another vector.
func (k *krylov) apply(out, in, other []float64) (square, product float64) {
	k.later.solveBackward(out, in)
	first, column, p, w := k.earlier.first, k.earlier.column, k.earlier.p, k.work
	e := int32(0)
	for s, t := range out {
		sum := in[s] + (k.inverse[s]-2)*t
		for last := first[s+1]; e < last; e++ {
			sum += p[e] * w[column[e]]
		}
		w[s], t = sum, t+sum
		out[s], square, product = t, square+t*t, product+t*other[s]
	}
	return square, product
}

// solveBackward sets out to (I − U)⁻¹ in.
func (t *triangle) solveBackward(out, in []float64) {
	e := int32(len(t.p)) - 1
	for s := len(in) - 1; s >= 0; s-- {
		sum := in[s]
		for first := t.first[s]; e >= first; e-- {
			sum += t.p[e] * out[t.column[e]]
		}
		out[s] = sum
	}
}

// correct adds to x a correction that shrinks the residual by the given factor.
func (k *krylov) correct(x []float64, reduction float64) bool {
	r := k.residual
	unit := sumOfMagnitudes(r) // keeps the products within the range of floats
	for s := range r {
		columns, p := k.earlier.row(int32(s))
		r[s] = floats{}.dot(r[s]/unit*k.inverse[s], columns, p, r)
	}
	if !k.iterate(reduction) {
		return false
	}
	k.later.solveBackward(k.work, k.step)
	for s, step := range k.work {
		x[s] += unit * step
	}
	return true
}

// iterate runs BiCGSTAB on the preconditioned system, and reports whether the step is any good.
func (k *krylov) iterate(reduction float64) bool {
	r, shadow, d, v, t, step := k.residual, k.shadow, k.direction, k.image, k.second, k.step
	clear(step)
	copy(d, r)
	var rho, initial float64
	for s := range r {
		// A shadow without zeros avoids the breakdown that a residual in few states leads to.
		shadow[s] = 0.5 + float64(uint32(s)*2654435761>>8)/(1<<24)
		rho, initial = rho+r[s]*shadow[s], initial+r[s]*r[s]
	}
	norm, best, idle := initial, initial, 0
	for ; k.budget > 0 && idle < patience && k.meter.spend(4*k.model.size()); k.budget-- {
		_, product := k.apply(v, d, shadow)
		alpha := rho / product
		if !(math.Abs(alpha) < infinity) {
			break
		}
		for s := range r {
			r[s] -= alpha * v[s]
		}
		square, product := k.apply(t, r, r)
		omega, previous := product/max(square, tiny), rho
		rho, norm = 0, 0
		for s := range r {
			step[s] += alpha*d[s] + omega*r[s]
			r[s] -= omega * t[s]
			rho, norm = rho+r[s]*shadow[s], norm+r[s]*r[s]
		}
		if norm <= reduction*reduction*initial {
			break
		}
		if idle++; norm < best/2 {
			best, idle = norm, 0
		}
		beta := rho / previous * alpha / omega
		for s := range d {
			d[s] = r[s] + beta*(d[s]-omega*v[s])
		}
	}
	return norm < initial/4
}
