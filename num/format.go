package num

import (
	"errors"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// MaxBits is the greatest length of a numerator or denominator that Parse reads and that the
// evaluation of expressions produces. It is about 315,000 decimal digits.
const MaxBits = 1 << 20

// ErrTooLarge reports a number past MaxBits.
var ErrTooLarge = errors.New("the number is too large: the limit is 2^20 bits, about 315,000 digits")

var errSyntax = errors.New("not a number")

// Parse reads an integer, a fraction such as -7/2, a decimal with an optional exponent, or inf.
func Parse(text string) (Rat, error) {
	if text == "inf" {
		return Inf(), nil
	}
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return Int(n), nil
	}
	top, bottom, isFraction := strings.Cut(text, "/")
	x, err := parseDecimal(top)
	if err != nil || !isFraction {
		return x, err
	}
	y, err := parseDecimal(bottom)
	if err != nil {
		return Rat{}, err
	}
	if y.IsZero() {
		return Rat{}, errSyntax
	}
	return x.Div(y), nil
}

func parseDecimal(text string) (Rat, error) {
	const maxDigits = MaxBits * 3 / 10
	mantissa, exponent, hasExponent := strings.Cut(strings.ToLower(text), "e")
	var power int64
	if hasExponent {
		var err error
		if power, err = strconv.ParseInt(exponent, 10, 32); errors.Is(err, strconv.ErrRange) {
			return Rat{}, ErrTooLarge
		} else if err != nil {
			return Rat{}, errSyntax
		}
	}
	if int64(len(mantissa))+int64(abs(power)) > maxDigits {
		return Rat{}, ErrTooLarge
	}
	whole, decimals, _ := strings.Cut(mantissa, ".")
	n, ok := new(big.Int).SetString(whole+decimals, 10)
	if !ok || strings.ContainsAny(decimals, "+-") {
		return Rat{}, errSyntax
	}
	return own(new(big.Rat).SetInt(n)).Mul(Int(10).Pow(power - int64(len(decimals)))), nil
}

// String returns x as an integer, a fraction in lowest terms, or inf.
func (x Rat) String() string {
	switch {
	case x.IsInf():
		return "inf"
	case x.big != nil:
		return x.big.RatString()
	case x.d == 0:
		return strconv.FormatInt(x.n, 10)
	}
	return strconv.FormatInt(x.n, 10) + "/" + strconv.FormatInt(x.d+1, 10)
}

// A Rounding says to which side an inexact result goes.
type Rounding int

// The roundings: toward −∞, toward ∞, and to the nearest.
const (
	Down Rounding = iota
	Up
	Nearest
)

// Decimal returns x with at most the given number of significant digits.
// Very large and very small numbers get an exponent.
func (x Rat) Decimal(digits int, mode Rounding) string {
	if x.IsInf() || x.IsZero() {
		return x.String()
	}
	if x.Sign() < 0 {
		return "-" + x.Neg().Decimal(digits, [...]Rounding{Up, Down, Nearest}[mode])
	}
	// The estimate from bit lengths is at most the exponent of the leading digit.
	a := x.view()
	lead := int64(math.Floor(float64(a.Num().BitLen()-a.Denom().BitLen()-1)*math.Log10(2))) - 1
	scaled := x.Mul(Int(10).Pow(int64(digits) - 1 - lead))
	for limit := Int(10).Pow(int64(digits)); scaled.Cmp(limit) >= 0; lead++ {
		scaled = scaled.Div(Int(10))
	}
	switch mode {
	case Down:
		scaled = scaled.Floor()
	case Up:
		scaled = scaled.Ceil()
	case Nearest:
		scaled = scaled.Add(Frac(1, 2)).Floor()
	}
	text := scaled.String()
	lead += int64(len(text) - digits)
	return placePoint(strings.TrimRight(text, "0"), int(lead))
}

// placePoint writes the number whose digits are given and whose first digit counts 10^lead.
func placePoint(digits string, lead int) string {
	switch {
	case lead < -6 || lead > 17:
		return placePoint(digits, 0) + "e" + strconv.Itoa(lead)
	case lead < 0:
		return "0." + strings.Repeat("0", -lead-1) + digits
	case len(digits) <= lead+1:
		return digits + strings.Repeat("0", lead+1-len(digits))
	}
	return digits[:lead+1] + "." + digits[lead+1:]
}
