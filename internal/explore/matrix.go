package explore

import (
	"math/big"

	"github.com/pgcl/pgcl/num"
)

// A matrix is square, and encloses numbers in [0, ∞].
type matrix [][]num.Interval

func newMatrix(size int) matrix {
	m := make(matrix, size)
	for i := range m {
		m[i] = make([]num.Interval, size)
	}
	return m
}

// firstRowOfPower encloses the first row of m^n, for a natural number n.
func (m matrix) firstRowOfPower(n num.Rat) []num.Interval {
	// Each squaring doubles the relative error.
	exponent, bits := n.Big().Num(), uint(n.BitLen()+96)
	lo := rounder{bits, big.ToZero}.firstRowOfPower(m, exponent, func(x num.Interval) num.Rat { return x.Lo })
	hi := rounder{bits, big.AwayFromZero}.firstRowOfPower(m, exponent, func(x num.Interval) num.Rat { return x.Hi })
	row := make([]num.Interval, len(m))
	for i := range row {
		row[i] = num.Interval{Lo: rational(lo[i]), Hi: rational(hi[i])}
	}
	return row
}

// A rounder computes with floats that all err to one side.
type rounder struct {
	bits uint
	mode big.RoundingMode
}

// leastExponent is where floats are flushed, which keeps them short as rationals.
const leastExponent = -4000

func (r rounder) zero() *big.Float { return new(big.Float).SetPrec(r.bits).SetMode(r.mode) }

func (r rounder) round(x num.Rat) *big.Float {
	if x.IsInf() {
		return r.zero().SetInf(false)
	}
	return r.zero().SetRat(x.Big())
}

func (r rounder) firstRowOfPower(m matrix, n *big.Int, end func(num.Interval) num.Rat) []*big.Float {
	power, row := make([][]*big.Float, len(m)), make([]*big.Float, len(m))
	for i := range m {
		for _, x := range m[i] {
			power[i] = append(power[i], r.round(end(x)))
		}
		row[i] = r.zero()
	}
	row[0].SetInt64(1)
	for bit := range n.BitLen() {
		if n.Bit(bit) == 1 {
			row = r.times(row, power)
		}
		square := make([][]*big.Float, len(m))
		for i := range square {
			square[i] = r.times(power[i], power)
		}
		power = square
	}
	return row
}

func (r rounder) times(row []*big.Float, m [][]*big.Float) []*big.Float {
	product, summand := make([]*big.Float, len(row)), r.zero()
	for j := range product {
		sum := r.zero()
		for k, x := range row {
			if x.Sign() != 0 && m[k][j].Sign() != 0 {
				sum.Add(sum, summand.Mul(x, m[k][j]))
			}
		}
		if tiny := sum.MantExp(nil) < leastExponent; tiny && r.mode == big.ToZero {
			sum.SetInt64(0)
		} else if tiny {
			sum.SetInt64(1).SetMantExp(sum, leastExponent)
		}
		product[j] = sum
	}
	return product
}

func rational(x *big.Float) num.Rat {
	if x.IsInf() {
		return num.Inf()
	}
	exact, _ := x.Rat(nil)
	return num.FromBig(exact)
}
