package solve

import (
	"context"
	"math"
	"slices"
)

// A floatSolver encloses the values of cyclic components in floats, each by a method that suits it.
type floatSolver struct {
	*end
	meter *meter

	model     model
	found     []bounds // by state
	target    float64  // the relative width that this component may add
	inherited float64  // the relative width of its payoffs
	iterative bool

	certifier
	accelerator accelerator
	step        []float64
	improver    improver
	factors     factors[float64]
	pattern     pattern
	sorted      component
	layers      []int32 // of the sorted component: where each distance from the exits ends
}

func newFloatSolver(ctx context.Context, e *end) *floatSolver {
	f := &floatSolver{end: e, meter: newMeter(ctx, unlimited)}
	f.factors = factors[float64]{arithmetic: floats{}, pattern: &f.pattern}
	f.improver = improver{model: &f.model, meter: f.meter, minimize: !e.Maximize}
	return f
}

// The budgets of the methods, in multiples of the component's size.
const (
	// An elimination this cheap needs no better order.
	thinElimination = 24
	// Past this, the iteration is tried before the elimination.
	cheapElimination = 600
	sweepBudget      = 250
	// Policy iteration solves about this many chains, so sweeps get that much more time against it.
	policiesTried = 6
	// An elimination of more multiplications would take many minutes.
	maxFlops = 4e11
)

// enclose finds bounds and choices for the members of a component.
func (f *floatSolver) enclose(members []Unknown) {
	c := f.reduce(members)
	if c == nil {
		f.use("graph analysis")
		return
	}
	f.work += cyclicTermWork * c.size()
	// The errors of the components add up, so each gets its share of the precision.
	f.target = max(f.Precision/2*float64(len(members))/float64(len(f.layout.order)), 32*roundoff)
	f.inherited, f.guess = 0, f.guess[:0]
	outline := f.outline(c)
	f.found = emptied(f.found, c.states())[:c.states()]
	for s := range f.found {
		f.found[s] = outline
	}
	f.best, f.certified = f.best[:0], false
	if widest(f.found[:1]) > f.goal() {
		c = f.narrow(c)
	} else {
		f.use("graph analysis")
	}
	if f.loaded.hasChoice() && len(f.best) == 0 {
		f.best = append(f.best, f.improver.anyProper(c)...)
	}
	f.choose(c, f.best)
	for i, s := range c.stateOf {
		if s != none {
			f.values[members[i]] = f.found[s]
		}
	}
	if widest(f.found) > 0.5 && !f.Scheduler {
		// No method got anywhere. A step of the equations is always sound, but has no policy behind it.
		for _, u := range members {
			value, _ := f.equation(u)
			f.values[u] = f.values[u].intersect(value)
		}
	}
}

// goal is the relative width at which a component is done.
func (f *floatSolver) goal() float64 { return f.target + f.inherited }

// outline encloses all values at once: without rewards, they are averages of those of the exits.
func (f *floatSolver) outline(c *component) bounds {
	all := bounds{infinity, 0}
	for _, t := range c.exit {
		switch t.to {
		case begin:
			if !f.rewards[t.weight].isZero() {
				return unbounded
			}
		case Stop:
			all.lo = 0
		default:
			all = bounds{min(all.lo, f.values[t.to].lo), max(all.hi, f.values[t.to].hi)}
		}
	}
	return all
}

// narrow tries the methods in turn. It returns the component in the order of the found bounds.
func (f *floatSolver) narrow(c *component) *component {
	// The postorder of the search suits small components, paths, and long cycles without branches back.
	f.pattern.order = identity(f.pattern.order, c.states())
	thin := f.only == anyMethod && f.pattern.find(&c.graph, 20_000, thinElimination/4)
	if !thin {
		f.layers = f.sorted.sortForSweeps(c, f.sources(c))
		c = &f.sorted
		thin = f.only == anyMethod && widestLayer(f.layers) <= thinElimination && f.pattern.find(&c.graph, 20_000, thinElimination)
	}
	if !f.model.load(c, f.end) {
		return c
	}
	f.inherited, f.iterative = widest(f.model.payoff), !thin
	f.improver.policy = f.improver.policy[:0]
	if thin {
		f.eliminate()
	} else {
		f.tangled = append(f.tangled, f.members)
		f.narrowLarge(c)
	}
	return c
}

