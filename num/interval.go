package num

// An Interval encloses a real number or ∞: the number lies in [Lo, Hi].
type Interval struct{ Lo, Hi Rat }

// Exactly returns the interval that holds only x.
func Exactly(x Rat) Interval { return Interval{x, x} }

// IsExact reports whether the interval holds one number.
func (a Interval) IsExact() bool { return a.Lo.Equal(a.Hi) }

// Contains reports whether x lies in the interval.
func (a Interval) Contains(x Rat) bool { return a.Lo.Cmp(x) <= 0 && x.Cmp(a.Hi) <= 0 }

// Overlaps reports whether a and b have a number in common.
func (a Interval) Overlaps(b Interval) bool { return a.Lo.Cmp(b.Hi) <= 0 && b.Lo.Cmp(a.Hi) <= 0 }

// Intersect combines two enclosures of the same number.
func (a Interval) Intersect(b Interval) Interval { return Interval{Max(a.Lo, b.Lo), Min(a.Hi, b.Hi)} }

// Within reports whether the interval's width is at most the given fraction of its lower end.
func (a Interval) Within(width float64) bool {
	return a.IsExact() || !a.Hi.IsInf() && a.Hi.Sub(a.Lo).Cmp(a.Lo.Abs().Mul(FromFloat(width))) <= 0
}

// Add encloses a + b.
func (a Interval) Add(b Interval) Interval {
	if a.IsExact() && b.IsExact() {
		return Exactly(a.Lo.Add(b.Lo))
	}
	return Interval{a.Lo.Add(b.Lo), a.Hi.Add(b.Hi)}
}

// Neg encloses −a, for finite a.
func (a Interval) Neg() Interval { return Interval{a.Hi.Neg(), a.Lo.Neg()} }

// Mul encloses a · b. A factor that meets ∞ must not reach below 0.
func (a Interval) Mul(b Interval) Interval {
	if a.IsExact() && b.IsExact() {
		return Exactly(a.Lo.Mul(b.Lo))
	}
	p, q, r, s := a.Lo.Mul(b.Lo), a.Lo.Mul(b.Hi), a.Hi.Mul(b.Lo), a.Hi.Mul(b.Hi)
	return Interval{Min(Min(p, q), Min(r, s)), Max(Max(p, q), Max(r, s))}
}

// Inv encloses 1/a, where a does not contain 0.
func (a Interval) Inv() Interval { return Interval{Int(1).Div(a.Hi), Int(1).Div(a.Lo)} }

// String returns the one number that a holds, or its ends as decimals rounded outward.
func (a Interval) String() string {
	if a.IsExact() {
		return a.Lo.String()
	}
	return "[" + a.Lo.Decimal(12, Down) + ", " + a.Hi.Decimal(12, Up) + "]"
}
