package plot

import (
	"fmt"
	"io"
	"math"

	"github.com/pgcl/pgcl/num"
)

// A Bin counts the runs whose outcome lies in [Lo, Hi), or is Lo if the two are equal.
// The bin of the runs whose outcome is ∞ has Lo = +Inf.
type Bin struct {
	Lo, Hi float64
	Count  int64
}

// Histogram draws the share of the runs in each bin, and marks the mean if it is finite. The bins
// are in ascending order and hold at least one run. The label says what was measured.
func Histogram(w io.Writer, title, label string, bins []Bin, mean float64) error {
	var runs, most, infinite int64
	var finite []Bin
	for _, b := range bins {
		runs, most = runs+b.Count, max(most, b.Count)
		if math.IsInf(b.Hi, 0) || math.IsInf(b.Lo, 0) {
			infinite += b.Count
		} else {
			finite = append(finite, b)
		}
	}
	c := newCanvas(title, false)
	share := func(count int64) num.Rat { return num.Frac(100*count, max(runs, 1)) }
	y := valueScale(share(max(most, infinite)), c.bottom, c.top+20)
	for i := range y.ticks {
		y.ticks[i].label += "%"
	}
	c.yAxis(y, "share of the runs")
	column := func(left, right float64, count int64, fill string) {
		if count > 0 {
			height := max(1, c.bottom-y.at(share(count))) // a rare outcome stays visible
			c.rect(left, c.bottom-height, max(1, right-left), height, fill)
		}
	}
	right := c.right - 8
	if infinite > 0 {
		column(right-36, right, infinite, infinityFill)
		c.text(right-18, c.bottom+17, "middle", `font-size="20"`, "∞")
		right -= 72
	}
	var x scale
	if len(finite) > 0 {
		var half num.Rat
		x, half = binScale(finite, c.left+8, right)
		for _, b := range finite {
			left, right := x.at(num.FromFloat(b.Lo).Sub(half)), x.at(num.FromFloat(b.Hi).Add(half))
			gap := min(1, (right-left)/8)
			column(left+gap, right-gap, b.Count, palette[0])
		}
		if !math.IsInf(mean, 0) && !math.IsNaN(mean) {
			c.markMean(x, num.FromFloat(mean))
		}
	}
	c.xAxis(x, label)
	return c.finish(w)
}

// binScale spans the bins. If each is a single value, it also returns half the width of their columns.
func binScale(bins []Bin, from, to float64) (s scale, half num.Rat) {
	low, high := num.FromFloat(bins[0].Lo), num.FromFloat(bins[len(bins)-1].Hi)
	single, whole, nearest := true, true, math.Inf(1)
	for i, b := range bins {
		single, whole = single && b.Lo == b.Hi, whole && b.Lo == math.Floor(b.Lo)
		if i > 0 {
			nearest = min(nearest, b.Lo-bins[i-1].Lo)
		}
	}
	if !single {
		return newScale(low, high, from, to, whole), half
	}
	if len(bins) == 1 {
		return newScale(low.Sub(num.Int(1)), high.Add(num.Int(1)), from, to, whole), num.Frac(1, 5)
	}
	half = num.Min(num.FromFloat(nearest), high.Sub(low).Div(num.Int(4))).Div(num.Int(2))
	return newScale(low.Sub(half), high.Add(half), from, to, whole), half
}

func (c *canvas) markMean(x scale, mean num.Rat) {
	if mean.Cmp(x.low) < 0 || mean.Cmp(x.high) > 0 {
		return
	}
	at := x.at(mean)
	c.line(at, c.top, at, c.bottom, palette[1], `stroke-width="2" stroke-dasharray="6 4"`)
	anchor, gap := "start", 6.0
	if at > (c.left+c.right)/2 {
		anchor, gap = "end", -6
	}
	c.text(at+gap, c.top+6, anchor, fmt.Sprintf("fill=%q", palette[1]), "mean "+short(mean, 4))
}
