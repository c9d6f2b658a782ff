package main

import (
	"context"
	"strings"
	"sync/atomic"
	"testing"
)

// A reticent context ends after some polls, and tells only those who poll it, as the browser's does.
type reticent struct {
	context.Context
	polls atomic.Int64
}

func (c *reticent) Err() error {
	if c.polls.Add(1) > 100 {
		return context.Canceled
	}
	return c.Context.Err()
}

func TestLongWorkPollsTheWatchedContext(t *testing.T) {
	defer func(usual func(context.Context) context.Context) { watched = usual }(watched)
	watched = func(ctx context.Context) context.Context { return &reticent{Context: ctx} }
	const walk = "int a; int b; while (a*a + b*b*b != 0) { { a := a + 1 } [1/2] { a := a - 1 }; { b := b + a } [1/2] { b := b - 1 } }"
	for _, command := range []string{"dop", "simulate --runs 1e12"} {
		var output strings.Builder
		args := strings.Fields(command + " - --post 1 --at a=1 --timeout 30s")
		if code := execute(t.Context(), args, strings.NewReader(walk), &output, &output); code != 0 || !strings.Contains(output.String(), "interrupted") {
			t.Errorf("%s ended with %d, and not by the interrupt:\n%s", command, code, &output)
		}
	}
}
