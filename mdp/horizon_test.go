package mdp

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pgcl/pgcl/num"
)

// driftingMDP returns an MDP whose transitions mostly lead onward, so that states are left for good.
func driftingMDP(random *rand.Rand) MDP[int] {
	const size = 12
	rewards := []num.Rat{{}, {}, {}, {}, num.Int(1), num.Frac(1, 3), num.Int(10).Pow(-400), num.Int(10).Pow(400), num.Inf()}
	rewards = rewards[:5+random.IntN(5)]
	states := make([]State[int], size)
	for i := range states {
		target := func() int {
			if random.IntN(12) == 0 {
				return random.IntN(size)
			}
			return min(i+1+random.IntN(3), size-1)
		}
		states[i].Reward = num.Exactly(rewards[random.IntN(len(rewards))])
		for _, name := range []string{"a", "b"}[:(random.IntN(8)+3)/4] {
			states[i].Actions = append(states[i].Actions, Flip(name, num.Frac(random.Int64N(4), 3), target(), target()))
		}
	}
	return func(i int) (State[int], error) { return states[i], nil }
}

func TestHorizonIsTheBellmanIterate(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for i := range 150 {
		m, o := driftingMDP(random), Objective(i%2)
		v := make([]num.Interval, 12)
		for steps := range 25 {
			previous := v
			phi := m.Bellman(o, func(s int) (num.Interval, error) { return previous[s], nil })
			v = make([]num.Interval, len(v))
			for s := range v {
				v[s], _ = phi(s)
			}
			if got, err := m.Horizon(t.Context(), o, 0, steps, Options{}); err != nil || !sameInterval(got, v[0]) {
				t.Fatalf("case %d, %d steps: got %v, %v, want %v", i, steps, got, err, v[0])
			}
			if got, _ := m.Horizon(t.Context(), o, 0, steps, Options{MaxStates: 4}); !got.Contains(v[0].Lo) {
				t.Fatalf("case %d, %d steps, 4 states: %v misses %v", i, steps, got, v[0])
			}
			part, _ := m.explore(t.Context(), 0, steps, []int{0})
			line := newTimeline(part)
			if got, _ := iterate(t.Context(), line, steps, math.MaxInt, line.inFloats(o), sameBounds); !got.interval().Contains(v[0].Lo) {
				t.Fatalf("case %d, %d steps: the floats %v miss %v", i, steps, got, v[0])
			}
		}
	}
}

func TestLongHorizons(t *testing.T) {
	one := num.Exactly(num.Int(1))
	counter := MDP[int](func(i int) (State[int], error) { return State[int]{one, []Action[int]{Go("on", i+1)}}, nil })
	if got, err := counter.Horizon(t.Context(), Min, 0, 49_999, Options{}); err != nil || got.String() != "50000" {
		t.Errorf("a counter: got %v, %v", got, err)
	}

	// This pays 1 and goes on with probability 1/3, so n steps earn (3 − 3⁻ⁿ) / 2.
	coin := MDP[bool](func(on bool) (State[bool], error) {
		if !on {
			return State[bool]{}, nil
		}
		return State[bool]{one, []Action[bool]{Flip("toss", num.Frac(1, 3), true, false)}}, nil
	})
	if got, err := coin.Horizon(t.Context(), Max, true, math.MaxInt, Options{}); err != nil || !got.Contains(num.Frac(3, 2)) || !got.Within(1e-12) {
		t.Errorf("a coin: got %v, %v", got, err)
	}
	want := num.Int(3).Sub(num.Int(3).Pow(-6000)).Div(num.Int(2))
	if got, err := coin.Horizon(t.Context(), Max, true, 6000, Options{Exact: true}); err != nil || !sameInterval(got, num.Exactly(want)) {
		t.Errorf("a coin, exactly: got %v, %v", got, err)
	}
}

func TestAnInterruptedHorizonKeepsALowerBound(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	m := MDP[int](func(int) (State[int], error) {
		cancel()
		return State[int]{num.Exactly(num.Int(1)), []Action[int]{Go("stay", 0)}}, nil
	})
	if got, err := m.Horizon(ctx, Min, 0, 5000, Options{}); err != nil || got.Lo.IsZero() || !got.Contains(num.Int(5001)) {
		t.Errorf("got %v, %v", got, err)
	}
}
