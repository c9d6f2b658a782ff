package mdp

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pgcl/pgcl/num"
)

// randomStates describes a finite MDP with end components, zero and infinite rewards, and impossible successors.
func randomStates(seed uint64) []State[int] {
	r := rand.New(rand.NewPCG(seed, 5))
	rewards := []num.Rat{{}, {}, {}, {}, {}, {}, num.Int(1), num.Int(1), num.Frac(7, 2), num.Inf()}
	states := make([]State[int], 2+r.IntN(4))
	for s := range states {
		states[s].Reward = num.Exactly(rewards[r.IntN(len(rewards))])
		for a := range r.IntN(3) {
			flip := Flip(strconv.Itoa(a), num.Frac(r.Int64N(4), 3), r.IntN(len(states)), r.IntN(len(states)))
			states[s].Actions = append(states[s].Actions, flip)
		}
	}
	return states
}

func listed(states []State[int]) MDP[int] {
	return func(s int) (State[int], error) { return states[s], nil }
}

// pathSums returns the expected reward of each history-dependent scheduler, as the sum of probability
// times reward over the paths that go on for the given steps from s.
func pathSums(states []State[int], s, steps int, probability, earned num.Rat) []num.Rat {
	earned = earned.Add(states[s].Reward.Lo)
	if steps == 0 || len(states[s].Actions) == 0 {
		return []num.Rat{probability.Mul(earned)}
	}
	var all []num.Rat
	for _, a := range states[s].Actions {
		sums := []num.Rat{{}}
		for _, next := range a.Successors {
			var longer []num.Rat
			for _, rest := range pathSums(states, next.State, steps-1, probability.Mul(next.Probability), earned) {
				for _, sum := range sums {
					longer = append(longer, sum.Add(rest))
				}
			}
			sums = longer
		}
		all = append(all, sums...)
	}
	return all
}

func optimum(o Objective, values []num.Rat) num.Interval {
	if o == Max {
		return num.Exactly(slices.MaxFunc(values, num.Rat.Cmp))
	}
	return num.Exactly(slices.MinFunc(values, num.Rat.Cmp))
}

func TestBellmanIteratesAreSumsOverPaths(t *testing.T) {
	for seed := range uint64(200) {
		states := randomStates(seed)
		for _, o := range []Objective{Min, Max} {
			iterate := ValueFunction[int](Zero[int])
			for steps := range 4 {
				iterate = listed(states).Bellman(o, iterate)
				want := optimum(o, pathSums(states, 0, steps, num.Int(1), num.Rat{}))
				got, _ := iterate(0)
				bounded, _ := listed(states).Horizon(t.Context(), o, 0, steps, Options{})
				if !sameInterval(got, want) || !sameInterval(bounded, want) {
					t.Fatalf("seed %d, objective %d, %d steps: Bellman gives %v and Horizon %v, want %v", seed, o, steps, got, bounded, want)
				}
			}
		}
	}
}

func TestTheTotalIsTheBestOfAllSchedulersAndIsAttained(t *testing.T) {
	for seed := range uint64(200) {
		states := randomStates(seed)
		m := listed(states)
		earns := func(scheduler Scheduler[int]) num.Interval {
			value, _ := m.Induced(scheduler).Total(t.Context(), Min, 0, Options{})
			return value
		}
		var values []num.Rat
		for choices := range 1 << len(states) {
			values = append(values, earns(func(s int) string { return strconv.Itoa(choices >> s & 1) }).Lo)
		}
		part, _ := m.Explore(t.Context(), 0, 0)
		for _, o := range []Objective{Min, Max} {
			got, _ := m.Total(t.Context(), o, 0, Options{})
			attained := earns(part.Scheduler(t.Context(), o, Options{}))
			if want := optimum(o, values); !sameInterval(got, want) || !sameInterval(attained, want) {
				t.Fatalf("seed %d, objective %d: got %v, the scheduler earns %v, want %v", seed, o, got, attained, want)
			}
		}
	}
}

