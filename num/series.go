package num

import (
	"math"
	"math/big"
	"sync"

	"github.com/ALTree/bigfloat"
)

// bigfloat takes some hundred microseconds for one value. So it is asked only at the multiples of
// 1/gridSteps, once for each, and a short series covers the rest of the way.
const gridSteps = 64

// A grid remembers the values of a function of bigfloat's.
type grid struct {
	f      func(*big.Float) *big.Float
	values map[int]*big.Float
}

var (
	expGrid, logGrid = grid{f: bigfloat.Exp}, grid{f: bigfloat.Log}
	// gridLock also guards bigfloat's cache of π.
	gridLock sync.Mutex
)

func float(x float64) *big.Float { return new(big.Float).SetPrec(workingBits).SetFloat64(x) }

// near returns the point of the grid that is nearest to x, and the value there, for reading only.
func (g *grid) near(x *big.Float) (point, value *big.Float) {
	estimate, _ := x.Float64()
	i := int(math.Round(estimate * gridSteps))
	point = float(float64(i) / gridSteps)
	gridLock.Lock()
	defer gridLock.Unlock()
	if g.values == nil {
		g.values = map[int]*big.Float{}
	}
	if g.values[i] == nil {
		g.values[i] = g.f(point)
	}
	return point, g.values[i]
}

func logOfTwo() *big.Float {
	_, value := logGrid.near(float(2))
	return value
}

// floatExp returns e^x with a relative error below 2^-170, for |x| < 2^20.
func floatExp(x *big.Float) *big.Float {
	estimate, _ := x.Float64()
	doublings := math.Round(estimate / math.Ln2)
	rest := float(doublings)
	rest.Sub(x, rest.Mul(rest, logOfTwo()))
	point, value := expGrid.near(rest)
	rest.Sub(rest, point)
	// Now |rest| ≤ 1/128, so the first term that Taylor's series leaves out is below 2^-126 / 18!.
	sum, one, divisor := float(1), float(1), new(big.Float)
	for n := int64(17); n > 0; n-- {
		sum.Mul(sum, rest).Quo(sum, divisor.SetInt64(n)).Add(sum, one)
	}
	return sum.SetMantExp(sum.Mul(sum, value), int(doublings))
}

// floatLog returns the logarithm of a positive x with a relative error below 2^-170.
func floatLog(x *big.Float) *big.Float {
	// With a mantissa from 3/4 to 3/2, the three summands do not cancel, also close to x = 1.
	mantissa := float(0)
	doublings := x.MantExp(mantissa)
	if mantissa.Cmp(big.NewFloat(0.75)) < 0 {
		mantissa.SetMantExp(mantissa, 1)
		doublings--
	}
	point, value := logGrid.near(mantissa)
	// log(m/p) = 2 (t + t³/3 + t⁵/5 + ...) for t = (m − p)/(m + p), and here t² < 2^-15.
	t := float(0).Sub(mantissa, point)
	t.Quo(t, mantissa.Add(mantissa, point))
	sum, square, term, two, divisor := float(0), float(0).Mul(t, t), float(0), float(2), new(big.Float)
	for n := int64(23); n > 0; n -= 2 {
		sum.Mul(sum, square).Add(sum, term.Quo(two, divisor.SetInt64(n)))
	}
	return sum.Mul(sum, t).Add(sum, value).Add(sum, term.Mul(divisor.SetInt64(int64(doublings)), logOfTwo()))
}
