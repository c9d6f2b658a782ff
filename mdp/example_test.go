package mdp_test

import (
	"context"
	"fmt"

	"github.com/pgcl/pgcl/mdp"
	"github.com/pgcl/pgcl/num"
)

// A place is a state of the paper's figures: s_i, or the state that action L or R leads to from there.
type place struct {
	side string
	i    int64
}

var start = place{}

func reward(n int64) num.Interval { return num.Exactly(num.Int(n)) }

// ladder is the paper's running example. In s_i, action L earns r and climbs on; action R flips a coin,
// and either climbs on or earns i + 1 and stops.
func ladder(r num.Rat) mdp.MDP[place] {
	return func(s place) (mdp.State[place], error) {
		next := place{i: s.i + 1}
		switch s.side {
		case "L":
			return mdp.State[place]{Reward: num.Exactly(r), Actions: []mdp.Action[place]{mdp.Go("N", next)}}, nil
		case "R":
			return mdp.State[place]{Reward: reward(s.i + 1)}, nil
		}
		return mdp.State[place]{Actions: []mdp.Action[place]{
			mdp.Go("L", place{"L", s.i}),
			mdp.Flip("R", num.Frac(1, 2), place{"R", s.i}, next),
		}}, nil
	}
}

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

// The paper's running example is infinite, so a finite part of it gives lower bounds. They tend to the
// paper's values: the minimum is 2 for r > 0 and 0 for r = 0, and the maximum is ∞.
func Example() {
	ctx := context.Background()
	for _, r := range []int64{1, 0} {
		for _, states := range []int{30, 300} {
			m, options := ladder(num.Int(r)), mdp.Options{MaxStates: states, Exact: true}
			least := must(m.Total(ctx, mdp.Min, start, options))
			most := must(m.Total(ctx, mdp.Max, start, options))
			fmt.Printf("r = %d, %3d states: min ≥ %s, max ≥ %s\n", r, states, least.Lo.Decimal(10, num.Down), most.Lo.Floor())
		}
	}
	// Output:
	// r = 1,  30 states: min ≥ 1.9375, max ≥ 15
	// r = 1, 300 states: min ≥ 1.999999999, max ≥ 188
	// r = 0,  30 states: min ≥ 0, max ≥ 7
	// r = 0, 300 states: min ≥ 0, max ≥ 94
}

// The paper's second figure: from s_i, action L moves on and action R earns i and stops. Waiting
// longer always earns more, so the maximum is ∞, but waiting forever earns 0.
func Example_noOptimalScheduler() {
	m := mdp.MDP[place](func(s place) (mdp.State[place], error) {
		if s.side == "R" {
			return mdp.State[place]{Reward: reward(s.i)}, nil
		}
		return mdp.State[place]{Actions: []mdp.Action[place]{mdp.Go("L", place{i: s.i + 1}), mdp.Go("R", place{"R", s.i})}}, nil
	})
	ctx := context.Background()
	for _, n := range []int64{1, 10, 1000} {
		waiting := m.Induced(func(s place) string {
			if s.i < n {
				return "L"
			}
			return "R"
		})
		fmt.Println("waiting", n, "steps earns", must(waiting.Total(ctx, mdp.Max, start, mdp.Options{})))
	}
	forever := m.Induced(func(place) string { return "L" })
	fmt.Println("waiting forever has earned", must(forever.Horizon(ctx, mdp.Max, start, 5000, mdp.Options{})))
	// Output:
	// waiting 1 steps earns 1
	// waiting 10 steps earns 10
	// waiting 1000 steps earns 1000
	// waiting forever has earned 0
}

// In the running example, Φⁿ⁺¹(0) is the expected reward after n steps.
func ExampleMDP_Bellman() {
	m := ladder(num.Int(1))
	iterate := mdp.ValueFunction[place](mdp.Zero[place])
	for n := range 5 {
		iterate = m.Bellman(mdp.Min, iterate)
		fmt.Println(n, must(iterate(start)), must(m.Horizon(context.Background(), mdp.Min, start, n, mdp.Options{})))
	}
	// Output:
	// 0 0 0
	// 1 1/2 1/2
	// 2 1 1
	// 3 1 1
	// 4 5/4 5/4
}

// In the running example, some scheduler never stops, and another almost surely does.
func ExampleMDP_Reach() {
	m, stops := ladder(num.Int(1)), func(s place) bool { return s.side == "R" }
	options := mdp.Options{MaxStates: 30, Exact: true}
	fmt.Println("min ≥", must(m.Reach(context.Background(), mdp.Min, start, stops, options)).Lo)
	fmt.Println("max in", must(m.Reach(context.Background(), mdp.Max, start, stops, options)))
	// Output:
	// min ≥ 0
	// max in [0.9990234375, 1]
}

// The paper's least fixed point for the minimum with r > 0 passes the check, and a smaller guess does not.
func ExamplePart_Park() {
	const r = 1
	guess := func(atStart int64) mdp.ValueFunction[place] {
		return func(s place) (num.Interval, error) {
			return reward(s.i + map[string]int64{"": atStart, "L": r + atStart + 1, "R": 1}[s.side]), nil
		}
	}
	part := must(ladder(num.Int(r)).Explore(context.Background(), 1000, start))
	fmt.Println(must(part.Park(mdp.Min, guess(2))))
	violation := must(part.Park(mdp.Min, guess(1)))
	fmt.Println(violation.State == start, violation.Image, ">", violation.Bound)
	// Output:
	// <nil>
	// true 3/2 > 1
}

// Staying has the optimal value too, but a scheduler that stays never collects it.
func ExamplePart_Scheduler() {
	m := mdp.MDP[string](func(s string) (mdp.State[string], error) {
		if s == "won" {
			return mdp.State[string]{Reward: reward(6)}, nil
		}
		return mdp.State[string]{Actions: []mdp.Action[string]{mdp.Go("stay", s), mdp.Flip("play", num.Frac(1, 3), "won", s)}}, nil
	})
	ctx := context.Background()
	part := must(m.Explore(ctx, 0, "waiting"))
	for _, o := range []mdp.Objective{mdp.Min, mdp.Max} {
		scheduler := part.Scheduler(ctx, o, mdp.Options{})
		fmt.Println(scheduler("waiting"), "earns", must(m.Induced(scheduler).Total(ctx, o, "waiting", mdp.Options{})))
	}
	// Output:
	// stay earns 0
	// play earns 6
}
