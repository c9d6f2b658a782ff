package guess

import (
	"slices"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/algebra"
	"github.com/pgcl/pgcl/internal/line"
	"github.com/pgcl/pgcl/internal/poly"
	"github.com/pgcl/pgcl/internal/ratfun"
)

// The most regions that come from conditions, and from the values of variables.
const (
	maxRegions = 64
	maxPoints  = 160
)

// regionsBy returns disjoint cubes that fill Live, or nil if they would be too many.
func (g *Solver) regionsBy(how split) []algebra.Cube {
	regions, known := g.regions[how]
	if known {
		return regions
	}
	switch how {
	case byConditions:
		regions = g.refine(g.Live, slices.Concat(g.surveyed().conditions, g.atExit()))
	case byControl:
		regions = g.enumerate(g.regionsBy(byConditions), g.surveyed().counters)
	case byValues:
		regions = g.enumerate(g.regionsBy(byControl), g.surveyed().data)
	case byNextRound:
		regions = g.lookAhead(g.regionsBy(byConditions))
	case byTwoRounds:
		regions = g.lookAhead(g.regionsBy(byNextRound))
	}
	g.regions[how] = regions
	return regions
}

// refine splits the regions until each literal of the cubes is decided on each, with no gaps in its form.
func (g *Solver) refine(regions, cubes []algebra.Cube) []algebra.Cube {
	s := g.Space
	seen := map[*algebra.Literal]bool{}
	for _, c := range slices.Concat(regions, cubes) {
		for _, l := range c {
			if seen[l] {
				continue
			}
			seen[l] = true
			var finer []algebra.Cube
			for _, region := range regions {
				var parts algebra.Region
				for _, i := range slices.Concat(l.Set.Intervals(), l.Set.Not().Intervals()) {
					parts = append(parts, s.Where(algebra.Region{region}, l.Form.Func(), i.Set())...)
				}
				if len(parts) == 1 && len(parts[0].Equations()) == len(region.Equations()) {
					parts[0] = region
				}
				finer = append(finer, parts...)
			}
			if regions = finer; len(regions) > maxRegions {
				return nil
			}
		}
	}
	return regions
}

// atExit returns the conditions on the loop's constants that those of the postexpectation become
// in the last round, as x ≥ 10 becomes n ≥ 10 when x has counted up to n.
func (g *Solver) atExit() []algebra.Cube {
	s := g.Space
	if !slices.ContainsFunc(g.Known.Cubes(algebra.Finite), func(c algebra.Cube) bool { return len(c) > 0 }) {
		return nil
	}
	var cubes []algebra.Cube
	for _, c := range s.Restrict(g.Live, g.Step(g.outside())).Cubes(algebra.Finite) {
		relational := c.Keep(func(l *algebra.Literal) bool { return l.Form.Poly.Len() > 1 })
		for _, l := range c {
			if f := s.Reduce(relational, l.Form.Func(), g.Changes); !f.Any(g.Changes) && !g.fromGuard(l.Form) {
				cubes = append(cubes, s.Where(algebra.Everywhere(), f, l.Set)...)
			}
		}
	}
	return cubes
}

func (g *Solver) fromGuard(f *algebra.Form) bool {
	return slices.ContainsFunc(g.Live, func(c algebra.Cube) bool {
		return slices.ContainsFunc(c, func(l *algebra.Literal) bool { return l.Form == f })
	})
}

// lookAhead refines regions by where a round leads.
func (g *Solver) lookAhead(regions []algebra.Cube) []algebra.Cube {
	s := g.Space
	if regions == nil {
		return nil
	}
	marks := []algebra.Expectation{g.outside()}
	for _, c := range regions {
		marks = append(marks, s.Piece(algebra.Region{c}, ratfun.Variable(s.Fresh("u", ast.Real))))
	}
	return g.refine(regions, s.Restrict(g.Live, g.Step(s.Add(marks...))).Cubes(algebra.Finite))
}

// enumerate splits the regions by the values of those integer variables of the shapes that have few.
func (g *Solver) enumerate(regions []algebra.Cube, shapes []ratfun.Func) []algebra.Cube {
	s := g.Space
	var vars []poly.Var
	for _, shape := range shapes {
		vars = append(vars, s.Reads(shape)...)
	}
	slices.Sort(vars)
	for _, v := range slices.Compact(vars) {
		if !s.Atom(v).Integral || !g.Changes(v) {
			continue
		}
		var finer []algebra.Cube
		for _, region := range regions {
			values, few := ranges(s, region, v)[v].integers(maxPoints)
			if !few {
				finer = append(finer, region)
			}
			for _, x := range values {
				finer = append(finer, s.Where(algebra.Region{region}, ratfun.Variable(v), line.Point(x))...)
			}
			if len(finer) > maxPoints {
				return nil
			}
		}
		regions = finer
	}
	return regions
}
