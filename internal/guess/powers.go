package guess

import (
	"slices"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/algebra"
	"github.com/pgcl/pgcl/internal/line"
	"github.com/pgcl/pgcl/internal/ratfun"
	"github.com/pgcl/pgcl/num"
)

// maxExotic bounds the factors that exoticFactors returns, and the regions and shapes that it examines.
const maxExotic = 4

// exoticFactors returns the reciprocals of what the body divides by, and the powers rᶜ of the
// counters c for which r solves a characteristic equation.
func (g *Solver) exoticFactors() []ratfun.Func {
	if g.factors != nil {
		return g.factors
	}
	s, factors := g.Space, []ratfun.Func{}
	for _, p := range g.surveyed().divisors {
		factors = include(factors, ratfun.Of(p).Inv())
	}
	regions := []algebra.Region{g.Live}
	if cubes := g.regionsBy(byConditions); len(cubes) > 1 && len(cubes) <= maxExotic {
		for _, c := range cubes {
			regions = append(regions, algebra.Region{c})
		}
	}
	data := g.surveyed().data
	for _, counter := range g.surveyed().counters {
		for _, region := range regions {
			if !s.Whole(counter) || !s.Reduce(region[0], counter, g.Changes).Any(g.Changes) {
				continue
			}
			for _, shape := range data[:min(len(data), maxExotic)] {
				for _, r := range g.roots(region, shape, counter) {
					factors = include(factors, g.power(r, counter))
				}
			}
		}
	}
	g.factors = factors[:min(len(factors), maxExotic)]
	return g.factors
}

func (g *Solver) power(r, counter ratfun.Func) ratfun.Func {
	s := g.Space
	if c, constant := r.Constant(); constant && c.Sign() < 0 {
		sign := s.Mod(counter, ratfun.Int(2)).Scale(num.Int(-2)).AddConst(num.Int(1))
		return s.Times(sign, s.Power(r.Neg(), counter))
	}
	return s.Power(r, counter)
}

// roots returns the r other than 0 and 1 for which a round within the region maps shape · r^counter
// to itself plus other shapes.
func (g *Solver) roots(region algebra.Region, shape, counter ratfun.Func) []ratfun.Func {
	s := g.Space
	r := s.Fresh("r", ast.UReal)
	region = s.Where(region, ratfun.Variable(r), line.Above(num.Rat{}))
	trial := s.Times(shape, s.Power(ratfun.Variable(r), counter))
	image := s.Sub(g.Step(s.Piece(region, trial)), g.Step(algebra.Expectation{}))
	var roots []ratfun.Func
	for cell := range s.Cells(region, image) {
		if cell.Values[0].IsZero() || !s.Reduce(cell.Cube, counter, g.Changes).Equal(counter) {
			continue
		}
		// The ratio tends to the quotient of its leading coefficients.
		ratio := s.Reduce(cell.Cube, s.Times(cell.Values[0].Func, trial.Inv()), g.Changes)
		top, bottom := ratio.Num().Collect(g.Changes), ratio.Den().Collect(g.Changes)
		if len(top) == 0 || top[0].Mono != bottom[0].Mono {
			continue
		}
		for _, factor := range s.Factors(top[0].Coef.Sub(bottom[0].Coef)) {
			if c := factor.Poly.Coeffs(r); len(c) == 2 && !c[0].IsZero() {
				root := ratfun.Quotient(c[0].Neg(), c[1])
				if !root.Equal(ratfun.Int(1)) && !slices.Contains(s.Reads(root), r) {
					roots = include(roots, root)
				}
			}
		}
	}
	return roots
}
