// Package num provides exact rationals extended with ∞, and enclosures of real numbers.
//
// Arithmetic follows measure theory: a + ∞ = ∞ and 0 · ∞ = 0. There is no −∞.
// An operation without a result, such as 1/0 or 1 − ∞, panics; callers check their operands first.
package num

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/big"
	"math/bits"
)

// A Rat is a rational number or ∞. Values are immutable, and the zero value is 0.
// Compare them with Cmp or Equal, not with ==.
type Rat struct {
	// With big == nil the value is n/(d+1) in lowest terms, and |n| and d+1 are at most MaxInt64.
	// Every value that fits this form has it.
	n, d int64
	big  *big.Rat
}

// infinite marks ∞ by its address.
var infinite = new(big.Rat)

// Inf returns ∞.
func Inf() Rat { return Rat{big: infinite} }

// Int returns the integer n.
func Int(n int64) Rat {
	if n == math.MinInt64 {
		return Rat{big: new(big.Rat).SetInt64(n)}
	}
	return Rat{n: n}
}

// Frac returns n/d.
func Frac(n, d int64) Rat { return Int(n).Div(Int(d)) }

// FromBig returns the value of x.
func FromBig(x *big.Rat) Rat { return own(new(big.Rat).Set(x)) }

// FromFloat returns the exact value of f, which is neither NaN nor −∞.
func FromFloat(f float64) Rat {
	if math.IsInf(f, 1) {
		return Inf()
	}
	return own(new(big.Rat).SetFloat64(f))
}

// own wraps x, which nobody may change afterwards.
func own(x *big.Rat) Rat {
	if x.Num().BitLen() < 64 && x.Denom().BitLen() < 64 {
		return Rat{n: x.Num().Int64(), d: x.Denom().Int64() - 1}
	}
	return Rat{big: x}
}

// lowest wraps n/d, which is in lowest terms with d > 0, without the cost of another gcd.
func lowest(n, d *big.Int) Rat {
	x := new(big.Rat).SetInt64(1)
	x.Num().Set(n)
	x.Denom().Set(d)
	return own(x)
}

// view returns x in the big form, for reading only.
func (x Rat) view() *big.Rat {
	switch x.big {
	case infinite:
		panic("num: operation is not defined on ∞")
	case nil:
		z := new(big.Rat).SetInt64(x.n)
		z.Denom().SetInt64(x.d + 1)
		return z
	}
	return x.big
}

// Big returns a copy of x, which must be finite.
func (x Rat) Big() *big.Rat { return new(big.Rat).Set(x.view()) }

// Int64 returns x if it is an integer of small magnitude.
func (x Rat) Int64() (n int64, ok bool) { return x.n, x.big == nil && x.d == 0 }

// Float64 returns the float nearest to x.
func (x Rat) Float64() float64 {
	const exact = 1 << 53
	switch {
	case x.IsInf():
		return math.Inf(1)
	case x.big == nil && abs(x.n) <= exact && x.d < exact:
		return float64(x.n) / float64(x.d+1)
	}
	f, _ := x.view().Float64()
	return f
}

// IsInf reports whether x is ∞.
func (x Rat) IsInf() bool { return x.big == infinite }

// IsZero reports whether x is 0.
func (x Rat) IsZero() bool { return x.big == nil && x.n == 0 }

// IsInt reports whether x is an integer.
func (x Rat) IsInt() bool {
	if x.big == nil {
		return x.d == 0
	}
	return !x.IsInf() && x.big.IsInt()
}

// Sign returns -1, 0 or 1.
func (x Rat) Sign() int {
	switch x.big {
	case nil:
		return cmp.Compare(x.n, 0)
	case infinite:
		return 1
	}
	return x.big.Sign()
}

// BitLen returns the length in bits of the longer of x's numerator and denominator.
func (x Rat) BitLen() int {
	if x.big == nil {
		return bits.Len64(abs(x.n) | uint64(x.d+1))
	}
	return max(x.big.Num().BitLen(), x.big.Denom().BitLen())
}

// Denom returns the denominator of x, which must be finite.
func (x Rat) Denom() Rat {
	if x.big == nil {
		return Rat{n: x.d + 1}
	}
	return own(new(big.Rat).SetInt(x.view().Denom()))
}

// Cmp returns -1, 0 or 1 as x is less than, equal to or greater than y.
func (x Rat) Cmp(y Rat) int {
	switch {
	case x.big == nil && y.big == nil:
		if x.d == y.d || x.Sign() != y.Sign() {
			return cmp.Compare(x.n, y.n)
		}
		xHi, xLo := bits.Mul64(abs(x.n), uint64(y.d+1))
		yHi, yLo := bits.Mul64(abs(y.n), uint64(x.d+1))
		return x.Sign() * cmp.Or(cmp.Compare(xHi, yHi), cmp.Compare(xLo, yLo))
	case x.big == y.big:
		return 0
	case x.IsInf():
		return 1
	case y.IsInf():
		return -1
	}
	return x.view().Cmp(y.view())
}

// Equal reports whether x and y are the same number.
func (x Rat) Equal(y Rat) bool {
	if x.big == nil || y.big == nil || x.IsInf() || y.IsInf() {
		return x == y
	}
	return x.big.Num().Cmp(y.big.Num()) == 0 && x.big.Denom().Cmp(y.big.Denom()) == 0
}

// Min returns the smaller of x and y.
func Min(x, y Rat) Rat {
	if x.Cmp(y) <= 0 {
		return x
	}
	return y
}

// Max returns the larger of x and y.
func Max(x, y Rat) Rat {
	if x.Cmp(y) >= 0 {
		return x
	}
	return y
}

// AppendKey appends bytes that identify x, for use in a map key. No key is a prefix of another.
// The bytes are not meant to be stored.
func (x Rat) AppendKey(key []byte) []byte {
	switch x.big {
	case nil:
		return binary.AppendVarint(binary.AppendVarint(key, x.d), x.n)
	case infinite:
		return binary.AppendVarint(key, -1)
	}
	key = binary.AppendVarint(key, int64(-3+x.Sign()))
	for _, part := range []*big.Int{x.big.Num(), x.big.Denom()} {
		key = binary.AppendUvarint(key, uint64(len(part.Bits())))
		for _, word := range part.Bits() {
			key = binary.LittleEndian.AppendUint64(key, uint64(word))
		}
	}
	return key
}

func abs(n int64) uint64 {
	if n < 0 {
		return uint64(-n)
	}
	return uint64(n)
}