func TestTheTotalIsTheLeastThatParkAccepts(t *testing.T) {
	for seed := range uint64(200) {
		part, _ := listed(randomStates(seed)).Explore(t.Context(), 0, 0)
		for _, o := range []Objective{Min, Max} {
			states := part.Explored()
			totals := part.Total(t.Context(), o, states, Options{})
			total := func(s int) (num.Interval, error) { return totals[slices.Index(states, s)], nil }
			if violation, _ := part.Park(o, total); violation != nil {
				t.Fatalf("seed %d, objective %d: the total is refused: %v", seed, o, violation)
			}
			if totals[0].Lo.IsZero() {
				continue
			}
			totals[0] = num.Exactly(num.Min(totals[0].Lo, num.Int(1000)).Mul(num.Frac(99, 100)))
			if violation, _ := part.Park(o, total); violation == nil {
				t.Fatalf("seed %d, objective %d: a bound below the total is accepted", seed, o)
			}
		}
	}
}

// ruin is a fair walk on the integers.
func ruin(s int) (State[int], error) {
	return State[int]{Actions: []Action[int]{Flip("bet", num.Frac(1, 2), s+1, s-1)}}, nil
}

func TestReach(t *testing.T) {
	stopped := MDP[int](func(s int) (State[int], error) {
		if s == 0 {
			return State[int]{Reward: num.Exactly(num.Inf())}, nil
		}
		return ruin(s)
	})
	if got, err := stopped.Reach(t.Context(), Max, 3, func(s int) bool { return s == 10 }, Options{}); err != nil || got.String() != "3/10" {
		t.Errorf("got %v, %v, want 3/10", got, err)
	}
	// The states 0 to 8 are explored, and 9 is the frontier.
	got, err := MDP[int](ruin).Reach(t.Context(), Min, 1, func(s int) bool { return s == 0 }, Options{MaxStates: 9, Exact: true})
	if err != nil || !sameInterval(got, num.Interval{Lo: num.Frac(8, 9), Hi: num.Int(1)}) {
		t.Errorf("got %v, %v, want [8/9, 1]", got, err)
	}
}

func TestExploreStopsAtItsBudget(t *testing.T) {
	part, err := MDP[int](ruin).Explore(t.Context(), 3, 0)
	if err != nil || part.Complete() || !slices.Equal(part.Explored(), []int{0, 1, -1}) || !slices.Equal(part.Frontier(), []int{2, -2}) {
		t.Fatalf("got %v and the frontier %v, %v", part.Explored(), part.Frontier(), err)
	}
	if _, ok := part.At(2); ok {
		t.Error("a state of the frontier is described")
	}
	for _, value := range part.Total(t.Context(), Min, []int{0, 2, 99}, Options{}) {
		if !value.Lo.IsZero() || !value.Hi.IsInf() {
			t.Errorf("got %v, want [0, inf]", value)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if value, err := MDP[int](ruin).Total(ctx, Max, 0, Options{}); err != nil || !value.Lo.IsZero() || !value.Hi.IsInf() {
		t.Errorf("when interrupted: got %v, %v, want [0, inf]", value, err)
	}
}

func TestMalformedStatesAreErrors(t *testing.T) {
	half := num.Frac(1, 2)
	for want, state := range map[string]State[int]{
		"reward -1":            {Reward: num.Exactly(num.Int(-1))},
		"reward [1, 0.5]":      {Reward: num.Interval{Lo: num.Int(1), Hi: half}},
		"add up to 1/2":        {Actions: []Action[int]{{"a", []Successor[int]{{half, 0}}}}},
		"add up to 0":          {Actions: []Action[int]{{Name: "a"}}},
		"add up to 2":          {Actions: []Action[int]{Flip("a", num.Int(2), 0, 0)}},
		"negative probability": {Actions: []Action[int]{Flip("a", half.Neg(), 0, 0)}},
		`named "a"`:            {Actions: []Action[int]{Go("a", 0), Go("a", 0)}},
	} {
		_, err := listed([]State[int]{state}).Total(t.Context(), Min, 0, Options{})
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "state 0") {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestErrorsReachTheCaller(t *testing.T) {
	broken := errors.New("broken")
	failing := MDP[int](func(int) (State[int], error) { return State[int]{}, broken })
	if _, err := failing.Total(t.Context(), Min, 0, Options{}); !errors.Is(err, broken) {
		t.Errorf("got %v, want the MDP's error", err)
	}
	choice := listed([]State[int]{{Actions: []Action[int]{Go("a", 0), Go("b", 0)}}})
	if _, err := choice.Induced(func(int) string { return "c" })(0); err == nil {
		t.Error("a scheduler may name an action that does not exist")
	}
}
