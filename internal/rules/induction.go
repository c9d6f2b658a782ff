package rules

import (
	"fmt"

	"github.com/pgcl/pgcl/internal/algebra"
)

// Induction proves that the loop's value is at most i, by k-induction for some k up to the given
// one. Park induction is k = 1. Since Φ(i) must be defined wherever i is, it also proves that no
// run from there hits an error. It returns nil if it fails.
func (l *Loop) Induction(i algebra.Expectation, k int) *Argument {
	s, domain := l.Space, l.Domain(i)
	if !s.AtMost(domain, algebra.Expectation{}, i) {
		return nil
	}
	y := i
	for n := 1; n <= k; n++ {
		image := l.Phi(Upper, y)
		switch holds := s.AtMost(domain, image, i); {
		case holds && n == 1:
			return Park()
		case holds:
			text := fmt.Sprintf("0 ≤ I and Φ(Ψᵏ⁻¹(I)) ≤ I, where k = %d and Ψ(Y) = min(Φ(Y), I)", n)
			return &Argument{fmt.Sprintf("%d-induction", n), []Condition{{Text: text}}}
		case n < k:
			y = s.Min(image, i)
		}
	}
	return nil
}

// Park returns the argument for a candidate with 0 ≤ I and Φ(I) ≤ I.
func Park() *Argument {
	return &Argument{"Park induction", []Condition{{Text: "0 ≤ I and Φ(I) ≤ I"}}}
}
