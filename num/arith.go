package num

import (
	"math"
	"math/big"
	"math/bits"
)

// Add returns x + y.
func (x Rat) Add(y Rat) Rat {
	switch {
	case x.big == nil && y.big == nil:
		if z, ok := addSmall(x, y); ok {
			return z
		}
	case x.IsInf() || y.IsInf():
		return Inf()
	case x.IsZero():
		return y
	case y.IsZero():
		return x
	}
	// Knuth's method: only a factor that the denominators share can cancel.
	a, b := x.view(), y.view()
	g := new(big.Int).GCD(nil, nil, a.Denom(), b.Denom())
	aRest, bRest := new(big.Int).Quo(a.Denom(), g), new(big.Int).Quo(b.Denom(), g)
	n := new(big.Int).Mul(a.Num(), bRest)
	n.Add(n, bRest.Mul(b.Num(), aRest))
	if n.Sign() == 0 {
		return Rat{}
	}
	g.GCD(nil, nil, n, g)
	return lowest(n.Quo(n, g), aRest.Mul(aRest, bRest.Quo(b.Denom(), g)))
}

func addSmall(x, y Rat) (Rat, bool) {
	if x.d == 0 && y.d == 0 {
		n, ok := add64(x.n, y.n)
		return Rat{n: n}, ok
	}
	g := gcd(x.d+1, y.d+1)
	a, aOK := mul64(x.n, (y.d+1)/g)
	b, bOK := mul64(y.n, (x.d+1)/g)
	n, nOK := add64(a, b)
	if !aOK || !bOK || !nOK {
		return Rat{}, false
	}
	if n == 0 {
		return Rat{}, true
	}
	common := gcd(n, g)
	d, ok := mul64((x.d+1)/g, (y.d+1)/common)
	return Rat{n: n / common, d: d - 1}, ok
}

// Neg returns −x, for finite x.
func (x Rat) Neg() Rat {
	if x.big == nil {
		return Rat{n: -x.n, d: x.d}
	}
	return Rat{big: new(big.Rat).Neg(x.view())}
}

// Abs returns |x|.
func (x Rat) Abs() Rat {
	if x.Sign() < 0 {
		return x.Neg()
	}
	return x
}

// Sub returns x − y, for finite y.
func (x Rat) Sub(y Rat) Rat { return x.Add(y.Neg()) }

// Monus returns x − y if x > y, and 0 otherwise.
func (x Rat) Monus(y Rat) Rat {
	if x.Cmp(y) <= 0 {
		return Rat{}
	}
	return x.Sub(y)
}

// Mul returns x · y. A factor that meets ∞ must not be negative.
func (x Rat) Mul(y Rat) Rat {
	switch {
	case x.IsZero() || y.IsZero():
		return Rat{}
	case x.big == nil && y.big == nil:
		g, h := gcd(x.n, y.d+1), gcd(y.n, x.d+1)
		n, nOK := mul64(x.n/g, y.n/h)
		d, dOK := mul64((x.d+1)/h, (y.d+1)/g)
		if nOK && dOK {
			return Rat{n: n, d: d - 1}
		}
	case (x.IsInf() || y.IsInf()) && x.Sign() > 0 && y.Sign() > 0:
		return Inf()
	}
	a, b := x.view(), y.view()
	g := new(big.Int).GCD(nil, nil, a.Num(), b.Denom())
	h := new(big.Int).GCD(nil, nil, b.Num(), a.Denom())
	n, d := new(big.Int).Quo(a.Num(), g), new(big.Int).Quo(a.Denom(), h)
	return lowest(n.Mul(n, h.Quo(b.Num(), h)), d.Mul(d, g.Quo(b.Denom(), g)))
}

// Div returns x / y. The divisor must not be 0, and at most one operand may be ∞.
func (x Rat) Div(y Rat) Rat {
	switch {
	case y.IsZero():
		panic("num: division by zero")
	case y.IsInf() && !x.IsInf():
		return Rat{}
	case y.big == nil:
		return x.Mul(Rat{n: int64(y.Sign()) * (y.d + 1), d: int64(abs(y.n)) - 1})
	}
	return x.Mul(own(new(big.Rat).Inv(y.view())))
}

// Floor returns the greatest integer that is at most x, or ∞.
func (x Rat) Floor() Rat {
	switch {
	case x.IsInt() || x.IsInf():
		return x
	case x.big != nil:
		return own(new(big.Rat).SetInt(new(big.Int).Div(x.big.Num(), x.big.Denom())))
	case x.n < 0:
		return Int(x.n/(x.d+1) - 1)
	}
	return Int(x.n / (x.d + 1))
}

// Ceil returns the least integer that is at least x, or ∞.
func (x Rat) Ceil() Rat {
	if x.IsInt() || x.IsInf() {
		return x
	}
	return x.Floor().Add(Int(1))
}

// Mod returns x − y·⌊x/y⌋, which has the sign of y. Both must be finite, and y not 0.
func (x Rat) Mod(y Rat) Rat { return x.Sub(y.Mul(x.Div(y).Floor())) }

// Pow returns x to the power n, where x⁰ = 1. For negative n, x must not be 0.
func (x Rat) Pow(n int64) Rat {
	if n < 0 {
		return Int(1).Div(x.Pow(-n))
	}
	if x.IsInf() || int64(x.BitLen()) <= 62/max(n, 1) {
		z := Int(1)
		for ; n > 0; n >>= 1 {
			if n&1 == 1 {
				z = z.Mul(x)
			}
			if n > 1 {
				x = x.Mul(x)
			}
		}
		return z
	}
	a, e := x.view(), big.NewInt(n)
	return lowest(new(big.Int).Exp(a.Num(), e, nil), new(big.Int).Exp(a.Denom(), e, nil))
}

func add64(a, b int64) (int64, bool) {
	c := a + b
	return c, (c > a) == (b > 0) && c != math.MinInt64
}

func mul64(a, b int64) (int64, bool) {
	hi, lo := bits.Mul64(abs(a), abs(b))
	return a * b, hi == 0 && lo <= math.MaxInt64
}

// gcd returns the greatest common divisor of a and a positive b.
func gcd(a, b int64) int64 {
	x, y := abs(a), uint64(b)
	if x == 1 || y == 1 {
		return 1
	}
	for y != 0 {
		x, y = y, x%y
	}
	return int64(x)
}
