package ast_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/progen"
	"github.com/pgcl/pgcl/num"
)

func outcomes(program string) ([]ast.Outcome, error) {
	p := progen.Parse(program, "0").Program
	return ast.Evaluator{}.Outcomes(p.Body.(*ast.Sample), p.NewState())
}

func TestOutcomes(t *testing.T) {
	for program, want := range map[string]string{
		"x := unif(2, 4)":                  "[{2 1/3} {3 1/3} {4 1/3}]",
		"x := unif_d(5, 5)":                "[{5 1}]",
		"int x := unif(-1, 0)":             "[{-1 1/2} {0 1/2}]",
		"x := bernoulli(1/3)":              "[{0 2/3} {1 1/3}]",
		"x := bernoulli(1)":                "[{1 1}]",
		"x := binomial(3, 1/3)":            "[{0 8/27} {1 4/9} {2 2/9} {3 1/27}]",
		"x := binomial(0, 1/3)":            "[{0 1}]",
		"x := binomial(10^12, 1)":          "[{1000000000000 1}]",
		"x := 1 : 1/4 + 2 : 1/2 + 1 : 1/4": "[{1 1/2} {2 1/2}]",
		"x := (1 : 1/4) + (2 : 3/4)":       "[{1 1/4} {2 3/4}]",
		"x := 1 / y : y + 5 : 1":           "[{5 1}]",
		"int x := (0 - 1) : 1":             "[{-1 1}]",
	} {
		if got, err := outcomes(program); err != nil || fmt.Sprint(got) != want {
			t.Errorf("%s: got %v, %v; want %s", program, got, err, want)
		}
	}
}

func TestBinomialMoments(t *testing.T) {
	list, err := outcomes("x := binomial(200, 0.3)")
	var moments [3]num.Rat
	for _, o := range list {
		for k := range moments {
			moments[k] = moments[k].Add(o.P.Mul(o.Value.Pow(int64(k))))
		}
	}
	// The mean is np = 60 and the variance np(1 − p) = 42.
	if got := fmt.Sprint(moments); err != nil || got != "[1 60 3642]" {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestFaultyDraws(t *testing.T) {
	for program, want := range map[string]string{
		"x := unif(3, 2)":           "there is no integer from 3 to 2",
		"x := unif(1/2, 2)":         "needs a whole number here, not 1/2",
		"x := unif(0, inf)":         "needs a whole number here, not inf",
		"nat x := unif(-1, 1)":      "cannot hold -1",
		"bool x := binomial(2, .5)": "cannot hold 2",
		"x := binomial(-1, 1/2)":    "the number of trials is -1",
		"x := bernoulli(3/2)":       "the probability is 3/2",
		"x := 1 : 1/2 + 2 : 1/3":    "the weights sum to 5/6",
		"x := 1 : 2 + 2 : -1":       "the probability is 2",
		"x := unif(1, 10^12)":       "too many to list",
		"x := binomial(10^6, 1/3)":  "too many to list",
	} {
		_, err := outcomes(program)
		if err == nil || !strings.Contains(err.Error(), want) || errors.Is(err, ast.ErrTooManyOutcomes) != strings.Contains(want, "many") {
			t.Errorf("%s: got %v, want %q", program, err, want)
		}
	}
}
