// Package mdp computes expected total rewards of Markov decision processes.
//
// An MDP has countably many states, each with a reward in [0, ∞] and finitely many actions. An
// action is a distribution over finitely many successors. The minimal and the maximal expected
// total reward are the least fixed points of the Bellman operators
//
//	Φ(v)(s) = rew(s) + opt over the actions a of s of Σ P(s, a, t) · v(t),
//
// where opt is min or max, and Φⁿ⁺¹(0) is the expected reward after n steps. A run that never ends
// keeps the rewards it has collected.
//
// Every value is an enclosure that holds the true value. A function that runs out of states, or
// whose context ends, returns a wider enclosure and no error.
package mdp

import (
	"fmt"

	"github.com/pgcl/pgcl/num"
)

// An MDP describes each of its states on demand, so it may have infinitely many.
type MDP[S comparable] func(S) (State[S], error)

// A State is what an MDP says about one of its states.
type State[S comparable] struct {
	// Reward is collected on entering the state. It is an interval for the sake of irrational
	// rewards, and of states that stand for an unexplored rest; see num.Exactly for the usual case.
	Reward num.Interval
	// Actions have distinct names. A state without actions moves to a sink without reward.
	Actions []Action[S]
}

// An Action is a named distribution: its probabilities add up to 1.
type Action[S comparable] struct {
	Name       string
	Successors []Successor[S]
}

// A Successor is one outcome of an action. If its probability is 0, it is never visited.
type Successor[S comparable] struct {
	Probability num.Rat
	State       S
}

// Go returns the action that moves to s for certain.
func Go[S comparable](name string, s S) Action[S] {
	return Action[S]{name, []Successor[S]{{num.Int(1), s}}}
}

// Flip returns the action that moves to heads with probability p, and else to tails.
func Flip[S comparable](name string, p num.Rat, heads, tails S) Action[S] {
	return Action[S]{name, []Successor[S]{{p, heads}, {num.Int(1).Monus(p), tails}}}
}

// An Objective says how the choice between actions is resolved.
type Objective int

// The two objectives.
const (
	Min Objective = iota
	Max
)

// best encloses the better of two numbers.
func (o Objective) best(a, b num.Interval) num.Interval {
	if o == Max {
		return num.Interval{Lo: num.Max(a.Lo, b.Lo), Hi: num.Max(a.Hi, b.Hi)}
	}
	return num.Interval{Lo: num.Min(a.Lo, b.Lo), Hi: num.Min(a.Hi, b.Hi)}
}

// at returns the description of s, once it is known to be well formed.
func (m MDP[S]) at(s S) (State[S], error) {
	state, err := m(s)
	if err != nil {
		return State[S]{}, err
	}
	if err := state.validate(); err != nil {
		return State[S]{}, fmt.Errorf("mdp: state %v: %w", s, err)
	}
	return state, nil
}

func (s State[S]) validate() error {
	if s.Reward.Lo.Sign() < 0 || s.Reward.Lo.Cmp(s.Reward.Hi) > 0 {
		return fmt.Errorf("the reward %v is not a part of [0, ∞]", s.Reward)
	}
	names := map[string]bool{}
	for _, a := range s.Actions {
		if names[a.Name] {
			return fmt.Errorf("two actions are named %q", a.Name)
		}
		names[a.Name] = true
		var sum num.Rat
		for _, next := range a.Successors {
			if next.Probability.Sign() < 0 {
				return fmt.Errorf("action %q has the negative probability %v", a.Name, next.Probability)
			}
			sum = sum.Add(next.Probability)
		}
		if !sum.Equal(num.Int(1)) {
			return fmt.Errorf("the probabilities of action %q add up to %v, not 1", a.Name, sum)
		}
	}
	return nil
}
