package mdp

import "github.com/pgcl/pgcl/num"

// A ValueFunction gives each state a value in [0, ∞].
type ValueFunction[S comparable] func(S) (num.Interval, error)

// Zero is the least value function.
func Zero[S comparable](S) (num.Interval, error) { return num.Interval{}, nil }

// Bellman returns Φ(v), for the min- or the max-Bellman operator Φ.
func (m MDP[S]) Bellman(o Objective, v ValueFunction[S]) ValueFunction[S] {
	return func(s S) (num.Interval, error) {
		state, err := m.at(s)
		if err != nil {
			return num.Interval{}, err
		}
		return state.bellman(o, v)
	}
}

func (s State[S]) bellman(o Objective, v ValueFunction[S]) (num.Interval, error) {
	var best num.Interval
	for i, a := range s.Actions {
		var sum num.Interval
		for _, next := range a.Successors {
			if next.Probability.IsZero() {
				continue
			}
			value, err := v(next.State)
			if err != nil {
				return num.Interval{}, err
			}
			sum = sum.Add(num.Exactly(next.Probability).Mul(value))
		}
		if i == 0 {
			best = sum
		}
		best = o.best(best, sum)
	}
	return s.Reward.Add(best), nil
}

// A Violation is a state in which Φ(u) ≤ u could not be confirmed.
type Violation[S comparable] struct {
	State S
	Bound num.Interval // u there
	Image num.Interval // Φ(u) there
}

// Park checks the premise of Park induction, Φ(u) ≤ u, in the explored states. It returns the first
// violation, or nil. If there is none and the part is complete, u bounds the optimal expected reward
// from above in all its states. In a part that is not complete, nil is evidence and no proof.
func (p *Part[S]) Park(o Objective, u ValueFunction[S]) (*Violation[S], error) {
	for i, state := range p.explored {
		bound, err := u(p.states[i])
		if err != nil {
			return nil, err
		}
		image, err := state.bellman(o, u)
		if err != nil {
			return nil, err
		}
		if bound.Lo.Sign() < 0 || image.Hi.Cmp(bound.Lo) > 0 {
			return &Violation[S]{p.states[i], bound, image}, nil
		}
	}
	return nil, nil
}
