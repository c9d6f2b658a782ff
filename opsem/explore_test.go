package opsem

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/progen"
	"github.com/pgcl/pgcl/mdp"
	"github.com/pgcl/pgcl/num"
)

const running = "while (x = 0) { { reward(1) } [] { { skip } [1/2] { x := 1 } }; y := y + 1 }"

func upTo(m *Model, name string, most int64) ast.Window {
	return ast.Window{{Var: m.Program.Lookup(name), Interval: num.Interval{Hi: num.Int(most)}}}
}

func TestEqualProgramsAreOneConfiguration(t *testing.T) {
	for program, want := range map[string]int{
		"{ skip } [] { skip }":                                  4, // the choice, skip, ⇓ and ⊥
		"{ skip; x := 1 } [] { reward(1); x := 1 }":             6,
		"{ { skip; x := 1 } [] { reward(1) }; skip }":           9, // only the tails of equal states meet
		"{ while (true) { skip } } [] { while (true) {skip} }":  3,
		"{ loop(2) { skip } } [] { loop(3) { skip } }":          7, // their last rounds are the same
		"if (x = 0) { skip; skip } else { abort }; skip; skip;": 7,
	} {
		m, s := load(program, "x")
		f, err := m.Explore(t.Context(), 0, s)
		if err != nil || f.Open != 0 || len(f.Explored()) != want {
			t.Errorf("%s: got %v, %v, want %d configurations", program, f.Explored(), err, want)
		}
	}
}

// In the running example, R ends after 5k + 1 steps with probability 2⁻ᵏ and y = k, and each L takes 4 steps.
func TestHorizonCountsStepsAsThePaperDoes(t *testing.T) {
	m, s := load(running, "y")
	for _, c := range []struct {
		o     mdp.Objective
		steps int
		want  string
	}{
		{mdp.Min, 5, "0"}, {mdp.Min, 6, "1/2"}, {mdp.Min, 20, "11/8"},
		{mdp.Max, 1, "0"}, {mdp.Max, 2, "1"}, {mdp.Max, 20, "11/2"},
	} {
		if got, err := m.Horizon(t.Context(), c.o, s, c.steps, mdp.Options{}); err != nil || got.String() != c.want {
			t.Errorf("%+v: got %v, %v", c, got, err)
		}
	}
}

// overPaths is the optimal reward after some steps, by recursion on Step alone.
func overPaths(c Config, o mdp.Objective, steps int) num.Rat {
	reward, _ := c.Reward()
	if steps == 0 {
		return reward.Lo
	}
	transitions, _ := Step(c)
	sums := map[Action]num.Rat{}
	for _, t := range transitions {
		sums[t.Action] = sums[t.Action].Add(t.P.Mul(overPaths(t.To, o, steps-1)))
	}
	if o == mdp.Max {
		return reward.Lo.Add(sums[N]).Add(num.Max(sums[L], sums[R]))
	}
	return reward.Lo.Add(sums[N]).Add(num.Min(sums[L], sums[R]))
}

func TestMergingConfigurationsKeepsTheSumOverPaths(t *testing.T) {
	g := progen.New(1, progen.Everything)
	for i := range 300 {
		c, s, o, steps := g.Case(), g.State(), mdp.Objective(i%2), i%15
		m := &Model{Program: c.Program, Post: c.Post}
		got, err := m.Horizon(t.Context(), o, s, steps, mdp.Options{})
		if want := overPaths(m.Start(s), o, steps); err != nil || !got.IsExact() || !got.Lo.Equal(want) {
			t.Fatalf("%v\nfrom %v, %d steps: got %v, %v, want %v", c, s, steps, got, err, want)
		}
	}
}

func TestExpected(t *testing.T) {
	for _, c := range []struct{ program, post, min, max string }{
		{"{ x := 1 } [1/3] { x := 4 }; reward(x)", "x", "6", "6"},
		{"reward(3); abort", "100", "3", "3"},
		{"while (x = 0) { { skip } [] { reward(5); x := 1 } }", "1", "0", "6"},
		{"{ while (true) { reward(1/1000) } } [] { skip }", "2", "2", "inf"},
		{"{ reward(inf) } [0] { skip }", "1", "1", "1"},
		{"reward(1); x := unif(1, 4); observe(x > 2)", "x", "11/4", "11/4"},
		{"loop(3) { loop(2) { { x := x + 1 } [] { x := x + 2 } } }", "x", "6", "12"},
		{"x := binomial(4, 1/2)", "x * x", "5", "5"},
		{"reward(1); x := geometric(0)", "5", "1", "1"},
	} {
		m, s := load(c.program, c.post)
		for o, want := range map[mdp.Objective]string{mdp.Min: c.min, mdp.Max: c.max} {
			if got, err := m.Expected(t.Context(), o, s, mdp.Options{}); err != nil || got.String() != want {
				t.Errorf("%s, objective %d: got %v, %v, want %s", c.program, o, got, err, want)
			}
		}
	}
}

