package opsem

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/mdp"
	"github.com/pgcl/pgcl/num"
)

// A budget of states also limits their size, or else long numbers and wide draws would get around it.
const (
	defaultMaxStates   = 500_000
	bytesPerState      = 1 << 10
	spareBytes         = 16 << 20
	spareOutcomes      = 10_000
	bytesPerTransition = 200
	bytesPerKeyByte    = 8
)

// Expected encloses the minimal or maximal expected reward from the state s: dop or aop, or the
// probability of Reach. If the MDP has more configurations than options.MaxStates, where 0 means
// 500,000, the enclosure is wide. So it is if the Window cuts the MDP: its lower end is then the
// value under the cut, and its upper end still bounds the value without it.
func (m *Model) Expected(ctx context.Context, o mdp.Objective, s ast.State, options mdp.Options) (num.Interval, error) {
	e := m.newExplorer(options.MaxStates)
	options.MaxStates = math.MaxInt // the explorer keeps the budget
	value, err := mdp.MDP[*Config](e.uncertainCut).Total(ctx, o, e.intern(m.Start(s)), options)
	return value.Intersect(m.anyValue()), err
}

// Horizon is Expected for the first steps of a run: it counts the rewards of steps + 1 configurations.
func (m *Model) Horizon(ctx context.Context, o mdp.Objective, s ast.State, steps int, options mdp.Options) (num.Interval, error) {
	e := m.newExplorer(options.MaxStates)
	return e.horizon(ctx, e.uncertainCut, o, s, steps, options)
}

// HorizonUnderCut is Horizon for the MDP as the Window cuts it, in which a run that leaves the
// Window earns no more. So its enclosure is wide only if a budget has run out.
func (m *Model) HorizonUnderCut(ctx context.Context, o mdp.Objective, s ast.State, steps int, options mdp.Options) (num.Interval, error) {
	e := m.newExplorer(options.MaxStates)
	return e.horizon(ctx, e.bounded, o, s, steps, options)
}

func (e *explorer) horizon(ctx context.Context, part mdp.MDP[*Config], o mdp.Objective, s ast.State, steps int, options mdp.Options) (num.Interval, error) {
	options.MaxStates = math.MaxInt
	value, err := part.Horizon(ctx, o, e.intern(e.Start(s)), steps, options)
	return value.Intersect(e.anyValue()), err
}

// A Fragment is a finite part of the operational MDP. A configuration of it that has no actions
// is open: it was met but not explored, and its reward is an interval that holds any value.
type Fragment struct {
	*mdp.Part[*Config]
	Initial []*Config
	// Open counts the open configurations. If there is none, the Fragment holds all that Initial reaches.
	Open int
	// Limit, if not nil, is the first number that was too large or draw that was too wide to go on.
	Limit error
}

// Explore explores the MDP breadth first from the initial states. It stops after maxStates
// configurations, where 0 means 500,000, and earlier if they are very large or ctx ends.
func (m *Model) Explore(ctx context.Context, maxStates int, initial ...ast.State) (*Fragment, error) {
	e := m.newExplorer(maxStates)
	e.stop = ctx
	start := e.start(initial)
	part, err := mdp.MDP[*Config](e.bounded).Explore(context.WithoutCancel(ctx), 0, start...)
	if err != nil {
		return nil, err
	}
	return &Fragment{part, start, e.open, e.limit}, nil
}

// anyValue encloses the value of every configuration.
func (m *Model) anyValue() num.Interval {
	if m.Reach != nil {
		return num.Interval{Hi: one}
	}
	return num.Interval{Hi: num.Inf()}
}

// An explorer is a process with a budget. It is finite, because past the budget all is open.
type explorer struct {
	*process
	maxStates      int
	stop           context.Context
	explored, open int
	limit          error
}

func (m *Model) newExplorer(maxStates int) *explorer {
	return &explorer{process: m.newProcess(), maxStates: cmp.Or(maxStates, defaultMaxStates), stop: context.Background()}
}

func (e *explorer) bounded(c *Config) (mdp.State[*Config], error) {
	spent := e.explored >= e.maxStates || (e.bytes-spareBytes)/bytesPerState > e.maxStates || e.stop.Err() != nil
	if c.kind == Running || c.kind == Final {
		if spent {
			return e.leaveOpen(nil)
		} else if err := e.tooWide(c); err != nil {
			return e.leaveOpen(err)
		}
	}
	state, err := e.describe(c)
	if errors.Is(err, num.ErrTooLarge) || errors.Is(err, ast.ErrTooManyOutcomes) {
		return e.leaveOpen(err)
	}
	e.explored++
	return state, err
}

func (e *explorer) leaveOpen(limit error) (mdp.State[*Config], error) {
	e.open++
	e.limit = cmp.Or(e.limit, limit)
	return mdp.State[*Config]{Reward: e.anyValue()}, nil
}

// tooWide refuses a draw whose outcomes alone would break the budget, before they are listed.
func (e *explorer) tooWide(c *Config) error {
	s, ok := c.Next().(*ast.Sample)
	if !ok || s.Dist != ast.Uniform {
		return nil
	}
	ends, err := e.Evaluator.Arguments(s, c.state)
	if err != nil {
		return nil // Step reports it
	}
	if count := ends[1].Sub(ends[0]).Add(one); count.Cmp(num.Int(int64(max(e.maxStates, spareOutcomes)))) > 0 {
		fault := ast.Errorf(s.Pos, "this draw has %s outcomes, too many to list", count.Decimal(15, num.Nearest))
		fault.Err = ast.ErrTooManyOutcomes
		return fault
	}
	return nil
}

// uncertainCut is bounded, but admits any value behind the cut.
func (e *explorer) uncertainCut(c *Config) (mdp.State[*Config], error) {
	if c.kind == Cut {
		return mdp.State[*Config]{Reward: e.anyValue()}, nil
	}
	return e.bounded(c)
}
