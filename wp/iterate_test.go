package wp_test

import (
	"testing"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/progen"
	"github.com/pgcl/pgcl/num"
	"github.com/pgcl/pgcl/wp"
)

const running = "while (x = 0) { { reward(1) } [] { { skip } [1/2] { x := 1 } }; y := y + 1 }"

func iterate(t *testing.T, c progen.Case, calculus wp.Calculus, n int, s ast.State) num.Interval {
	t.Helper()
	value, err := wp.Iterate(calculus, c.Program.Body, c.Post, n, nil)(s)
	if err != nil {
		t.Fatalf("%v\n%s", err, c)
	}
	return value
}

func TestRules(t *testing.T) {
	for _, test := range []struct {
		calculus      wp.Calculus
		program, post string
		rounds        int
		lower, upper  string
	}{
		{wp.Demonic, "x := x + 2; reward(x); x := 3 * x", "x", 0, "8", "8"},
		{wp.Demonic, "{ x := 1 } [1/3] { x := 4 }", "x", 0, "3", "3"},
		{wp.Demonic, "{ x := 1 } [] { x := 4 }", "x", 0, "1", "1"},
		{wp.Angelic, "{ x := 1 } [] { x := 4 }", "x", 0, "4", "4"},
		{wp.Demonic, "{ reward(inf) } [0] { skip }", "1", 0, "1", "1"},
		{wp.Demonic, "{ x := 1 / x } [0] { skip }", "1", 0, "1", "1"},
		{wp.Demonic, "x := unif(1, 6); observe(x > 4)", "x", 0, "11/6", "11/6"},
		{wp.Demonic, "loop(3) { x := 2 * x + 1 }", "x", 0, "7", "7"},
		{wp.Demonic, "reward(2); abort", "5", 0, "2", "2"},
		{wp.Liberal, "reward(2); { abort } [1/4] { skip }", "1/3", 0, "1/2", "1/2"},
		{wp.Liberal, "x := geometric(1/2)", "[x = 0]", 3, "1/2", "5/8"},
		// Ending in round k has probability 2^-k and leaves y = k; Φ⁴ sees three rounds.
		{wp.Demonic, "while (x = 0) { { skip } [1/2] { x := 1 }; y := y + 1 }", "y", 4, "11/8", "inf"},
		{wp.Angelic, running, "y", 4, "4", "inf"},
		{wp.Demonic, "while (x < 2) { x := x + 1 }", "x", 2, "0", "inf"},
		{wp.Demonic, "while (x < 2) { x := x + 1 }", "x", 3, "2", "2"},
	} {
		c := progen.Parse(test.program, test.post)
		got := iterate(t, c, test.calculus, test.rounds, c.Program.NewState())
		if got.Lo.String() != test.lower || got.Hi.String() != test.upper {
			t.Errorf("%s is %s, want [%s, %s]\n%s", test.calculus, got, test.lower, test.upper, c)
		}
	}
}

func TestIteratesNarrow(t *testing.T) {
	for seed := range uint64(300) {
		g := progen.New(seed, progen.Everything)
		c, s := g.Case(), g.State()
		for _, calculus := range []wp.Calculus{wp.Demonic, wp.Angelic} {
			early, late := iterate(t, c, calculus, 2, s), iterate(t, c, calculus, 3, s)
			if !early.Contains(late.Lo) || !early.Contains(late.Hi) {
				t.Fatalf("seed %d: %s goes from %s to %s\n%s", seed, calculus, early, late, c)
			}
		}
	}
}