// sources marks the actions that pay, if all of them are exits. No value comes from the other exits.
func (f *floatSolver) sources(c *component) []bool {
	sources := make([]bool, c.actions())
	for a, origin := range c.origin {
		if sources[a] = f.pays[origin]; sources[a] && !c.leaks(int32(a)) {
			return nil
		}
	}
	return sources
}

func (f *floatSolver) narrowLarge(c *component) {
	depth := float64(len(f.layers))
	sweeps := int64(sweepBudget)
	if c.hasChoice() {
		sweeps *= policiesTried
	}
	if f.allows(bySweeps) && f.certify(f.sweeper(sweeps), max(2*depth, 50)) {
		f.use("Gauss-Seidel")
		return
	}
	// On a grid of any dimension, elimination takes at least about this much. With choices it is
	// worth finding out, since multigrid may stall on a policy that traps runs for a long time.
	estimate := 2 * int64(c.states()) * int64(widestLayer(f.layers))
	if limit := cheapElimination * c.size(); (estimate < limit || c.hasChoice()) && f.orderAndEliminate(limit) {
		return
	}
	if f.allows(byMultigrid) && f.certify(f.multigrid(), max(4*depth*depth, 1000)) {
		f.use("multigrid")
		return
	}
	if !f.orderAndEliminate(maxFlops) && f.allows(bySweeps) && f.certify(f.sweeper(maxFlops/c.size()), 1e4) {
		f.use("Gauss-Seidel")
	}
}

// orderAndEliminate eliminates if that takes no more multiplications than the limit.
func (f *floatSolver) orderAndEliminate(limit int64) bool {
	if !f.allows(byElimination) || !f.pattern.findSparse(&f.model.graph, limit, f.meter) {
		return false
	}
	f.iterative = false
	f.eliminate()
	return true
}

func (f *floatSolver) eliminate() {
	f.use("elimination")
	m, factored := &f.model, false
	policy := f.improver.start()
	factor := func() bool {
		factored = f.factors.eliminate(&m.graph, m.p, m.leak, policy, f.proceed)
		return factored
	}
	if !m.hasChoice() && (!factor() || f.encloseChain()) {
		return
	}
	evaluate := func(t *task, changed bool) (done, ok bool) {
		if (changed || !factored) && !factor() {
			return false, false
		}
		for s, a := range policy {
			t.x[s] = t.b[a]
		}
		f.factors.solve(t.x)
		return true, true
	}
	sweeps := int(min(f.pattern.flops/m.size()/4, 32)) + 2
	f.certify(func(t *task) bool { return f.improver.iterate(t, evaluate, sweeps) }, 16*float64(m.states()))
}

// proceed lets an interrupted solver finish the eliminations whose cost is linear.
func (f *floatSolver) proceed(flops int64) bool {
	return f.meter.spend(flops) || f.pattern.flops <= 20_000+thinElimination*f.model.size()
}

// encloseChain bounds the values of a factored chain by counting the roundings, which needs no check
// and works however slowly the chain mixes. It reports whether the bounds are narrow enough.
func (f *floatSolver) encloseChain() bool {
	m := &f.model
	roundings := f.pattern.roundings()
	for a := range int32(m.actions()) {
		roundings += 2 * float64(m.roundings(a))
	}
	if !m.tame || !moderate(f.factors.entry) || !moderate(f.factors.leak) || roundings*roundoff > 1e-3 {
		return false
	}
	f.below, f.above = zeroed(f.below, m.states()), zeroed(f.above, m.states())
	for s, payoff := range m.payoff {
		if !f.Maximize {
			payoff = payoff.negated()
		}
		f.below[s], f.above[s] = payoff.lo, payoff.hi
	}
	for _, x := range [][]float64{f.below, f.above} {
		if f.factors.forward(x); !moderate(f.factors.work) {
			return false
		}
		if f.factors.backward(x); !moderate(x) {
			return false
		}
	}
	relative := margin(int(roundings))
	for s := range f.found {
		f.found[s] = f.found[s].intersect(bounds{f.below[s] * (1 - relative), f.above[s] * (1 + relative)})
	}
	return widest(f.found) <= f.goal()
}

// moderate reports whether no product of two of the numbers underflows or overflows.
func moderate(x []float64) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return v != 0 && v < smallFactor || v > huge || math.IsNaN(v) })
}
