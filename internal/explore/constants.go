package explore

import (
	"github.com/pgcl/pgcl/internal/machine"
	"github.com/pgcl/pgcl/internal/solve"
	"github.com/pgcl/pgcl/num"
)

// constants does arithmetic on the constants of a system. A model of millions of states has few
// distinct probabilities and rewards, so small caches answer nearly everything.
type constants struct {
	system         *solve.System
	sums, products cache
	fractions      cache
	floats         []float64 // the lower end of each constant, roughly
	work, bytes    int
}

// A cache remembers a recent result for each hash of a key. No key is 0.
type cache [1 << 11]entry

type entry struct {
	key    uint64
	result solve.Const
}

func (c *cache) entry(key uint64) *entry { return &c[key*golden>>53] }

func pair(a, b solve.Const) uint64 { return uint64(a)<<32 | uint64(b) }

func (c *constants) interval(x num.Interval) solve.Const {
	k := c.system.Interval(x)
	c.work += 20 + machine.Cost(x.Lo)
	for len(c.floats) <= int(k) {
		c.floats = append(c.floats, c.system.Value(solve.Const(len(c.floats))).Lo.Float64())
		c.work, c.bytes = c.work+40, c.bytes+150+x.Lo.BitLen()
	}
	return k
}

func (c *constants) number(x num.Rat) solve.Const { return c.interval(num.Exactly(x)) }

// fraction returns the constant for n/d, where n ≥ 0 and d > 0.
func (c *constants) fraction(n, d int64) solve.Const {
	switch {
	case n == 0:
		return solve.Zero
	case n == d:
		return solve.One
	case (n|d)>>32 != 0:
		return c.number(num.Frac(n, d))
	}
	key := uint64(n)<<32 | uint64(d)
	e := c.fractions.entry(key)
	if e.key != key {
		*e = entry{key, c.number(num.Frac(n, d))}
	}
	return e.result
}

func (c *constants) add(a, b solve.Const) solve.Const {
	if a == solve.Zero {
		return b
	}
	return c.combine(&c.sums, a, b, num.Interval.Add)
}

// scale returns p · a, for a probability p.
func (c *constants) scale(p, a solve.Const) solve.Const {
	if p == solve.One {
		return a
	}
	return c.combine(&c.products, p, a, num.Interval.Mul)
}

func (c *constants) combine(known *cache, a, b solve.Const, f func(a, b num.Interval) num.Interval) solve.Const {
	e := known.entry(pair(a, b))
	if e.key != pair(a, b) {
		*e = entry{pair(a, b), c.interval(f(c.system.Value(a), c.system.Value(b)))}
	}
	return e.result
}
