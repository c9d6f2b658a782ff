package opsem

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pgcl/pgcl/num"
)

func always(a Action) Scheduler { return func(Config) Action { return a } }

func TestRunsHaveTheRightMean(t *testing.T) {
	const runs = 4000
	for _, c := range []struct {
		program, post  string
		mean, variance float64
	}{
		{"{ x := 1 } [1/3] { skip }", "x", 1. / 3, 2. / 9},
		{"{ x := 1 } [2^100 / (3 * 2^100 + 1)] { skip }", "x", 1. / 3, 2. / 9},
		{"x := 0 : 1/2 + 1 : 1/3 + 2 : 1/6", "[x = 1]", 1. / 3, 2. / 9},
		{"x := unif(1, 6)", "x", 3.5, 35. / 12},
		{"x := unif(1, 10^30)", "x / 10^30", 0.5, 1. / 12},
		{"x := binomial(10, 1/5)", "x", 2, 1.6},
		{"x := geometric(1/4)", "x", 3, 12},
		{running, "y", 2, 2},
	} {
		m, s := load(c.program, c.post)
		random, sum := rand.New(rand.NewPCG(1, 2)), 0.0
		for range runs {
			for move, err := range m.Run(s, always(R), random) {
				if err != nil {
					t.Fatal(err)
				}
				sum += move.Reward.Lo.Float64()
			}
		}
		if got := sum / runs; math.Abs(got-c.mean) > 4*math.Sqrt(c.variance/runs) {
			t.Errorf("%s: the mean is %v, want %v", c.program, got, c.mean)
		}
	}
}

func TestWideDrawsAreTransitionsOfStep(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, program := range []string{"x := unif(2, 5)", "x := binomial(5, 1/3)", "x := binomial(3, 1)", "x := binomial(3, 0)"} {
		m, s := load(program, "x")
		transitions, _ := Step(m.Start(s))
		want := map[string]num.Rat{}
		for _, transition := range transitions {
			want[transition.To.String()] = transition.P
		}
		for range 50 {
			got, err := m.Start(s).sample(nil, random)
			if p, ok := want[got.To.String()]; err != nil || !ok || !p.Equal(got.P) {
				t.Fatalf("%s: drew %v with %v, %v, but Step has %v", program, got.To, got.P, err, want)
			}
		}
	}
}

func TestAnErrorEndsARun(t *testing.T) {
	m, s := load("skip; x := 1 / x; skip", "x")
	var errs []error
	for _, err := range m.Run(s, nil, nil) {
		errs = append(errs, err)
	}
	if len(errs) != 2 || errs[0] != nil || errs[1] == nil {
		t.Errorf("got %v, want one move and then an error", errs)
	}
}
