package explore

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"time"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/flow"
	"github.com/pgcl/pgcl/internal/solve"
	"github.com/pgcl/pgcl/num"
)

// Budgets of work, in the units of model.spent. A simple state takes about 16.
const (
	firstRound = 1 << 17
	growth     = 4
	glance     = 1 << 19 // also the least work before a mere enclosure is accepted
	normal     = 1 << 23
	poll       = 1 << 15
)

// smallEstimate is the number of states up to which a finite model is explored in one round.
const smallEstimate = 4 << 20

func memoryBudget() int {
	if runtime.GOARCH == "wasm" {
		return 1 << 30
	}
	return 3 << 30
}

// Solve encloses the value of the program in each initial state. If ctx ends first, it returns the
// bounds reached so far. Errors of runs stand in the rows.
func Solve(ctx context.Context, q Query) (*Result, error) {
	s, err := answer(ctx, q)
	if err != nil {
		return nil, err
	}
	return &s.Result, nil
}

// A search moves the frontier of a model outward, and keeps the best enclosures.
type search struct {
	*model
	Result
	agenda     agenda
	values     []num.Interval // by row: of the equations, which for wlp are the complements
	scheduler  []int32
	mustFinish bool
}

func answer(ctx context.Context, q Query) (*search, error) {
	if q.Transform != nil && q.Reach != nil || q.Transform == nil && q.Iterations != nil {
		return nil, errors.New("explore: Reach needs the forward graph, and Iterations the backward one")
	}
	q.Precision = cmp.Or(q.Precision, 1e-9)
	p := newPlan(q, q.build(q.Window, q.Iterations)).fuseDraws()
	s, hopeful := withoutCounters(ctx, p)
	if s == nil {
		p.settleEffort()
		s = newSearch(p, p.graph.Entry, p.States)
	}
	s.run(ctx)
	s.Finite = s.size.Finite || hopeful
	return s, nil
}

// withoutCounters explores the model in which counters are rewards. It returns nil unless that model
// turns out to be finite, with runs that finish almost surely, and reports whether it still may.
func withoutCounters(ctx context.Context, p *plan) (s *search, hopeful bool) {
	if p = p.payCounters(); p == nil {
		return nil, false
	}
	p.settleEffort()
	limit := normal / growth
	if p.Effort == Glance {
		limit = glance
	} else if p.size.Finite {
		limit = math.MaxInt
	}
	if s = newSearch(p, p.graph.Entry, p.States); p.size.Finishes {
		return s, true
	}
	s.agenda.guided, s.mustFinish = false, true
	if stop := s.grow(ctx, limit); stop != Complete || s.spoiled() || !s.alwaysStops() {
		return nil, stop == WorkBudget && p.size.Finite && !s.spoiled()
	}
	return s, true
}

// spoiled reports whether a run is known not to finish, where all must.
func (s *search) spoiled() bool {
	return s.mustFinish && (s.leaks || s.obstacle != nil || len(s.failed) > 0)
}

func newSearch(p *plan, start flow.Node, states []ast.State) *search {
	s := &search{model: newModel(p)}
	if p.isSmall() {
		s.expected = int(p.size.Estimate) + len(states)
	}
	for _, state := range states {
		s.addRoot(start, state)
	}
	s.agenda = newAgenda(s.model, !p.isSmall())
	s.Rows, s.values = make([]Row, len(states)), make([]num.Interval, len(states))
	for i := range s.values {
		s.values[i].Hi = num.FromFloat(p.ceiling(start))
		s.Rows[i].Value = s.meaning(s.values[i])
	}
	return s
}

// isSmall reports whether the model is known to fit in memory.
func (p *plan) isSmall() bool { return p.size.Finite && p.size.Estimate <= smallEstimate }

func (p *plan) settleEffort() {
	if p.Effort == Scout && p.isSmall() {
		p.Effort = Normal
	} else if p.Effort == Scout {
		p.Effort = Glance
	}
}

