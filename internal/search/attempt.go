package search

import (
	"slices"

	"github.com/pgcl/pgcl/internal/algebra"
	"github.com/pgcl/pgcl/internal/guess"
	"github.com/pgcl/pgcl/internal/line"
	"github.com/pgcl/pgcl/internal/poly"
	"github.com/pgcl/pgcl/internal/ratfun"
	"github.com/pgcl/pgcl/internal/rules"
	"github.com/pgcl/pgcl/num"
)

// An attempt is a task's search on one set of states, which no run should leave. The methods that
// make steps do nothing on a nil attempt.
type attempt struct {
	*task
	domain   algebra.Region
	policies []policy
}

// A policy is a scheduler with a solver for the equation that it makes linear.
type policy struct {
	rules.Scheduler
	*guess.Solver
}

// newAttempt returns nil if the domain is empty.
func (t *task) newAttempt(domain algebra.Region) *attempt {
	if len(domain) == 0 {
		return nil
	}
	return &attempt{task: t, domain: domain}
}

// live returns the states whose values are open.
func (a *attempt) live() algebra.Region {
	return a.space.Minus(a.space.And(a.domain, a.Guard.True), a.Infinite())
}

// complete returns y in the states whose values are open, and what is known elsewhere.
func (a *attempt) complete(y algebra.Expectation) algebra.Expectation {
	s := a.space
	return s.Add(s.Branch(a.Guard, y, a.Post), a.Iterate(a.domain, 0))
}

func (a *attempt) policy(scheduler rules.Scheduler) policy {
	step := a.linearStep(a.Transformer, scheduler, a.Stmt)
	known := a.space.Add(a.Post, a.Iterate(a.domain, 0))
	return policy{scheduler, guess.NewSolver(guess.Equation{
		Space: a.space, Loop: a.Stmt, Live: a.live(), Known: known, Step: step, Changes: a.Changes,
	})}
}

// restart sets up the equations for what is known now.
func (a *attempt) restart() {
	a.policies = nil
	for _, scheduler := range uniformSchedulers(a.Stmt) {
		a.policies = append(a.policies, a.policy(scheduler))
	}
	// Good first guesses are to act as in the last round, and to head for an exit or away from it.
	first := a.policies[0].Scheduler
	if len(first) == 0 {
		return
	}
	a.improve(first, a.Post)
	if v := a.variants(nil); len(v) > 2 {
		a.improve(first, v[len(v)-1])
		a.improve(first, a.space.Min(v[0], v[1]))
	}
}

// improve adds the policy that is best for one round if y follows, unless it is known.
func (a *attempt) improve(old rules.Scheduler, y algebra.Expectation) {
	if len(old) == 0 || len(a.policies) >= maxPolicies {
		return
	}
	better := a.greedy(old, y)
	if !slices.ContainsFunc(a.policies, func(p policy) bool { return sameScheduler(p.Scheduler, better) }) {
		a.policies = append(a.policies, a.policy(better))
	}
}

// begin tries the annotation and the quick plans.
func (a *attempt) begin() {
	if a == nil {
		return
	}
	a.step(func() {
		a.spread()
		a.restart()
	})
	a.step(a.tryAnnotation)
	a.follow(guess.Quick)
}

// maxPolicies bounds the schedulers that an attempt tries.
const maxPolicies = 10

// follow tries each plan under each policy. A solution that is no fixed point of Φ gives a better policy.
func (a *attempt) follow(plans []guess.Plan) {
	if a == nil {
		return
	}
	for _, plan := range plans {
		for i := 0; i < len(a.policies); i++ {
			a.step(func() {
				p := a.policies[i]
				if y, ok := p.Solve(plan); ok && !a.check(y, p.Scheduler, plan) {
					a.improve(p.Scheduler, y)
				}
			})
		}
	}
}

