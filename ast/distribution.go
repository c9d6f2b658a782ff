package ast

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/pgcl/pgcl/num"
)

// ErrTooManyOutcomes reports a distribution that is too wide to list.
var ErrTooManyOutcomes = errors.New("too many outcomes")

// The widest distributions that Outcomes lists. A binomial's probabilities grow with its trials.
const (
	maxOutcomes     = 1 << 20
	maxBinomialBits = 1 << 27
)

// An Outcome is a value that a draw gives with the positive probability P.
type Outcome struct{ Value, P num.Rat }

// Arguments returns the values of the arguments of d, after checking that they define a distribution.
func (ev Evaluator) Arguments(d *Sample, s State) ([]num.Rat, error) {
	args := make([]num.Rat, len(d.Args))
	var total num.Rat
	for i, e := range d.Args {
		var err error
		switch {
		case d.Dist == Weighted && i%2 == 0:
			continue
		case d.Dist == Uniform || d.Dist == Binomial && i == 0:
			args[i], err = ev.Value(e, s)
			if err == nil && !args[i].IsInt() {
				err = Errorf(Start(e), "`%s` needs a whole number here, not %s", d.Dist, brief(args[i]))
			} else if err == nil && d.Dist == Binomial && args[i].Sign() < 0 {
				err = Errorf(Start(e), "the number of trials is %s, which is negative", brief(args[i]))
			}
		default:
			args[i], err = ev.Probability(e, s)
		}
		// A value of weight 0 is never drawn, so it need not be defined.
		if err == nil && d.Dist == Weighted && !args[i].IsZero() {
			total = total.Add(args[i])
			args[i-1], err = ev.Value(d.Args[i-1], s)
		}
		if err != nil {
			return nil, err
		}
	}
	switch {
	case d.Dist == Weighted && !total.Equal(num.Int(1)):
		return nil, Errorf(Start(d.Args[0]), "the weights sum to %s, not to 1", brief(total))
	case d.Dist == Uniform && args[0].Cmp(args[1]) > 0:
		return nil, Errorf(Start(d.Args[0]), "there is no integer from %s to %s to draw", brief(args[0]), brief(args[1]))
	case d.Dist == Uniform:
		return args, cmp.Or(d.Var.Check(d.Pos, args[0]), d.Var.Check(d.Pos, args[1]))
	}
	return args, nil
}

// Outcomes lists the distinct values that d can draw in s. The distribution must not be Geometric,
// which has infinitely many. For a very wide one, the error wraps ErrTooManyOutcomes.
func (ev Evaluator) Outcomes(d *Sample, s State) ([]Outcome, error) {
	args, err := ev.Arguments(d, s)
	if err != nil {
		return nil, err
	}
	one := num.Int(1)
	var list []Outcome
	switch d.Dist {
	case Weighted:
		list = weighted(args)
	case Bernoulli:
		list = binomial(1, args[0])
	case Uniform:
		count := args[1].Sub(args[0]).Add(one)
		n, ok := count.Int64()
		if !ok || n > maxOutcomes || n*int64(args[1].BitLen()) > maxBinomialBits {
			return nil, tooWide(d, count)
		}
		for i := range n {
			list = append(list, Outcome{args[0].Add(num.Int(i)), num.Frac(1, n)})
		}
	case Binomial:
		if p := args[1]; p.IsInt() {
			list = []Outcome{{p.Mul(args[0]), one}}
			break
		}
		n, ok := args[0].Int64()
		if !ok || n > maxOutcomes || n*n > maxBinomialBits/int64(args[1].BitLen()) {
			return nil, tooWide(d, args[0].Add(one))
		}
		list = binomial(n, args[1])
	}
	for _, o := range list {
		if err := d.Var.Check(d.Pos, o.Value); err != nil {
			return nil, err
		}
	}
	return list, nil
}

func tooWide(d *Sample, count num.Rat) error {
	return &Error{Pos: d.Pos, Cause: fmt.Sprintf("this draw has %s outcomes, too many to list", brief(count)), Err: ErrTooManyOutcomes}
}

func weighted(args []num.Rat) []Outcome {
	var list []Outcome
	index := map[string]int{}
	for i := 0; i < len(args); i += 2 {
		key := string(args[i].AppendKey(nil))
		if at, ok := index[key]; ok {
			list[at].P = list[at].P.Add(args[i+1])
		} else if !args[i+1].IsZero() {
			index[key] = len(list)
			list = append(list, Outcome{args[i], args[i+1]})
		}
	}
	return list
}

func binomial(n int64, p num.Rat) []Outcome {
	q := num.Int(1).Sub(p)
	if p.IsZero() || q.IsZero() {
		return []Outcome{{p.Mul(num.Int(n)), num.Int(1)}}
	}
	list := []Outcome{{num.Rat{}, q.Pow(n)}}
	for k := range n {
		list = append(list, Outcome{num.Int(k + 1), list[k].P.Mul(p.Div(q).Mul(num.Frac(n-k, k+1)))})
	}
	return list
}