func (s *search) run(ctx context.Context) {
	limit := cmp.Or(s.tuning.FirstRound, firstRound)
	if s.Effort == Glance {
		limit = cmp.Or(s.tuning.FirstRound, glance)
	}
	for done := false; !done; limit = max(limit, s.spent()) * growth {
		before, edge := append([]num.Interval(nil), s.values...), s.frontier()
		if s.Stop = s.grow(ctx, limit); s.Stop == WorkBudget && s.isSmall() && s.Effort != Glance && !s.hurries() {
			s.Stop = s.grow(ctx, normal*growth*growth)
		}
		s.round(ctx)
		switch {
		case ctx.Err() != nil && !(s.Stop == Complete && s.all(s.isPrecise)):
			s.Stop, done = stopOf(ctx), true
		case s.Stop != WorkBudget:
			done = true
		default:
			s.Stop, done = s.judge(ctx, before, s.frontier() < edge)
		}
	}
	if s.Obstacle = s.obstacle; s.Stop == Complete && s.Obstacle != nil {
		s.Stop = TooLarge
	}
	s.Stats.States, s.Stats.Frontier, s.Stats.Terms, s.Stats.Methods = s.expanded, s.frontier(), s.system.Terms(), s.methods
}

// hurries reports whether an enclosure by a leap would do in place of exploring to the end.
func (s *search) hurries() bool {
	return s.tuning.FirstRound != 0 || s.Exactness == solve.IfVeryCheap && s.mayLeap() && s.Stats.Rounds == 0
}

func stopOf(ctx context.Context) Stop {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return Timeout
	}
	return Interrupted
}

// grow writes equations until the work reaches the limit, or there is another reason to stop.
func (s *search) grow(ctx context.Context, limit int) Stop {
	defer func(began time.Time) { s.Stats.Exploring += time.Since(began) }(time.Now())
	halfway := s.spent() + (limit-s.spent())/2
	for check, polls := 0, 0; s.frontier() > 0; {
		if s.MaxStates > 0 && s.expanded >= s.MaxStates {
			return StateBudget
		}
		spent := s.spent()
		if spent >= check {
			switch check, polls = min(spent+poll, limit), polls+1; {
			case ctx.Err() != nil:
				return stopOf(ctx)
			case s.footprint() > memoryBudget():
				return Memory
			case s.spoiled():
				return WorkBudget
			case spent >= limit:
				if s.reachHeads(limit + limit/2); s.frontier() == 0 {
					return Complete
				}
				return WorkBudget
			case polls%64 == 0:
				s.report(false)
			}
		}
		s.visit(s.agenda.next(s.model, spent < halfway))
	}
	return Complete
}

func (s *search) visit(u solve.Unknown) {
	if s.expand(u); s.agenda.guided {
		s.agenda.spread(s.model, u)
	}
}

// reachHeads moves the frontier on to loop heads, since only there can a bound or a leap be had.
func (s *search) reachHeads(limit int) {
	if s.Bound == nil && !s.mayLeap() {
		return
	}
	for u := s.agenda.oldest; int(u) < s.len() && s.spent() < limit && (s.MaxStates == 0 || s.expanded < s.MaxStates); u++ {
		if s.status[u] != defined && s.homeOps[s.homes[u]].Kind != flow.Head {
			s.visit(u)
		}
	}
}

func (s *search) report(solving bool) {
	if s.Progress != nil && len(s.Rows) > 0 {
		s.Progress(Progress{States: s.expanded, Value: s.Rows[0].Value, Solving: solving})
	}
}

