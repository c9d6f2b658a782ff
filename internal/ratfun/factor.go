package ratfun

import (
	"math/big"
	"slices"

	"github.com/pgcl/pgcl/internal/poly"
	"github.com/pgcl/pgcl/num"
)

// A Factor is a power of a primitive polynomial.
type Factor struct {
	Poly  poly.Poly
	Power int
}

// Past these sizes only monomials are taken out, since a gcd can take very long.
const (
	maxFactoredTerms  = 40
	maxFactoredDegree = 12
	maxRootDivisor    = 1000
)

// Factorize writes p as c times a product of powers of distinct polynomials. It finds monomials,
// factors that lack a variable of p, repeated factors and rational roots. A factor may still be reducible.
func Factorize(p poly.Poly) (c num.Rat, factors []Factor) {
	c, p = p.Primitive()
	if p.Degree() == 0 {
		return c, nil
	}
	common := commonMonomial(p.Terms())
	for v, n := range common.Powers() {
		factors = append(factors, Factor{poly.Variable(v), n})
	}
	p, _ = p.Div(poly.Single(num.Int(1), common))
	for _, q := range split(p) {
		if i := slices.IndexFunc(factors, func(f Factor) bool { return f.Poly.Equal(q) }); i >= 0 {
			factors[i].Power++
		} else {
			factors = append(factors, Factor{q, 1})
		}
	}
	return c, factors
}

// split returns primitive polynomials whose product is the primitive polynomial p.
func split(p poly.Poly) []poly.Poly {
	if p.Degree() == 0 {
		return nil
	}
	d, ok := divisor(p)
	if !ok {
		return []poly.Poly{p}
	}
	rest, _ := p.Div(d)
	return append(split(d), split(rest)...)
}

// divisor looks for a proper primitive divisor of p.
func divisor(p poly.Poly) (poly.Poly, bool) {
	if p.Degree() == 1 || p.Degree() > maxFactoredDegree || p.Len() > maxFactoredTerms {
		return p, false
	}
	vars := p.Vars()
	for _, v := range vars {
		if d := poly.GCD(p, p.Derivative(v)); d.Degree() > 0 {
			return d, true
		}
	}
	if len(vars) == 1 {
		for _, r := range rootCandidates(p, vars[0]) {
			if p.Eval(func(poly.Var) num.Rat { return r }).IsZero() {
				_, d := poly.Variable(vars[0]).AddConst(r.Neg()).Primitive()
				return d, true
			}
		}
	}
	return p, false
}

// rootCandidates lists numbers that may be roots of p, a polynomial in v with integer coefficients.
func rootCandidates(p poly.Poly, v poly.Var) []num.Rat {
	a := p.Lead().Coef
	_, c := p.SplitConstant()
	if p.Degree() == 2 {
		b := p.Coef(v.Power(1))
		discriminant := b.Mul(b).Sub(num.Int(4).Mul(a).Mul(c))
		if discriminant.Sign() < 0 {
			return nil
		}
		root := num.FromBig(new(big.Rat).SetInt(new(big.Int).Sqrt(discriminant.Big().Num())))
		return []num.Rat{root.Sub(b).Div(a.Add(a))}
	}
	var candidates []num.Rat
	for _, n := range smallDivisors(c) {
		for _, d := range smallDivisors(a) {
			candidates = append(candidates, n.Div(d), n.Div(d).Neg())
		}
	}
	return candidates
}

func smallDivisors(n num.Rat) []num.Rat {
	var divisors []num.Rat
	for d := int64(1); d <= maxRootDivisor && len(divisors) < 16 && num.Int(d).Cmp(n.Abs()) <= 0; d++ {
		if n.Mod(num.Int(d)).IsZero() {
			divisors = append(divisors, num.Int(d))
		}
	}
	return divisors
}
