package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/closed"
	"github.com/pgcl/pgcl/internal/derive"
	"github.com/pgcl/pgcl/internal/latex"
	"github.com/pgcl/pgcl/wp"
)

var phi = formula{Text: "Φ", LaTeX: `\Phi`}

var superscripts = strings.NewReplacer("0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹", "n", "ⁿ")

// iterate returns fⁿ(start).
func iterate(f formula, n string, start formula) formula {
	if n != "1" {
		f = join(f, formula{Text: superscripts.Replace(n), LaTeX: "^{" + n + "}"})
	}
	return join(f, "(", start, ")")
}

// layDerivation writes the annotated program and the account of each loop. Values are shown with the given variables.
func layDerivation(p page, d *derive.Derivation, name string, vars []*ast.Variable) {
	if name == "cwp" && d.Calculus == wp.Demonic {
		name = "wp"
	} else if name != "wp" {
		name = d.Calculus.String()
	}
	p.heading(fmt.Sprintf("Derivation of %s(%s)", name, d.Post.Text))
	legend := []sentence{{"Read from the bottom up. ", formula{Text: "//", LaTeX: latexMarks[derive.Annotation]},
		" applies the rule of the statement below it, and ", formula{Text: "//=", LaTeX: latexMarks[derive.Simplified]}, " simplifies."}}
	if len(d.Assumes) > 0 {
		legend = append(legend, sentence{"The annotations assume that " + listed(d.Assumes) + "."})
	}
	p.sentences(legend...)
	p.listing(d.Lines, func(v derive.Value) formula { return join(Numbers{}.enclosure(v.Value), located(v.State, vars)) })
	for _, loop := range d.Loops {
		layLoop(p, loop, d.Calculus)
	}
}

func layLoop(p page, loop *derive.Loop, calculus wp.Calculus) {
	p.heading(fmt.Sprintf("The loop on line %d: %s", loop.Line, Abridge(loop.Head, 60)))
	extreme, fixed := "least", join(operator("lfp"), words(" "), loop.Phi)
	if calculus == wp.Liberal {
		extreme, fixed = "greatest", join(operator("gfp"), words(" "), loop.Phi)
	}
	p.sentences(sentence{"Its value is the " + extreme + " fixed point of the characteristic function"})
	p.equations(join(loop.Phi, "(X) = ", loop.Characteristic))
	if len(loop.Iterates) > 0 {
		p.sentences(sentence{"That is the limit of the iterates"})
		var lines []formula
		for i, f := range loop.Iterates {
			lines = append(lines, join(iterate(loop.Phi, fmt.Sprint(i+1), loop.Start), " = ", f))
		}
		p.equations(lines...)
	}
	if loop.Proof == nil || loop.Proof.Upper == nil || loop.Proof.Lower == nil {
		p.sentences(sentence{"No formula is proved for it. The annotations call it ", loop.Letter, "."})
	}
	if loop.Proof != nil {
		layProof(p, loop.Proof, fixed)
	}
}

func layProof(p page, proof *closed.LoopProof, fixed formula) {
	intro := sentence{"The fixed point is"}
	if proof.Upper == nil || proof.Lower == nil {
		intro = sentence{"A candidate is"}
	}
	var where sentence
	if naturals := proof.Naturals(); len(naturals) > 0 {
		where = sentence{listed(naturals)}
	}
	if proof.Given != nil && where != nil {
		where = append(where, " and ")
	}
	if proof.Given != nil {
		where = append(where, expression(proof.Given))
	}
	if where != nil {
		intro = slices.Concat(sentence{"In the states in which "}, where, sentence{", " + strings.ToLower(intro.text())})
	}
	p.sentences(intro)
	p.equations(join("I = ", expression(proof.Fixed)))
	p.sentences(append(
		argumentLines(join(fixed, formula{Text: " ≤ I", LaTeX: ` \leq I`}), proof.Upper),
		argumentLines(join(fixed, formula{Text: " ≥ I", LaTeX: ` \geq I`}), proof.Lower)...)...)
}

func argumentLines(claim formula, argument *closed.Argument) []sentence {
	if argument == nil {
		return []sentence{{claim, " is not proved."}}
	}
	lines := []sentence{{claim, " by " + argument.Rule + "."}}
	if len(argument.Conditions) > 0 {
		lines[0] = sentence{claim, " by " + argument.Rule + ", since it is proved that:"}
	}
	for _, condition := range argument.Conditions {
		lines = append(lines, append(sentence{"  "}, conditionLine(condition)...))
	}
	return lines
}

func conditionLine(condition closed.Condition) sentence {
	line := sentence{condition.Text}
	for i, witness := range condition.Witnesses {
		line = append(line, []string{", with ", " and "}[min(i, 1)], join(formula{Text: witness.Name, LaTeX: latex.Name(witness.Name)}, " = ", expression(witness.Value)))
	}
	return line
}
