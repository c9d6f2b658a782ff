package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/check"
	"github.com/pgcl/pgcl/internal/latex"
	"github.com/pgcl/pgcl/num"
)

// A Check is a comparison of the two semantics, with what is needed to write it.
type Check struct {
	*check.Result
	Vars     []*ast.Variable // those that tell the states apart
	Post     ast.Expr
	PostText string
}

// counterparts names the operational side of each calculus.
var counterparts = map[string]string{"dwp": "dop", "awp": "aop", "wlp": "wlp_mdp", "cwp": "cwp_mdp"}

var verdictNames = [...]string{check.Equal: "equal", check.Close: "close", check.Undecided: "undecided", check.Different: "different"}

// Write writes the comparison as "text", "csv" or "latex", or else as JSON.
func (c Check) Write(w io.Writer, format string) error {
	switch format {
	case "text":
		c.lay(&textPage{w: w})
		c.firstDifference(w)
	case "latex":
		c.lay(newLatexPage(w))
	case "csv":
		return c.csv().CSV(w)
	default:
		return c.json(w)
	}
	return nil
}

// lay gives the verdict, what it rests on, and both sides' values.
func (c Check) lay(p page) {
	var lines []sentence
	for _, line := range append(strings.Split(c.headline(), "\n"), c.basis()...) {
		lines = append(lines, sentence{line})
	}
	p.sentences(lines...)
	// Two calculi fit side by side.
	for from, all := 0, len(c.Rows[0].Pairs); from < all; from += 2 {
		p.table(c.table(from, min(from+2, all)))
	}
}

func (c Check) count(holds func(check.Row) bool) int {
	return len(c.Rows) - len(slices.DeleteFunc(slices.Clone(c.Rows), holds))
}

// inStates writes in how many of the states something holds.
func (c Check) inStates(n int) string {
	switch {
	case len(c.Rows) == 1:
		return ""
	case n == 2 && len(c.Rows) == 2:
		return " in both states"
	case n == len(c.Rows):
		return " in all " + Counted(n, "state")
	}
	return " in " + Count(n) + " of " + Counted(len(c.Rows), "state")
}

func (c Check) headline() string {
	verdict := c.Verdict()
	where := c.inStates(c.count(func(row check.Row) bool { return check.Worst(row.Pairs) == verdict }))
	switch verdict {
	case check.Equal:
		return "The transformer and the operational MDP agree exactly" + where + "."
	case check.Close:
		return fmt.Sprintf("The transformer and the operational MDP agree to six digits or more%s.\n"+
			"Only enclosures could be compared%s.", c.inStates(len(c.Rows)), where)
	case check.Undecided:
		return "The comparison is undecided" + where + ": the enclosures overlap, but they are wide."
	}
	return "The transformer and the operational MDP DISAGREE" + where + "."
}

// basis says which MDP was compared.
func (c Check) basis() []string {
	var cuts []string
	if len(c.Cut.Window) > 0 {
		cuts = append(cuts, "loops outside the window "+Abridge(c.Cut.Window.String(), 200))
	}
	if c.Cut.Rounds > 0 {
		cuts = append(cuts, "a run after "+Counted(c.Cut.Rounds, "round")+" of its loops")
	}
	if c.Cut.Trials > 0 {
		cuts = append(cuts, "a geometric draw after "+Counted(c.Cut.Trials, "trial"))
	}
	size, cut := Counted(c.Configurations, "configuration"), strings.Join(cuts, ", and ")
	var lines []string
	switch {
	case !c.Closed:
		lines = []string{"The MDP could not be explored to its end, even with its loops cut."}
	case c.Cut.Chosen:
		lines = []string{"The MDP is infinite or large, so both sides cut " + cut + ".",
			"That leaves " + size + ". The values below are those under this cut."}
	case cut != "":
		lines = []string{"Both sides cut " + cut + ", which leaves " + size + "."}
	default:
		lines = []string{"The whole MDP has " + size + "."}
	}
	if n := c.count(func(row check.Row) bool { return row.Blind }); n > 0 && c.Closed {
		lines = append(lines, "The cut comes before any run terminates"+c.inStates(n)+", so the post plays no part.")
	}
	return lines
}

func (c Check) postOf(calculus string) formula {
	if calculus == "wlp" && c.LiberalPost != c.Post {
		return expression(c.LiberalPost)
	}
	return formula{Text: c.PostText, LaTeX: latex.Expr(c.Post)}
}

