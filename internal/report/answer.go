package report

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/analysis"
	"github.com/pgcl/pgcl/internal/closed"
	"github.com/pgcl/pgcl/internal/derive"
	"github.com/pgcl/pgcl/internal/latex"
)

// An Answer is the output of a command that computes a value.
type Answer struct {
	*analysis.Answer
	Name        string // of the quantity, such as "wp"
	Derivations []*derive.Derivation
	Iterates    *analysis.Iterates // or nil
	WithStats   bool
}

const (
	longestLabel   = 30   // keeps a long postexpectation out of a table's header
	longestFormula = 2000 // a longer one would push the table off the screen
)

// Write writes the answer as "text", "json", "csv" or "latex", or as "blocks": the text's
// parts as JSON, which the playground typesets.
func (a Answer) Write(w io.Writer, format string) error {
	switch format {
	case "json":
		return JSON(w, a.json())
	case "csv":
		return a.csv().CSV(w)
	case "blocks":
		return JSON(w, a.blocks())
	case "latex":
		a.lay(newLatexPage(w))
	default:
		a.lay(&textPage{w: w})
	}
	return nil
}

func (a Answer) numbers() Numbers {
	return Numbers{Precision: a.Precision, Fractions: a.Exact, Cut: a.Cuts() && a.Calculus != analysis.CWP}
}

// lay puts first what the user asked for: the formula, or the values in the chosen states.
func (a Answer) lay(p page) {
	switch {
	case a.isConstant():
		a.layValues(p)
		p.sentences(append(a.formulaStatus(), a.valueStatus()...)...)
	case a.Form != nil && !a.Explicit:
		p.equations(a.claim())
		p.sentences(a.formulaStatus()...)
		a.layValues(p)
		p.sentences(a.valueStatus()...)
	default:
		a.layValues(p)
		p.sentences(a.valueStatus()...)
		if a.Form != nil {
			p.sentences(sentence{"This rests on the formula"})
			p.equations(a.claim())
			p.sentences(a.formulaStatus()...)
		}
	}
	a.laySteps(p)
}

func (a Answer) laySteps(p page) {
	for _, d := range a.Derivations {
		layDerivation(p, d, a.Name, nil)
	}
	if a.Iterates != nil {
		a.layIterates(p)
	}
}

// isConstant reports whether the formula and the table are one and the same number.
func (a Answer) isConstant() bool {
	return a.Form != nil && a.Form.Status == closed.Proved && len(a.Shown) == 0 && a.Settled()
}

func operator(name string) formula {
	return formula{Text: name, LaTeX: `\mathsf{` + strings.ReplaceAll(name, "_", `\_`) + "}"}
}

// Label returns the quantity's name with its argument, such as "wp(y)".
func (a Answer) Label() string { return a.label().Text }

func (a Answer) label() formula {
	argument := formula{Text: a.PostText, LaTeX: latex.Expr(a.Objective())}
	if a.Reach != nil {
		argument = join(words("reach "), argument)
	} else if _, isName := a.Post.(*ast.Var); !isName && ast.IsGuard(a.Post) {
		argument = join("[", argument, "]")
	}
	return join(operator(a.Name), "(", argument, ")")
}

func (a Answer) claim() formula {
	relation := map[closed.Status]formula{
		closed.Proved:     join(" = "),
		closed.UpperBound: {Text: " <= ", LaTeX: ` \leq `},
		closed.LowerBound: {Text: " >= ", LaTeX: ` \geq `},
	}
	written := expression(a.Form.Expr)
	if width(written.Text) > longestFormula {
		written = formula{Text: Abridge(written.Text, textWidth*2), LaTeX: `\ldots`}
	}
	return join(a.label(), relation[a.Form.Status], written)
}

func (a Answer) layValues(p page) {
	if len(a.Rows) == 1 {
		p.equations(a.single(a.Rows[0]))
		return
	}
	label := a.label()
	if width(label.Text) > longestLabel {
		label = operator(a.Name)
	}
	rows := make([][]formula, len(a.Rows))
	for i, row := range a.Rows {
		rows[i] = append(stateCells(row.State, a.Shown), a.cell(row))
	}
	p.table(append(stateHeader(a.Shown), label), rows)
}

func (a Answer) single(row analysis.Row) formula {
	relation := join(" = ")
	if !row.Value.IsExact() {
		relation = words(" is ")
	} else if a.numbers().rounds(row.Value.Lo) {
		relation = join(" ")
	}
	return join(a.label(), relation, a.cell(row), located(row.State, a.Shown))
}

func (a Answer) cell(row analysis.Row) formula {
	switch {
	case row.Err != nil:
		return words("undefined: " + cause(row.Err))
	case row.Cut && isUnknown(row.Value):
		return join(words("at least "), "0")
	}
	return a.numbers().enclosure(row.Value)
}

// cause returns what went wrong in a row, without the place and the state.
func cause(err error) string {
	if errors.Is(err, analysis.ErrImpossible) {
		return analysis.ErrImpossible.Error()
	} else if fault := (*ast.Error)(nil); errors.As(err, &fault) {
		return fault.Cause
	}
	return err.Error()
}

func (a Answer) layIterates(p page) {
	p.heading("Iterates")
	p.sentences(a.iteratesLegend())
	header := stateHeader(a.Shown)
	for _, n := range a.Iterates.N {
		header = append(header, a.iterateName(n))
	}
	rows := make([][]formula, len(a.Iterates.Rows))
	for i, row := range a.Iterates.Rows {
		rows[i] = stateCells(row.State, a.Shown)
		for _, value := range row.Values {
			rows[i] = append(rows[i], compact(value))
		}
	}
	p.table(header, rows)
}

// iterateName heads a column of iterates. It avoids "n = 1", since the program may have a variable n.
func (a Answer) iterateName(n int64) formula {
	switch {
	case a.Calculus.Operational():
		return words(Counted(n, "step"))
	case a.Calculus == analysis.WLP:
		return iterate(phi, fmt.Sprint(n), join("1"))
	}
	return iterate(phi, fmt.Sprint(n), join("0"))
}

func (a Answer) iteratesLegend() sentence {
	legend := sentence{"The value with each loop replaced by its iterate"}
	if a.Calculus.Operational() {
		legend = sentence{"The value after so many small steps"}
	}
	if window := a.Iterates.Window; len(window) > 0 {
		legend = append(legend, ", on the window "+window.String())
	}
	return append(legend, ":")
}
