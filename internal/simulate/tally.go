package simulate

import (
	"cmp"
	"math"

	"github.com/pgcl/pgcl/ast"
)

// A batch holds what one worker found in a stretch of runs.
type batch struct {
	small                 [64]int64 // how often each small natural number was the outcome
	others                []float64
	endings               [3]int64
	steps, work, unguided int64
	rejectedSum           float64 // of the outcomes of the rejected runs
	random, interrupted   bool
	fault                 error
	obstacle, faint       *ast.Error
	truncation            *Truncation
}

func (b *batch) record(outcome float64, end ending, steps int64) {
	if n := int(min(outcome, float64(len(b.small)))); n < len(b.small) && float64(n) == outcome {
		b.small[n]++
	} else {
		b.others = append(b.others, outcome)
	}
	b.endings[end]++
	if b.steps += steps; end == rejected {
		b.rejectedSum += outcome
	}
}

// A tally adds up batches.
type tally struct {
	Result
	work        int64
	moments     moments // of the finite outcomes
	least, most float64
	rejectedSum float64
	cells       cells
	faint       *ast.Error // the first positive amount below minOutcome
}

func (t *tally) add(b *batch) {
	for n, count := range b.small {
		t.observe(float64(n), count)
	}
	for _, x := range b.others {
		t.observe(x, 1)
	}
	t.Unfinished, t.Rejected = t.Unfinished+b.endings[unfinished], t.Rejected+b.endings[rejected]
	t.Steps, t.work, t.Unguided = t.Steps+b.steps, t.work+b.work, t.Unguided+b.unguided
	t.rejectedSum, t.Random = t.rejectedSum+b.rejectedSum, t.Random || b.random
	t.Obstacle, t.Truncation = cmp.Or(t.Obstacle, b.obstacle), cmp.Or(t.Truncation, b.truncation)
	t.faint = cmp.Or(t.faint, b.faint)
}

func (t *tally) observe(x float64, count int64) {
	if count == 0 {
		return
	} else if t.Runs == 0 {
		t.least = x
	}
	t.Runs, t.least, t.most = t.Runs+count, min(t.least, x), max(t.most, x)
	if t.cells.add(x, count); !math.IsInf(x, 1) {
		t.moments.add(x, float64(count))
	}
}

// result finishes the statistics. No outcome can exceed the ceiling.
func (t *tally) result(ceiling float64) *Result {
	r := t.Result
	r.Estimate, r.Histogram = t.estimate(ceiling), t.cells.bins(t.Runs)
	if 0 < t.Rejected && t.Rejected < t.Runs {
		r.Conditional = t.conditional(ceiling)
	}
	return &r
}
