package main

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/plot"
	"github.com/pgcl/pgcl/internal/report"
	"github.com/pgcl/pgcl/num"
)

// How many iterates a plot shows, unless --iterations or --horizon says so, and how many at most.
const (
	plottedIterates = 20
	plottedSteps    = 100
	mostPlotted     = 200
)

// plotFlag adds --plot. It refuses the name of another kind of picture, which no viewer would open.
func plotFlag(c *cobra.Command, path *string, usage string) {
	c.Flags().Var(&checkedValue{"", "FILE.svg", func(text string) error {
		*path = text
		if slices.Contains([]string{".png", ".pdf", ".jpg", ".jpeg", ".gif", ".eps"}, strings.ToLower(filepath.Ext(text))) {
			return errors.New("a plot is written as SVG, so its name should end in .svg")
		}
		return nil
	}}, "plot", usage)
}

// plotAnswer draws the iterates if there is one state or the user limits them, and else the table.
func plotAnswer(ctx context.Context, path string, out report.Answer) (err error) {
	var picture bytes.Buffer
	if len(out.Rows) == 1 || out.Limit() != nil {
		err = plotIterates(ctx, &picture, out)
	} else {
		var rows []plot.Row
		for _, row := range out.Rows {
			if row.Err == nil {
				rows = append(rows, plot.Row{State: row.State, Value: row.Value})
			}
		}
		err = plot.Table(&picture, out.Label(), out.Shown, rows)
	}
	if err == nil {
		err = os.WriteFile(path, picture.Bytes(), 0o644)
	}
	if err != nil {
		return ast.Errorf(ast.Pos{}, "--plot: %v", err)
	}
	return nil
}

func plotIterates(ctx context.Context, picture *bytes.Buffer, out report.Answer) error {
	last := int64(plottedIterates)
	if limit := out.Limit(); limit != nil {
		last = min(*limit, mostPlotted)
	} else if out.Calculus.Operational() {
		last = plottedSteps
	}
	numbers := make([]int64, last+1)
	for n := range numbers {
		numbers[n] = int64(n)
	}
	iterates := out.Answer.Iterates(ctx, numbers)
	if iterates == nil {
		return errors.New("this value has no iterates to draw; give --at a range of states to draw their values")
	}
	var sequences []plot.Sequence
	for _, row := range iterates.Rows {
		sequence := plot.Sequence{Label: row.State.Describe(out.Shown), Iterates: row.Values, Limit: row.Value}
		if out.Horizon != nil {
			// The value at the horizon is the last iterate, and not their limit.
			sequence.Limit.Hi = num.Inf()
		}
		sequences = append(sequences, sequence)
	}
	return plot.Iterates(picture, out.Label(), sequences)
}
