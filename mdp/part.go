package mdp

import (
	"context"
	"math"
	"slices"

	"github.com/pgcl/pgcl/num"
)

// A Part is a finite part of an MDP: the states that were explored, and the frontier, which holds
// their other successors. Nothing is known about the states of the frontier.
type Part[S comparable] struct {
	states   []S // in breadth-first order, so the explored ones come first
	index    map[S]int
	explored []State[S]
	layers   []int        // layers[d] counts the states within d steps of an initial one
	beyond   num.Interval // encloses the values in the frontier
}

// Explore explores the MDP breadth first from the initial states, until it has seen all that they
// reach, or has explored maxStates states, or ctx ends. If maxStates is 0, there is no such limit.
// The error is the MDP's own, or says which state is not well formed.
func (m MDP[S]) Explore(ctx context.Context, maxStates int, initial ...S) (*Part[S], error) {
	return m.explore(ctx, maxStates, math.MaxInt, initial)
}

func (m MDP[S]) explore(ctx context.Context, maxStates, maxDepth int, initial []S) (*Part[S], error) {
	p := &Part[S]{index: map[S]int{}, beyond: num.Interval{Hi: num.Inf()}}
	for _, s := range initial {
		p.add(s)
	}
	for depth := 0; depth <= maxDepth && !p.Complete(); depth++ {
		p.layers = append(p.layers, len(p.states))
		for len(p.explored) < p.layers[depth] {
			if maxStates > 0 && len(p.explored) >= maxStates || ctx.Err() != nil {
				return p, nil
			}
			state, err := m.at(p.states[len(p.explored)])
			if err != nil {
				return nil, err
			}
			p.expand(state)
		}
	}
	return p, nil
}

func (p *Part[S]) expand(state State[S]) {
	p.explored = append(p.explored, state)
	for _, a := range state.Actions {
		for _, next := range a.Successors {
			if !next.Probability.IsZero() {
				p.add(next.State)
			}
		}
	}
}

func (p *Part[S]) add(s S) {
	if _, ok := p.index[s]; !ok {
		p.index[s] = len(p.states)
		p.states = append(p.states, s)
	}
}

// within counts the known states that are at most depth steps from an initial one.
func (p *Part[S]) within(depth int) int {
	if depth < len(p.layers) {
		return p.layers[depth]
	}
	return len(p.states)
}

// Explored returns the explored states, in breadth-first order.
func (p *Part[S]) Explored() []S { return slices.Clone(p.states[:len(p.explored)]) }

// Frontier returns the states that were met and not explored, in breadth-first order.
func (p *Part[S]) Frontier() []S { return slices.Clone(p.states[len(p.explored):]) }

// Complete reports whether the frontier is empty.
func (p *Part[S]) Complete() bool { return len(p.explored) == len(p.states) }

// At returns the description of s, if s was explored.
func (p *Part[S]) At(s S) (State[S], bool) {
	if i, ok := p.index[s]; ok && i < len(p.explored) {
		return p.explored[i], true
	}
	return State[S]{}, false
}

// numbered returns the explored states with indices for successors, less those of probability 0.
func (p *Part[S]) numbered() []State[int] {
	states := make([]State[int], len(p.explored))
	for i, state := range p.explored {
		states[i] = State[int]{state.Reward, make([]Action[int], len(state.Actions))}
		for j, a := range state.Actions {
			successors := make([]Successor[int], 0, len(a.Successors))
			for _, next := range a.Successors {
				if !next.Probability.IsZero() {
					successors = append(successors, Successor[int]{next.Probability, p.index[next.State]})
				}
			}
			states[i].Actions[j] = Action[int]{a.Name, successors}
		}
	}
	return states
}
