//go:build !js

package main

import (
	"context"
	"os"
	"os/signal"
)

func main() {
	// The first Ctrl-C asks for the bounds reached so far. The second one ends the process.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(ctx, stop)
	os.Exit(execute(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
