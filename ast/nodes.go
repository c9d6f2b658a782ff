package ast

import "github.com/pgcl/pgcl/num"

// A Stmt is a statement.
type Stmt interface {
	Position() Pos
	stmt()
}

type (
	// Skip does nothing.
	Skip struct{ Pos }

	// Assign is Var := Value.
	Assign struct {
		Pos
		Var   *Variable
		Value Expr
	}

	// Sample draws Var from a distribution.
	Sample struct {
		Pos
		Var  *Variable
		Dist Distribution
		Args []Expr
	}

	// Reward collects Amount.
	Reward struct {
		Pos
		Amount Expr
	}

	// Seq runs two or more statements in order. None of them is itself a Seq.
	Seq struct {
		Pos
		List []Stmt
	}

	// Flip is the probabilistic choice { Left } [P] { Right }.
	Flip struct {
		Pos
		P           Expr
		Left, Right Stmt
	}

	// Choice is the nondeterministic choice { Left } [] { Right }.
	Choice struct {
		Pos
		Left, Right Stmt
	}

	// If is the conditional choice.
	If struct {
		Pos
		Guard      Expr
		Then, Else Stmt
	}

	// While is the loop. Its Invariant, if not nil, is a claim and has no effect on the meaning.
	While struct {
		Pos
		Guard     Expr
		Body      Stmt
		Invariant Expr
	}

	// Repeat is loop(Times) { Body }: the body, written Times times in a row. Times is at least 1.
	Repeat struct {
		Pos
		Times int64
		Body  Stmt
	}

	// Abort never ends.
	Abort struct{ Pos }

	// Observe discards the runs in which Guard is false.
	Observe struct {
		Pos
		Guard Expr
	}
)

func (*Skip) stmt()    {}
func (*Assign) stmt()  {}
func (*Sample) stmt()  {}
func (*Reward) stmt()  {}
func (*Seq) stmt()     {}
func (*Flip) stmt()    {}
func (*Choice) stmt()  {}
func (*If) stmt()      {}
func (*While) stmt()   {}
func (*Repeat) stmt()  {}
func (*Abort) stmt()   {}
func (*Observe) stmt() {}

// Sequence returns the statement that runs the given ones in order. With none, it is a Skip at the given place.
func Sequence(at Pos, list ...Stmt) Stmt {
	var flat []Stmt
	for _, s := range list {
		if seq, ok := s.(*Seq); ok {
			flat = append(flat, seq.List...)
		} else {
			flat = append(flat, s)
		}
	}
	switch len(flat) {
	case 0:
		return &Skip{at}
	case 1:
		return flat[0]
	}
	return &Seq{flat[0].Position(), flat}
}

// A Distribution says what the arguments of a Sample mean.
type Distribution int

// The distributions, with their arguments.
const (
	Weighted  Distribution = iota // value, weight, value, weight, ...
	Uniform                       // least value, greatest value
	Bernoulli                     // probability of 1
	Binomial                      // trials, probability of success
	Geometric                     // probability of success
)

// String returns the name under which programs call the distribution.
func (d Distribution) String() string {
	return [...]string{"weighted", "unif", "bernoulli", "binomial", "geometric"}[d]
}

// An Expr is an expression. A guard is an expression too: it holds when its value is not 0.
type Expr interface {
	Position() Pos
	expr()
}

type (
	// Number is a literal. Text is its spelling, such as "0.5" or "true", and may be empty.
	Number struct {
		Pos
		Value num.Rat
		Text  string
	}

	// Var reads a variable.
	Var struct {
		Pos
		Variable *Variable
	}

	// Unary applies an operator from Neg to Sqrt.
	Unary struct {
		Pos
		Op Op
		X  Expr
	}

	// Binary applies an operator from Or to Max. Its place is that of the operator.
	Binary struct {
		Pos
		Op   Op
		X, Y Expr
	}
)

func (*Number) expr() {}
func (*Var) expr()    {}
func (*Unary) expr()  {}
func (*Binary) expr() {}

// An Op is an operator or a built-in function.
type Op int

// The operators.
const (
	Or Op = iota
	And
	Eq
	NotEq
	Less
	LessEq
	Greater
	GreaterEq
	Add
	Sub   // ordinary subtraction
	Monus // subtraction that stops at 0
	Mul
	Div
	Mod
	Pow
	Min
	Max

	Neg
	Not
	Bracket // the Iverson bracket
	Abs
	Floor
	Ceil
	Exp
	Log
	Sqrt
)

// String returns the operator's sign or the function's name.
func (op Op) String() string {
	return [...]string{"|", "&", "=", "!=", "<", "<=", ">", ">=", "+", "-", "-", "*", "/", "%", "^", "min", "max",
		"-", "!", "[]", "abs", "floor", "ceil", "exp", "log", "sqrt"}[op]
}

// IsComparison reports whether op compares two numbers.
func (op Op) IsComparison() bool { return Eq <= op && op <= GreaterEq }

// Accepts reports whether the comparison op holds of two numbers whose Cmp is order.
func (op Op) Accepts(order int) bool {
	switch op {
	case Eq:
		return order == 0
	case NotEq:
		return order != 0
	case Less:
		return order < 0
	case LessEq:
		return order <= 0
	case Greater:
		return order > 0
	}
	return order >= 0
}
