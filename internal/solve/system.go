// Package solve finds the least solution in [0, ∞] of a finite system of Bellman equations
//
//	v(s) = opt over the actions a of s of (reward(a) + Σ p(a, t) · v(t)),
//
// where opt is min or max. That solution is the optimal expected total reward of a finite MDP.
//
// A reward is an interval. The solution is monotone in the rewards, so the systems of the lower
// and of the upper ends enclose it. Every result is exact or a certified enclosure.
package solve

import "github.com/pgcl/pgcl/num"

// An Unknown is a variable of a system. Unknowns are numbered from 0, and exist once they are named.
type Unknown int32

// Stop is a target whose value is 0.
const Stop Unknown = -1

// A Const stands for a reward or a probability of one system.
type Const int32

// The constants that every system has.
const (
	Zero     Const = iota
	One            // 1
	Infinity       // ∞
	Anything       // [0, ∞]
)

// A term is the summand weight · v(to), or, with to = begin, the start of an action and its reward.
type term struct {
	to     Unknown
	weight Const
}

const begin Unknown = -2

// A span says where the terms of an equation are. It is empty if there is no equation.
type span struct{ start, end int32 }

// A System is a set of equations, written by calls of the form
//
//	Define (Action Term*)+
//
// Unknowns may be defined in any order, and again: the last equation counts. So a system may be
// solved, extended at its edge, and solved again.
type System struct {
	// Open is the value of the unknowns that have no equation. It starts as Anything.
	Open Const

	terms   []term
	spans   []span
	current Unknown
	size    int

	constants []num.Interval
	interned  map[string]Const
}

// NewSystem returns a system without equations.
func NewSystem() *System {
	s := &System{Open: Anything, interned: map[string]Const{}}
	s.Number(num.Rat{})
	s.Number(num.Int(1))
	s.Number(num.Inf())
	s.Interval(num.Interval{Hi: num.Inf()})
	return s
}

// Number returns the constant for x ≥ 0. It costs a lookup in a map.
func (s *System) Number(x num.Rat) Const { return s.Interval(num.Exactly(x)) }

// Interval returns the constant for a reward that is only known to lie in x, where x.Lo ≥ 0.
func (s *System) Interval(x num.Interval) Const {
	var buffer [48]byte
	key := x.Hi.AppendKey(x.Lo.AppendKey(buffer[:0]))
	c, ok := s.interned[string(key)]
	if !ok {
		c = Const(len(s.constants))
		s.constants = append(s.constants, x)
		s.interned[string(key)] = c
	}
	return c
}

// Value returns what c stands for.
func (s *System) Value(c Const) num.Interval { return s.constants[c] }

// Define starts the equation of u. At least one action must follow.
func (s *System) Define(u Unknown) {
	for int(u) >= len(s.spans) {
		s.spans = append(s.spans, span{})
	}
	s.current = u
	s.size = max(s.size, int(u)+1)
	s.spans[u] = span{int32(len(s.terms)), int32(len(s.terms))}
}

// Action starts an action of the current equation. Either no terms follow, and the action stops,
// or terms whose probabilities add up to exactly 1.
func (s *System) Action(reward Const) { s.Term(reward, begin) }

// Term adds p · v(to) to the current action, for an exact p > 0. A target may occur repeatedly.
func (s *System) Term(p Const, to Unknown) {
	s.terms = append(s.terms, term{to, p})
	s.spans[s.current].end++
	s.size = max(s.size, int(to)+1)
}

// Fix defines u as a constant.
func (s *System) Fix(u Unknown, value Const) {
	s.Define(u)
	s.Action(value)
}

// Len returns the number of unknowns.
func (s *System) Len() int { return s.size }

// Terms returns the number of actions and terms that were written. Each takes 8 bytes.
func (s *System) Terms() int { return len(s.terms) }

// row returns the equation of u.
func (s *System) row(u Unknown) []term {
	if int(u) >= len(s.spans) || s.spans[u].start == s.spans[u].end {
		return []term{{begin, s.Open}}
	}
	return s.terms[s.spans[u].start:s.spans[u].end]
}
