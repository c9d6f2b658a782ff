package opsem

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/progen"
)

func load(program, post string) (*Model, ast.State) {
	c := progen.Parse(program, post)
	return &Model{Program: c.Program, Post: c.Post}, c.Program.NewState()
}

func describe(transitions []Transition) string {
	var parts []string
	for _, t := range transitions {
		parts = append(parts, fmt.Sprint(t.Rule, " ", t.Action, " ", t.P, " ", t.To))
	}
	return strings.Join(parts, " | ")
}

func TestRules(t *testing.T) {
	for program, want := range map[string]string{
		"skip":                             "skip N 1 (⇓, x = 0)",
		"x := x + 2":                       "assign N 1 (⇓, x = 2)",
		"reward(5)":                        "reward N 1 (⇓, x = 0)",
		"x := 1; skip":                     "assign N 1 (skip, x = 1)",
		"{ { x := 1; abort }; skip }":      "assign N 1 (abort; …, x = 1)",
		"{ skip } [1/3] { abort }":         "flip-left N 1/3 (skip, x = 0) | flip-right N 2/3 (abort, x = 0)",
		"{ skip } [x] { abort }":           "flip-right N 1 (abort, x = 0)",
		"{ skip } [1] { abort }":           "flip-left N 1 (skip, x = 0)",
		"{ x := 1 } [1/3] { x := 1 }":      "flip-same N 1 (x := 1, x = 0)",
		"{ skip } [] { abort }; skip":      "choice-left L 1 (skip; …, x = 0) | choice-right R 1 (abort; …, x = 0)",
		"{ skip } [] { skip }":             "choice-left L 1 (skip, x = 0) | choice-right R 1 (skip, x = 0)",
		"if (x = 0) { abort }":             "if-true N 1 (abort, x = 0)",
		"if (x = 1) { abort }":             "if-false N 1 (skip, x = 0)",
		"while (x = 0) { x := 1 }":         "while-true N 1 (x := 1; …, x = 0)",
		"while (x = 1) { x := 0 }":         "while-false N 1 (⇓, x = 0)",
		"abort; x := 1":                    "abort N 1 (abort; …, x = 0)",
		"observe(x = 0)":                   "observe-true N 1 (⇓, x = 0)",
		"observe(x = 1); skip":             "observe-false N 1 ↯",
		"loop(1) { x := 1 }":               "assign N 1 (⇓, x = 1)",
		"loop(10^12) { x := 1 }":           "assign N 1 (x := 1; …, x = 1)",
		"x := unif(1, 2)":                  "draw N 1/2 (⇓, x = 1) | draw N 1/2 (⇓, x = 2)",
		"x := 1 : 1/4 + 1 : 3/4":           "draw N 1 (⇓, x = 1)",
		"x := geometric(1/3)":              "trial-success N 1/3 (⇓, x = 0) | trial-failure N 2/3 (x := geometric(1/3) + 1, x = 0)",
		"x := geometric(0)":                "trial-failure N 1 (x := geometric(0), x = 0)",
		"{skip; {skip}} [0.5] {skip;skip}": "flip-same N 1 (skip; …, x = 0)",
		"{skip; x := 1} [0.5] {skip;skip}": "flip-left N 1/2 (skip; …, x = 0) | flip-right N 1/2 (skip; …, x = 0)",
	} {
		m, s := load(program, "x")
		transitions, err := Step(m.Start(s))
		if got := describe(transitions); err != nil || got != want {
			t.Errorf("%s\n got %s, %v\nwant %s", program, got, err, want)
		}
	}
}

func TestEveryEndLeadsToTheSink(t *testing.T) {
	m, s := load("skip", "x")
	start := m.Start(s)
	for _, c := range []Config{start.done(), start.end(Violated), start.end(Cut), start.end(Sink)} {
		if transitions, err := Step(c); err != nil || describe(transitions) != "final N 1 ⊥" {
			t.Errorf("%v: got %s, %v", c, describe(transitions), err)
		}
	}
}

func TestRewardIsThatOfTheLeftmostStatement(t *testing.T) {
	for program, want := range map[string]string{
		"reward(3)":                            "3",
		"{ { reward(x + 2); skip }; skip }":    "2",
		"loop(2) { loop(3) { reward(inf) } }":  "inf",
		"skip; reward(3)":                      "0",
		"{ reward(3) } [1/2] { reward(3) }":    "0",
		"if (true) { reward(3) }; reward(1/2)": "0",
	} {
		m, s := load(program, "x + 7")
		if got, err := m.Start(s).Reward(); err != nil || got.String() != want {
			t.Errorf("%s: got %v, %v, want %s", program, got, err, want)
		}
	}
}

func TestErrorsShowThePlaceAndTheStateThatARunReaches(t *testing.T) {
	for program, want := range map[string]string{
		"x := 2; { skip } [x] { skip }":               "test.pgcl:1:19: the probability is 2, which is not between 0 and 1, in the state x = 2",
		"if (x = 1) { x := 1/x } else {\n x := 1/x }": "test.pgcl:2:8: division by zero, in the state x = 0",
		"while (1/x > 0) { skip }":                    "test.pgcl:1:9: division by zero, in the state x = 0",
		"int x; x := -1":                              "post:1:1: the postexpectation is -1, which is negative, in the state x = -1",
		"nat a; nat b; nat c; nat d; nat e; nat f; nat g; nat h;\nreward(1/c)": "test.pgcl:2:9: division by zero, in the state c = 0",
	} {
		m, s := load(program, "x")
		_, err := m.Explore(t.Context(), 0, s)
		if fault := (*ast.Error)(nil); !errors.As(err, &fault) || err.Error() != want {
			t.Errorf("%s\n got %v\nwant %s", program, err, want)
		}
	}
}
