package num

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ALTree/bigfloat"
)

func TestSeriesAgreeWithBigfloatEverywhere(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		x := Frac(1+r.Int64N(100_000), 1+r.Int64N(1<<r.IntN(24)))
		precise := func(f func(*big.Float) *big.Float, x Rat) Rat {
			z, _ := f(new(big.Float).SetPrec(300).SetRat(x.Big())).Rat(nil)
			return FromBig(z)
		}
		if got := Log(Exactly(x)); !x.Equal(Int(1)) && (!got.Contains(precise(bigfloat.Log, x)) || !got.Within(1e-30)) {
			t.Fatalf("Log(%v) = %v", x, got)
		}
		x = x.Mod(Int(200)).Sub(Int(100))
		if got, err := Exp(Exactly(x)); err != nil || !got.Contains(precise(bigfloat.Exp, x)) || !got.Within(1e-30) {
			t.Fatalf("Exp(%v) = %v, %v", x, got, err)
		}
	}
}

func BenchmarkElementary(b *testing.B) {
	for name, f := range map[string]func(x Interval){
		"log":  func(x Interval) { Log(x) },
		"exp":  func(x Interval) { _, _ = Exp(x) },
		"sqrt": func(x Interval) { _, _ = Power(x, Exactly(Frac(1, 2))) },
	} {
		b.Run(name, func(b *testing.B) {
			for n := int64(0); b.Loop(); n++ {
				f(Exactly(Frac(1+n%1000, 7)))
			}
		})
	}
}