// check tries to prove a solution of the equation for a scheduler, and reports whether that ends the task.
func (a *attempt) check(y algebra.Expectation, scheduler rules.Scheduler, plan guess.Plan) bool {
	if y = a.space.Simplify(y); a.seen[y.Key()] && !a.Maximize {
		return false
	}
	a.seen[y.Key()] = true
	for _, c := range a.candidates(y) {
		if a.prove(c.Expectation, scheduler, plan); a.done {
			a.rest = c.rest
			break
		}
	}
	return a.done
}

// prove records what the rules show of the candidate i.
func (a *attempt) prove(i algebra.Expectation, scheduler rules.Scheduler, plan guess.Plan) {
	s := a.space
	if len(i.Cubes(algebra.Undefined)) > 0 && len(s.And(a.Domain(i), a.given())) == 0 && len(s.And(a.domain, a.given())) > 0 ||
		slices.ContainsFunc(s.In(algebra.Everywhere(), i, line.Below(num.Rat{})), s.Inhabited) {
		return
	}
	induction := func() *rules.Argument { return a.Induction(i, 1) }
	var lower *rules.Argument
	upper := induction()
	if upper == nil {
		// Only the sign of a fixed point can be in doubt.
		fixed := a.FixedPoint(i)
		if lower = a.vanishes(fixed, plan); lower != nil {
			upper = &rules.Argument{Rule: "uniqueness", Conditions: []rules.Condition{{Text: "I = Φ(I), and the argument for the lower bound holds for −I too"}}}
		} else if fixed != nil && a.polynomial(i.Funcs()...) {
			upper = a.withZ3(induction)
		}
	}
	if upper != nil && lower == nil {
		if a.offer(i, upper); a.auxiliary() {
			a.done = true
			return
		}
		lower = a.below(i, scheduler, plan)
	}
	if lower != nil {
		a.best.Lower, a.best.Upper, a.best.LowerBy, a.best.UpperBy, a.best.Exact, a.done = i, i, lower, upper, true, true
	}
}

// polynomial reports whether the functions have no atoms but variables, so that z3 knows all about them.
func (a *attempt) polynomial(fs ...ratfun.Func) bool {
	applied := func(v poly.Var) bool { return a.space.Atom(v).Variable == nil }
	return !slices.ContainsFunc(fs, func(f ratfun.Func) bool { return f.Any(applied) })
}

// offer keeps the upper bound i, if it is the first or improves on the best so far.
func (a *attempt) offer(i algebra.Expectation, by *rules.Argument) {
	s, old := a.space, a.best.Upper
	if a.best.UpperBy == nil || s.AtMost(s.And(a.Domain(old), a.given()), i, old) && !s.AtMost(a.Domain(i), old, i) {
		a.best.Upper, a.best.UpperBy = i, by
	}
}

// estimate looks for a linear or quadratic upper bound.
func (a *attempt) estimate() {
	if a == nil || len(a.policies) == 0 {
		return
	}
	// A demon is bounded by any one scheduler, an angel only by all of them.
	groups := [][]policy{a.policies}
	if !a.Maximize {
		groups = slices.Collect(slices.Chunk(a.policies, 1))
	}
	for _, q := range [...]guess.Inequality{{Degree: 1}, {Degree: 1, Split: true}, {Degree: 2}} {
		for _, group := range groups {
			a.smallStep(func() {
				for _, p := range group {
					q.Steps = append(q.Steps, p.Step)
				}
				if y, _, ok := group[0].Dominate(q); ok {
					y = a.space.Simplify(y)
					if by := a.Induction(y, 1); by != nil {
						a.offer(y, by)
					}
				}
			})
			q.Steps = nil
		}
		if a.best.UpperBy != nil {
			return
		}
	}
}

// boundByCeiling takes the greatest possible value as the upper bound, if no run hits an error.
func (a *attempt) boundByCeiling() (proved bool) {
	ceiling := algebra.Const(num.Inf())
	if a.Failures {
		ceiling = one
	}
	a.space.Try(a.space.Left()/4, func() {
		if i := a.complete(ceiling); a.Induction(i, 1) != nil {
			a.best.Upper, proved = i, true
		}
	})
	return proved
}