// round solves the equations so far, for the rows that are still open.
func (s *search) round(ctx context.Context) {
	defer func(began time.Time) { s.Stats.Solving += time.Since(began) }(time.Now())
	s.report(true)
	options := solve.Options{Precision: s.Precision, Exactness: s.Exactness, ExactEnds: s.truncates() && s.frontier() == 0}
	s.Stats.Rounds++
	if s.frontier() > 0 {
		if s.mayLeap() {
			s.leapAll(ctx)
		}
		s.close()
	}
	s.mark(s.Rows)
	s.improve(ctx, options, s.isSettled)
	if s.Liberal && s.frontier() == 0 && !s.all(s.isPrecise) {
		// A width that is small against 1 − x may be large against x.
		options.Precision = 1e-15
		s.improve(ctx, options, s.isPrecise)
	}
}

// improve narrows the enclosures of the rows that are not yet good.
func (s *search) improve(ctx context.Context, o solve.Options, good func(row int) bool) {
	var rows []int
	for i, root := range s.roots {
		if !good(i) || s.tuning.EveryChoice {
			rows, o.Roots = append(rows, i), append(o.Roots, root)
		}
	}
	if len(rows) == 0 {
		return
	}
	o.Maximize, o.Scheduler = s.Maximize || s.Liberal, s.tuning.EveryChoice
	r := s.system.Solve(ctx, o)
	s.Stats.Solver, s.scheduler = r.Stats, r.Scheduler
	for k, i := range rows {
		s.values[i] = s.values[i].Intersect(r.Values[k])
		s.Rows[i].Value = s.meaning(s.values[i])
	}
}

// meaning returns the program's value for a value of the equations.
func (s *search) meaning(x num.Interval) num.Interval {
	if s.Liberal {
		return complement(x)
	}
	return x
}

func (s *search) isSettled(row int) bool { return s.Rows[row].Err != nil || s.values[row].IsExact() }

func (s *search) isPrecise(row int) bool {
	return s.isSettled(row) || s.Rows[row].Value.Within(s.Precision)
}

func (s *search) all(good func(row int) bool) bool {
	for i := range s.Rows {
		if !good(i) {
			return false
		}
	}
	return true
}

// judge decides after a round whether another is worth its work. A frontier that shrinks is
// evidence of a finite model.
func (s *search) judge(ctx context.Context, before []num.Interval, shrinks bool) (why Stop, done bool) {
	finite := s.size.Finite || shrinks
	// An enclosure is no reason to stop while a little more work may give a fraction.
	enough := glance
	if finite || s.Exactness == solve.Always || s.truncates() {
		enough = normal
	}
	if s.tuning.FirstRound != 0 || s.Exactness == solve.IfVeryCheap && !s.truncates() {
		enough = 0
	}
	switch spent := s.spent(); {
	case s.all(func(i int) bool { return s.Rows[i].Err != nil }):
		return Precise, true
	case (spent >= enough || s.Effort == Glance) && s.all(s.isPrecise) && !(finite && s.Exactness == solve.Always):
		return Precise, true
	case s.Effort == Glance:
		return WorkBudget, true
	case finite || s.Effort == Patient:
		return WorkBudget, false
	case spent >= enough && s.stalled(ctx, before):
		return Stalled, true
	default:
		return WorkBudget, spent >= normal
	}
}

// stalled reports whether the last round left the lower bounds as they were, and even a huge value
// at the frontier would not raise them.
func (s *search) stalled(ctx context.Context, before []num.Interval) bool {
	o := solve.Options{Maximize: s.Maximize, Precision: s.Precision / 4, Exactness: solve.Never}
	scale := 1.0
	for i, now := range s.values {
		if s.isPrecise(i) {
			continue
		}
		if !now.Hi.IsInf() || !(num.Interval{Lo: before[i].Lo, Hi: now.Lo}).Within(s.Precision) {
			return false
		}
		o.Roots, scale = append(o.Roots, s.roots[i]), max(scale, now.Lo.Float64())
	}
	s.system.Open = s.interval(num.Interval{Hi: num.FromFloat(math.Ldexp(scale, 64))})
	defer func() { s.system.Open = solve.Anything }()
	for _, value := range s.system.Solve(ctx, o).Values {
		if !value.Within(s.Precision) {
			return false
		}
	}
	return true
}