// table lays out the pairs from one index up to another.
func (c Check) table(from, to int) (header []formula, rows [][]formula) {
	const longestPost = 16
	header = stateHeader(c.Vars)
	for _, p := range c.Rows[0].Pairs[from:to] {
		post := c.postOf(p.Calculus)
		if short := Abridge(post.Text, longestPost); short != post.Text {
			post = formula{Text: short, LaTeX: `\ldots`}
		}
		header = append(header, join(operator(p.Calculus), "(", post, ")"), join(operator(counterparts[p.Calculus]), "(", post, ")"))
	}
	for _, row := range c.Rows {
		cells := stateCells(row.State, c.Vars)
		for _, p := range row.Pairs[from:to] {
			cells = append(cells, side(p.Transformer, brief), side(p.Operational, brief))
		}
		rows = append(rows, append(cells, words(verdictNames[check.Worst(row.Pairs[from:to])])))
	}
	return append(header, words("verdict")), rows
}

// csv has both ends of each value, and leaves them empty where there is none.
func (c Check) csv() Table {
	t := Table{Header: StateHeader(c.Vars)}
	for _, p := range c.Rows[0].Pairs {
		for _, name := range []string{p.Calculus, counterparts[p.Calculus]} {
			t.Header = append(t.Header, name+" lower", name+" upper")
		}
	}
	t.Header = append(t.Header, "verdict")
	for _, row := range c.Rows {
		cells := StateCells(row.State, c.Vars)
		for _, p := range row.Pairs {
			for _, v := range []check.Value{p.Transformer, p.Operational} {
				ends := cmp.Or(sideJSON(v), &Enclosure{})
				cells = append(cells, ends.Lower, ends.Upper)
			}
		}
		t.Rows = append(t.Rows, append(cells, verdictNames[check.Worst(row.Pairs)]))
	}
	return t
}

// firstDifference writes two values that differ in full, since the table may round them to the same.
func (c Check) firstDifference(w io.Writer) {
	for _, row := range c.Rows {
		for _, p := range row.Pairs {
			if p.Verdict() != check.Different {
				continue
			}
			full := Numbers{Fractions: true}.enclosure
			fmt.Fprintf(w, "\nThe first difference%s:\n", strings.TrimSuffix(" is at "+row.State.Describe(c.Vars), " is at "))
			fmt.Fprintf(w, "  %s: %s\n  %s: %s\n", p.Calculus, side(p.Transformer, full).Text, counterparts[p.Calculus], side(p.Operational, full).Text)
			if p.Transformer.Err != nil {
				Error(w, p.Transformer.Err)
			}
			return
		}
	}
}

func side(v check.Value, format func(num.Interval) formula) formula {
	switch {
	case v.Err != nil:
		return words("error")
	case v.Undefined:
		return words("undefined")
	case v.Lo.IsZero() && v.Hi.IsInf():
		return words("unknown")
	}
	return format(v.Interval)
}

// json writes the comparison for a machine. Agreement is null where it is undecided.
func (c Check) json(w io.Writer) error {
	out := struct {
		Post           string           `json:"post"`
		LiberalPost    string           `json:"wlp_post,omitempty"`
		Agree          *bool            `json:"agree"`
		Verdict        string           `json:"verdict"`
		Window         string           `json:"window,omitempty"`
		Rounds         int64            `json:"rounds,omitempty"`
		Trials         int64            `json:"trials,omitempty"`
		Configurations int              `json:"configurations"`
		Results        []map[string]any `json:"results"`
	}{
		Post: c.PostText, Agree: agreement(c.Verdict()), Verdict: verdictNames[c.Verdict()],
		Window: c.Cut.Window.String(), Rounds: c.Cut.Rounds, Trials: c.Cut.Trials, Configurations: c.Configurations,
	}
	for _, row := range c.Rows {
		verdict := check.Worst(row.Pairs)
		item := map[string]any{"state": StateJSON(row.State, c.Vars), "agree": agreement(verdict), "verdict": verdictNames[verdict]}
		for _, p := range row.Pairs {
			item[p.Calculus], item[counterparts[p.Calculus]] = sideJSON(p.Transformer), sideJSON(p.Operational)
			if p.Calculus == "wlp" {
				out.LiberalPost = c.postOf(p.Calculus).Text
			}
		}
		out.Results = append(out.Results, item)
	}
	return JSON(w, out)
}

func agreement(v check.Verdict) *bool {
	if v == check.Undecided {
		return nil
	}
	return new(v != check.Different)
}

func sideJSON(v check.Value) *Enclosure {
	if v.Err != nil || v.Undefined {
		return nil
	}
	return new(Enclose(v.Interval))
}
