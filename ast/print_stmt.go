package ast

import (
	"fmt"
	"strings"
)

// Format writes s on one line.
func Format(s Stmt) string {
	var b strings.Builder
	writeStmt(&b, s, func(part Stmt) { b.WriteString("{ " + Format(part) + " }") })
	return b.String()
}

// Outline writes s on one line, with an ellipsis for the contents of its blocks.
func Outline(s Stmt) string {
	var b strings.Builder
	writeStmt(&b, s, func(Stmt) { b.WriteString("{…}") })
	return b.String()
}

// String writes the program with its declarations, indented. Constants appear as their values.
func (p *Program) String() string {
	var b strings.Builder
	for _, v := range p.Vars {
		if v.Declared {
			b.WriteString(declaration(v) + ";\n")
		}
	}
	writeIndented(&b, p.Body, "")
	if p.Query != nil {
		b.WriteString("\n?Ex[" + FormatExpr(p.Query) + "]")
	}
	return b.String() + "\n"
}

func declaration(v *Variable) string {
	text := v.Type.String() + " " + v.Name
	if v.Parameter {
		text = map[Type]string{Nat: "nparam ", UReal: "rparam "}[v.Type] + v.Name
	}
	if v.Initial != nil {
		text += fmt.Sprintf(" [%s, %s]", v.Initial.Lo, v.Initial.Hi)
	}
	return text
}

func writeIndented(b *strings.Builder, s Stmt, indent string) {
	list := []Stmt{s}
	if seq, ok := s.(*Seq); ok {
		list = seq.List
	}
	for i, s := range list {
		if i > 0 {
			b.WriteString(";\n")
		}
		b.WriteString(indent)
		writeStmt(b, s, func(part Stmt) {
			if len(Parts(part)) == 0 {
				b.WriteString("{ " + Format(part) + " }")
				return
			}
			b.WriteString("{\n")
			writeIndented(b, part, indent+"  ")
			b.WriteString("\n" + indent + "}")
		})
	}
}

// writeStmt writes s, and leaves its blocks to the given function.
func writeStmt(b *strings.Builder, s Stmt, block func(Stmt)) {
	switch s := s.(type) {
	case *Skip:
		b.WriteString("skip")
	case *Abort:
		b.WriteString("abort")
	case *Assign:
		b.WriteString(s.Var.Name + " := " + formatValue(s.Var, s.Value, levelOr))
	case *Sample:
		b.WriteString(s.Var.Name + " := " + formatDraw(s))
	case *Reward:
		b.WriteString("reward(" + FormatExpr(s.Amount) + ")")
	case *Observe:
		b.WriteString("observe(" + FormatExpr(s.Guard) + ")")
	case *Seq:
		for i, part := range s.List {
			if i > 0 {
				b.WriteString("; ")
			}
			writeStmt(b, part, block)
		}
	case *Flip:
		block(s.Left)
		b.WriteString(" [" + FormatExpr(s.P) + "] ")
		block(s.Right)
	case *Choice:
		block(s.Left)
		b.WriteString(" [] ")
		block(s.Right)
	case *If:
		b.WriteString("if (" + FormatExpr(s.Guard) + ") ")
		block(s.Then)
		b.WriteString(" else ")
		block(s.Else)
	case *While:
		if s.Invariant != nil {
			b.WriteString("@invariant(" + FormatExpr(s.Invariant) + ") ")
		}
		b.WriteString("while (" + FormatExpr(s.Guard) + ") ")
		block(s.Body)
	case *Repeat:
		fmt.Fprintf(b, "loop(%d) ", s.Times)
		block(s.Body)
	}
}

func formatValue(v *Variable, e Expr, least int) string {
	p := exprPrinter{signed: v.Type.Signed()}
	p.print(e, least)
	return p.String()
}

func formatDraw(s *Sample) string {
	var parts []string
	if s.Dist == Weighted {
		for i := 0; i < len(s.Args); i += 2 {
			parts = append(parts, formatValue(s.Var, s.Args[i], levelProduct)+" : "+formatValue(s.Var, s.Args[i+1], levelProduct))
		}
		return strings.Join(parts, " + ")
	}
	for _, e := range s.Args {
		parts = append(parts, FormatExpr(e))
	}
	return s.Dist.String() + "(" + strings.Join(parts, ", ") + ")"
}