func TestReach(t *testing.T) {
	for _, c := range []struct{ program, goal, want string }{
		{"x := 1; x := 2; reward(9)", "x = 1", "1"},
		{"x := 1 / x", "x = 0", "1"},
		{"{ x := 1; abort } [1/3] { x := 2 }", "x = 1", "1/3"},
		{"observe(false); x := 1", "x = 1", "0"},
		// A geometric draw stores only its result, not the counts on the way.
		{"x := geometric(1/2)", "x = 1", "1/4"},
	} {
		m, s := load(c.program, c.goal)
		m.Reach = m.Post
		want, _ := num.Parse(c.want)
		got, err := m.Expected(t.Context(), mdp.Max, s, mdp.Options{MaxStates: 200})
		if err != nil || !got.Contains(want) || !got.Within(1e-8) {
			t.Errorf("%s: got %v, %v, want %s", c.program, got, err, c.want)
		}
	}
}

func TestWindowCutsOnlyLoopsThatWouldGoOn(t *testing.T) {
	m, s := load(running, "y")
	m.Window = upTo(m, "y", 0)
	// One round may start. R then ends with y = 1 half the time, although y = 1 is outside the window.
	got, err := m.Expected(t.Context(), mdp.Min, s, mdp.Options{})
	if err != nil || !got.Lo.Equal(num.Frac(1, 2)) || !got.Hi.IsInf() {
		t.Errorf("got %v, %v, want [1/2, inf]", got, err)
	}
	m.Reach = progen.Parse(running, "x = 1").Post
	if got, err = m.Horizon(t.Context(), mdp.Max, s, 50, mdp.Options{}); err != nil || !got.Lo.Equal(num.Frac(1, 2)) || !got.Hi.Equal(one) {
		t.Errorf("reach: got %v, %v, want [1/2, 1]", got, err)
	}
}

func TestLimitsLeaveConfigurationsOpen(t *testing.T) {
	for program, limit := range map[string]error{
		"reward(1); x := unif(1, 10^12)":                 ast.ErrTooManyOutcomes,
		"reward(1); x := unif(1, 10^6)":                  ast.ErrTooManyOutcomes,
		"reward(1); x := binomial(10^9, 1/2)":            ast.ErrTooManyOutcomes,
		"reward(1); x := 2; while (true) { x := x * x }": num.ErrTooLarge,
		"reward(1); loop(10^12) { x := x + 1 }":          nil,
	} {
		m, s := load(program, "x")
		f, err := m.Explore(t.Context(), 500, s)
		if err != nil || f.Open != 1 || !errors.Is(f.Limit, limit) {
			t.Errorf("%s: got %d open, the limit %v and the error %v", program, f.Open, f.Limit, err)
		}
		if got, err := m.Expected(t.Context(), mdp.Min, s, mdp.Options{MaxStates: 500}); err != nil || !got.Lo.Equal(one) || !got.Hi.IsInf() {
			t.Errorf("%s: got %v, %v, want [1, inf]", program, got, err)
		}
	}
}

func TestLargeStatesUseUpTheBudgetSooner(t *testing.T) {
	m, s := load("x := 2^100000; while (true) { x := x + 1 }", "x")
	if f, err := m.Explore(t.Context(), 10_000, s); err != nil || f.Open == 0 || len(f.Explored()) > 1000 {
		t.Errorf("explored %d configurations, with the error %v", len(f.Explored()), err)
	}
}

func TestAnEndedContextLeavesTheStartOpen(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	m, s := load(running, "y")
	if f, err := m.Explore(ctx, 0, s); err != nil || f.Open != 1 || len(f.Explored()) != 1 {
		t.Errorf("got %v, %v", f, err)
	}
}

func TestLongProgramsAreNumberedInLinearSpace(t *testing.T) {
	const length = 5000
	m, s := load("while (y < 3) {"+strings.Repeat("x := x + 1;", length)+"y := y + 1 }", "x")
	e := m.newExplorer(0)
	part, err := mdp.MDP[*Config](e.bounded).Explore(t.Context(), 0, e.intern(m.Start(s)))
	if err != nil || len(part.Explored()) != 3*(length+2)+3 {
		t.Fatalf("got %d configurations, %v", len(part.Explored()), err)
	}
	if size := len(e.codes.cells) + len(e.codes.lists); size > 5*length {
		t.Errorf("the numbering has %d entries", size)
	}
}

func BenchmarkExplore(b *testing.B) {
	m, s := load(running, "y")
	for b.Loop() {
		if _, err := m.Explore(b.Context(), 50_000, s); err != nil {
			b.Fatal(err)
		}
	}
}
