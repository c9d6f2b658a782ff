package search

import (
	"slices"
	"strings"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/algebra"
	"github.com/pgcl/pgcl/internal/guess"
	"github.com/pgcl/pgcl/internal/rules"
)

// A task is the search for one loop and one postexpectation.
type task struct {
	*Search
	*rules.Loop
	among, rest algebra.Region // the values of the constants to solve for, and those that best leaves out
	best        Solution
	done        bool
	overruns    int               // the steps that ran out of work
	infinities  []*rules.Argument // the proofs behind Loop.Infinite
	seen        map[string]bool   // the candidates that have been checked
}

func (z *Search) newTask(semantics rules.Semantics, w *ast.While, post algebra.Expectation) *task {
	return &task{Search: z, Loop: rules.NewLoop(z.Bounding(semantics, rules.Upper), w, post), among: algebra.Everywhere(), seen: map[string]bool{}}
}

// auxiliary reports whether the task serves the side condition of another. An upper bound is then enough.
func (t *task) auxiliary() bool { return !t.Rewards && !t.Failures }

// maxOverruns is the number of steps that may run out of work before a task stops guessing.
const maxOverruns = 2

// step runs f with a share of the work that is left, unless the task is over.
func (t *task) step(f func()) { t.stepWithin(t.space.Left()*2/5, f) }

// smallStep is step for work that is a small part of any search that succeeds.
func (t *task) smallStep(f func()) { t.stepWithin(t.space.Left()/8, f) }

func (t *task) stepWithin(work int, f func()) {
	if !t.done && t.overruns < maxOverruns && !t.space.Try(work, f) {
		t.overruns++
	}
}

// solve tries the quick plans for all states first. Then it turns to the states that the program
// seems to reach, where more is known, and only then tries all states thoroughly.
func (t *task) solve() *Solution {
	var general, reached *attempt
	t.smallStep(func() { general = t.newAttempt(t.safeStates(t.among)) })
	general.begin()
	t.smallStep(func() {
		if given := t.given(); len(t.space.Not(given)) > 0 {
			reached = t.newAttempt(t.safeStates(t.space.And(t.among, given)))
		}
	})
	reached.begin()
	for _, a := range [...]*attempt{reached, general} {
		a.diverge()
		a.follow(guess.Thorough)
	}
	if t.overruns = maxOverruns - 1; t.best.UpperBy == nil {
		reached.estimate()
		if reached == nil || t.best.UpperBy == nil {
			general.estimate()
		}
		t.step(t.estimateByMajorant)
	}
	if !t.best.Exact {
		t.settle(general, reached)
	} else if len(t.rest) > 0 {
		t.space.Try(t.space.Left()/4, t.solveRest)
	}
	return &t.best
}

// settle fills in the bounds that the search has left open.
func (t *task) settle(attempts ...*attempt) {
	s := t.space
	if t.best.UpperBy == nil {
		t.best.Upper = s.Branch(t.Guard, algebra.Fill(algebra.Everywhere(), algebra.Undefined), t.Post)
		for _, a := range attempts {
			if a != nil && a.boundByCeiling() {
				break
			}
		}
	}
	faults := algebra.Fill(t.best.Upper.Cubes(algebra.Undefined), algebra.Undefined)
	t.best.Lower = s.Add(faults, s.Restrict(t.Guard.False, t.Post), algebra.Fill(t.Infinite(), algebra.Infinite))
	t.best.LowerBy = combine(t.infinities...)
}

// combine returns one argument made of several, or nil if there is none.
func combine(all ...*rules.Argument) *rules.Argument {
	if len(all) == 0 {
		return nil
	}
	var names []string
	var conditions []rules.Condition
	for _, a := range all {
		if !slices.Contains(names, a.Rule) {
			names = append(names, a.Rule)
		} else if len(a.Conditions) == 1 && len(a.Conditions[0].Witnesses) == 0 {
			continue
		}
		conditions = append(conditions, a.Conditions...)
	}
	return &rules.Argument{Rule: strings.Join(names, " and "), Conditions: conditions}
}
