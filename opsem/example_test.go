package opsem_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/mdp"
	"github.com/pgcl/pgcl/opsem"
	"github.com/pgcl/pgcl/parser"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func parse(text string) *ast.Program { return must(parser.Parse("example.pgcl", []byte(text))) }

// A player may stop, or go on and risk losing everything.
const game = `while (over = 0 & x < 3) {
  { over := 1 } [] { { x := x + 1 } [3/4] { x := 0; over := 1 } }
}`

func Example() {
	program := parse(game)
	model := &opsem.Model{Program: program, Post: must(parser.ParseExpr(program, "post", "x"))}

	ctx, state := context.Background(), program.NewState()
	fmt.Println("dop:", must(model.Expected(ctx, mdp.Min, state, mdp.Options{})))
	fmt.Println("aop:", must(model.Expected(ctx, mdp.Max, state, mdp.Options{})))
	// Output:
	// dop: 0
	// aop: 81/64
}

func ExampleStep() {
	model := &opsem.Model{Program: parse("{ x := 1 } [1/3] { skip }; reward(x)")}

	for _, t := range must(opsem.Step(model.Start(model.Program.NewState()))) {
		fmt.Println(t.Rule, t.Action, t.P, t.To)
	}
	// Output:
	// flip-left N 1/3 (x := 1; …, x = 0)
	// flip-right N 2/3 (skip; …, x = 0)
}

func ExampleModel_Expected_reach() {
	program := parse(game)
	model := &opsem.Model{Program: program, Reach: must(parser.ParseExpr(program, "goal", "x = 2"))}

	fmt.Println(must(model.Expected(context.Background(), mdp.Max, program.NewState(), mdp.Options{})))
	// Output: 9/16
}

func ExampleModel_Horizon() {
	model := &opsem.Model{Program: parse("while (true) { reward(1) }")}

	for steps := range 4 {
		fmt.Println(steps, must(model.Horizon(context.Background(), mdp.Min, nil, steps, mdp.Options{})))
	}
	// Output:
	// 0 0
	// 1 1
	// 2 1
	// 3 2
}

func ExampleModel_MDP() {
	program := parse(game)
	model := &opsem.Model{Program: program, Post: must(parser.ParseExpr(program, "post", "x"))}
	process, initial := model.MDP(program.NewState())

	ctx := context.Background()
	part := must(process.Explore(ctx, 1000, initial...))
	best := part.Scheduler(ctx, mdp.Max, mdp.Options{})
	for _, c := range part.Explored() {
		if _, ok := c.Next().(*ast.Choice); ok {
			fmt.Println(c, best(c))
		}
	}
	// Output:
	// ({…} [] {…}; …, over = 0, x = 0) R
	// ({…} [] {…}; …, over = 0, x = 1) R
	// ({…} [] {…}; …, over = 0, x = 2) R
}

func ExampleModel_Run() {
	model := &opsem.Model{Program: parse("{ x := 2 } [] { abort }; reward(x)")}
	left := func(opsem.Config) opsem.Action { return opsem.L }

	for move, err := range model.Run(model.Program.NewState(), left, rand.New(rand.NewPCG(1, 2))) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(move.From, move.Reward, move.Rule)
	}
	// Output:
	// ({…} [] {…}; …, x = 0) 0 choice-left
	// (x := 2; …, x = 0) 0 assign
	// (reward(x), x = 2) 2 reward
	// (⇓, x = 2) 0 final
}
