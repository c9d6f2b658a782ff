package explore_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pgcl/pgcl/ast"
	. "github.com/pgcl/pgcl/internal/explore"
	"github.com/pgcl/pgcl/internal/flow"
	"github.com/pgcl/pgcl/internal/progen"
	"github.com/pgcl/pgcl/internal/solve"
	"github.com/pgcl/pgcl/mdp"
	"github.com/pgcl/pgcl/num"
	"github.com/pgcl/pgcl/opsem"
	"github.com/pgcl/pgcl/wp"
)

func backward(b *flow.Builder, s ast.Stmt, post flow.Node) flow.Node {
	return wp.Transform[flow.Node](b, s, post)
}

// tunings force each path that only large programs take by themselves.
var tunings = []Tuning{{}, {EveryStep: true}, {EveryChoice: true}, {FirstRound: 8}, {FuseGain: 1}, {MinStreak: -1}}

func solved(t testing.TB, q Query) *Result {
	t.Helper()
	r, err := Solve(t.Context(), q)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// literal returns the value in the operational MDP that has one state for each configuration.
func literal(t *testing.T, q Query, s ast.State) num.Interval {
	t.Helper()
	objective := mdp.Min
	if q.Maximize {
		objective = mdp.Max
	}
	m := &opsem.Model{Program: q.Program, Post: q.Post, Reach: q.Reach, Window: q.Window}
	value, err := m.Expected(t.Context(), objective, s, mdp.Options{Exact: true, MaxStates: 3000})
	if err != nil {
		t.Fatal(err)
	}
	return value
}

// eachCase calls check with seeded random queries.
func eachCase(t *testing.T, count int, options progen.Options, check func(t *testing.T, g *progen.Generator, q Query)) {
	for seed := range count {
		g := progen.New(uint64(seed), options)
		c := g.Case()
		q := Query{Program: c.Program, Post: c.Post, Maximize: seed%2 == 0, States: []ast.State{g.State(), g.State()}}
		if *q.Tuning() = tunings[seed/2%len(tunings)]; seed%3 != 0 {
			q.Transform = backward
		}
		if check(t, g, q); t.Failed() {
			t.Fatalf("seed %d, maximize %v, states %v:\n%s", seed, q.Maximize, q.States, c)
		}
	}
}

func agree(t *testing.T, q Query) {
	t.Helper()
	q.Exactness = solve.Always
	r := solved(t, q)
	for i, s := range q.States {
		got, want := r.Rows[i], literal(t, q, s)
		if got.Err != nil || !got.Value.Overlaps(want) || r.Stop == Complete && !got.Value.IsExact() {
			t.Errorf("row %d is %v (%v, %v), want %v", i, got.Value, r.Stop, got.Err, want)
		}
	}
}

func TestValuesAreThoseOfTheLiteralMDP(t *testing.T) {
	eachCase(t, 1000, progen.Everything, func(t *testing.T, _ *progen.Generator, q Query) { agree(t, q) })
}

func TestReachIsThatOfTheLiteralMDP(t *testing.T) {
	eachCase(t, 400, progen.Everything, func(t *testing.T, g *progen.Generator, q Query) {
		q.Post, q.Reach, q.Transform = nil, expr(t, q.Program, g.Guard()), nil
		agree(t, q)
	})
}

func unbounded() progen.Options {
	options := progen.Everything
	options.Unbounded = true
	return options
}

func TestEveryFrontierEnclosesTheValue(t *testing.T) {
	eachCase(t, 400, unbounded(), func(t *testing.T, _ *progen.Generator, q Query) {
		want := literal(t, q, q.States[0])
		for _, q.MaxStates = range []int{1, 3, 10, 100} {
			if got := solved(t, q).Rows[0].Value; !got.Overlaps(want) {
				t.Errorf("%d states give %v, want %v", q.MaxStates, got, want)
			}
		}
	})
}

func window(p *ast.Program, top int64) ast.Window {
	var w ast.Window
	for _, v := range p.Vars {
		w = append(w, ast.Range{Var: v, Interval: num.Interval{Hi: num.Int(top)}})
	}
	return w
}

func TestWindowCutsAsInTheLiteralMDP(t *testing.T) {
	eachCase(t, 400, progen.Everything, func(t *testing.T, _ *progen.Generator, q Query) {
		whole := literal(t, q, q.States[0])
		q.Window, q.Exactness, q.Tuning().FirstRound = window(q.Program, 2), solve.Always, 0
		got, want := solved(t, q).Rows[0], literal(t, q, q.States[0])
		if whole.IsExact() && !got.Value.Lo.Equal(want.Lo) || !got.Value.Overlaps(whole) || !got.Cut && !got.Value.IsExact() {
			t.Errorf("got %v, want %v under the cut and %v without", got, want.Lo, whole)
		}
	})
}

func TestIteratesAreThoseOfTheRules(t *testing.T) {
	eachCase(t, 900, unbounded(), func(t *testing.T, g *progen.Generator, q Query) {
		calculus := wp.Demonic
		if q.Maximize {
			calculus = wp.Angelic
		} else if q.Transform == nil {
			calculus, q.Liberal, q.Post = wp.Liberal, true, expr(t, q.Program, g.BoundedExpectation())
		}
		n, _ := q.States[1][0].Int64()
		if q.States[1][1].IsZero() {
			q.Window = window(q.Program, 3)
		}
		q.Transform, q.Iterations, q.Exactness, q.Tuning().FirstRound = backward, &n, solve.Always, 0
		got := solved(t, q).Rows[0].Value
		want, err := wp.Iterate(calculus, q.Program.Body, q.Post, int(n), q.Window)(q.States[0])
		later, _ := wp.Iterate(calculus, q.Program.Body, q.Post, int(n)+2, nil)(q.States[0])
		if err != nil || !got.Lo.Equal(want.Lo) || !got.Overlaps(later) {
			t.Errorf("%v iterate %d is %v, want %v (%v) and later %v", calculus, n, got, want, err, later)
		}
	})
}

func TestLiberalValuesLieBetweenTheIterates(t *testing.T) {
	eachCase(t, 300, progen.Everything, func(t *testing.T, g *progen.Generator, q Query) {
		q.Liberal, q.Maximize, q.Post = true, false, expr(t, q.Program, g.BoundedExpectation())
		got := solved(t, q).Rows[0].Value
		early, _ := wp.Iterate(wp.Liberal, q.Program.Body, q.Post, 12, nil)(q.States[0])
		if !got.Overlaps(early) || !got.Within(1e-9) {
			t.Errorf("got %v, want a number in %v", got, early)
		}
	})
}

// TestLeapsChangeNothing puts random bodies into loops over a level with several limits.
func TestLeapsChangeNothing(t *testing.T) {
	leaps := 0
	for seed := range uint64(175) {
		g := progen.New(seed, progen.Options{Depth: 1, Loops: seed%5 == 0, Reward: true, Infinite: true, Observe: true, Draws: true})
		declarations, body := split(g.Program())
		loop := []string{
			"while (c < 90) { %s; { c := c + 2 } [1/3] { if (c >= 40) { c := c + 3 } else { c := c + 1 } } }",
			"c := 70; while (c > 0) { { c := c - 2 } [1/2] { %s } }",
			"loop(50) { %s }; { x := 1 } [] { y := 2 }",
			"while (c != 45 & c < 99) { c := c + 1; %s; { c := c + 1 } [1/4] { skip } }",
			"while (c < 80) { %s; c := c + x; { c := c + 1 } [1/2] { skip } }; c := c %% 7 + 44",
			"while (c < 60 & z < 3) { %s; c := c + 1 }; c := c + 30 * y",
			"c := 99; while (c > 20) { c := c - 1; %s; { skip } [1/2] { c := c - y } }; if (c = 19) { c := 45 }",
		}[seed%7]
		c := progen.Parse(declarations+"nat c;"+fmt.Sprintf(loop, body), "[c = 45] / 2 + [x = y] / 2")
		q := Query{Program: c.Program, Post: c.Post, Liberal: seed%3 == 0, Exactness: solve.Never, States: []ast.State{append(g.State(), num.Rat{})}}
		want := solved(t, q).Rows[0].Value
		*q.Tuning() = Tuning{FirstRound: 20, MinLeap: 2}
		r := solved(t, q)
		if got := r.Rows[0].Value; !got.Overlaps(want) {
			t.Fatalf("got %v, but exploring gives %v from %v:\n%s", got, want, q.States, c)
		}
		if r.Stop == Precise && len(r.Stats.Methods) > 0 {
			leaps++
		}
	}
	if leaps < 50 {
		t.Errorf("only %d values came from leaps", leaps)
	}
}

// TestCountersAsRewardsChangeNothing counts rounds in random loops, which need not end.
func TestCountersAsRewardsChangeNothing(t *testing.T) {
	paid := 0
	for seed := range uint64(300) {
		g := progen.New(seed, progen.Options{Depth: 2, Loops: seed%2 == 0, Choice: true, Reward: true, Observe: seed%3 == 0})
		start := []string{"", "c := x + 1", "{ c := 1 } [1/2] { c := 2 }", "{ c := 5 } [1/2] { skip }"}[seed%4]
		exit := []string{"{ go := 0 } [1/2] { skip }", "{ go := 0 } [] { skip }", "if (x = 0) { go := 0 }"}[seed/4%3]
		declarations, body := split(g.Program())
		c := progen.Parse(fmt.Sprintf("%s %s; go := 1; while (go = 1) { %s; c := c + y; %s }", declarations, start, body, exit), "2 * c + x")
		q := Query{Program: c.Program, Post: c.Post, Maximize: seed%5 < 2, MaxStates: 1500, States: []ast.State{state(t, c.Program, "c=3,y=1")}}
		fast := solved(t, q)
		q.Tuning().KeepCounters = true
		plain := solved(t, q).Rows[0].Value
		if !slices.Contains(fast.Stats.Methods, "counter c as a reward") {
			continue
		}
		paid++
		if got := fast.Rows[0].Value; !got.Overlaps(plain) || !got.Overlaps(num.Interval{Lo: plain.Lo, Hi: plain.Lo.Mul(num.Frac(11, 10))}) {
			t.Fatalf("got %v, but counting in the state gives %v:\n%s", got, plain, c)
		}
	}
	if paid < 30 {
		t.Errorf("only %d counters became rewards", paid)
	}
}
