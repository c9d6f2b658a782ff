// Command pgcl computes weakest preexpectations of probabilistic programs, and the expected rewards
// of their operational MDPs. Run `pgcl help` for its commands.
package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/pgcl/pgcl/internal/report"
)

// The groups of commands in the help text.
const (
	groupValues   = "values"
	groupChecks   = "checks"
	groupPrograms = "programs"
)

// An exitCode ends a command that has printed its answer.
type exitCode int

const (
	exitRefuted   exitCode = 1 // also for a disagreement
	exitBadInput  exitCode = 2
	exitUndecided exitCode = 3
)

func (c exitCode) Error() string { return fmt.Sprintf("exit code %d", int(c)) }

func newRoot() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "pgcl",
		Short: "Weakest preexpectations of probabilistic programs",
		Long: `pgcl computes weakest preexpectations of probabilistic programs, and the expected
rewards of their operational MDPs. Every value is exact or a guaranteed enclosure,
and every formula says whether it is proved.`,
		Example: `  pgcl examples running > running.pgcl
  pgcl wp running.pgcl --post y
  pgcl wp running.pgcl --post y --steps
  pgcl verify running.pgcl --post y --at-most 'y + 2'`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("pgcl {{.Version}}\n")
	root.SetFlagErrorFunc(explainFlagError)
	root.AddGroup(
		&cobra.Group{ID: groupValues, Title: "Compute a value:"},
		&cobra.Group{ID: groupChecks, Title: "Check a claim:"},
		&cobra.Group{ID: groupPrograms, Title: "Work with a program:"},
	)
	root.AddCommand(newValueCommands()...)

	// groupChecks
	root.AddCommand(newVerify())
	root.AddCommand(newCheck())

	// groupPrograms
	root.AddCommand(newExamples())
	root.AddCommand(newRun())
	root.AddCommand(newSimulate())
	root.AddCommand(newMDP())
	root.AddCommand(newFmt())

	return root
}

// execute runs one command line and returns its exit code.
func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	buffered := bufio.NewWriter(stdout)
	root := newRoot()
	root.SetArgs(append([]string{}, args...))
	root.SetIn(stdin)
	root.SetOut(buffered)
	root.SetErr(stderr)
	err := root.ExecuteContext(ctx)
	if failure := buffered.Flush(); failure != nil {
		err = failure
	}
	var code exitCode
	if err != nil && !errors.As(err, &code) {
		report.Error(stderr, err)
		code = exitBadInput
	}
	return int(code)
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
