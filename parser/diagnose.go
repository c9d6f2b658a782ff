package parser

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"
	"golang.org/x/text/unicode/norm"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/spell"
)

var keywords = []string{"skip", "abort", "diverge", "if", "else", "while", "loop", "reward", "tick", "observe", "const",
	"nat", "int", "real", "double", "ureal", "bool", "nparam", "rparam", "and", "or", "not", "function", "var"}

const (
	choiceHint = "write it as `{ x := 1 } [1/2] { x := 2 }`, or with `[]` for a nondeterministic choice"
	commaHint  = "decimals take a point: write `%s.%s`"
)

// diagnose explains why the grammar stopped at token i. The first explanation that fits is the most specific.
func (s *stream) diagnose(i int) *ast.Error {
	for _, explain := range []func(int) *ast.Error{
		s.wrongWord, s.wrongAssignment, s.wrongSign, s.wrongChoice, s.wrongControl, s.wrongName, s.wrongOperand,
	} {
		if err := explain(i); err != nil {
			return err
		}
	}
	if s.tokens[i].kind == lexer.EOF {
		return s.errorAt(i, "the text ends too early, after `%s`", s.at(i-1).text)
	}
	if s.enclosing(i) == "{" {
		return s.errorAt(i, "a statement cannot start with %s", s.quote(i)).
			WithHint("statements look like `x := x + 1`, `if (x > 0) { ... }` or `{ ... } [1/2] { ... }`")
	}
	return s.errorAt(i, "%s does not fit here", s.quote(i))
}

func (s *stream) quote(i int) string {
	if s.tokens[i].kind == lexer.EOF {
		return "the end"
	}
	if text := []rune(s.tokens[i].text); len(text) > 40 {
		return "`" + string(text[:40]) + "…`"
	}
	return "`" + s.tokens[i].text + "`"
}

// enclosing returns the innermost bracket that is open at token i. A file counts as a block.
func (s *stream) enclosing(i int) string {
	for i--; i >= 0; i-- {
		switch t := s.tokens[i]; t.value {
		case ")", "]", "}":
			i = t.partner
		case "(", "[", "{":
			return t.value
		}
	}
	if s.isFile {
		return "{"
	}
	return "("
}

func (s *stream) endsOperand(i int) bool {
	t := s.at(i)
	return t.kind == kindName || t.kind == kindNumber || t.value == ")" || t.value == "]"
}

// bareName reports whether token i is a name that stands where a statement starts.
func (s *stream) bareName(i int) bool {
	before := s.at(i - 1)
	return s.at(i).kind == kindName && s.enclosing(i) == "{" && before.kind != kindInfix && before.kind != kindType &&
		before.value != ":=" && before.value != "!" && before.value != ","
}

// wrongWord finds keywords that are misspelt or come from another language.
func (s *stream) wrongWord(i int) *ast.Error {
	for _, j := range []int{i - 1, i} {
		t := s.at(j)
		isStray := j == i && (t.kind == kindFunction || t.kind == kindName) || s.bareName(j)
		if next := s.at(j + 1).value; !isStray || next == ":=" || next == "=" {
			continue
		}
		if hint := foreignWord(t.text); hint != "" {
			return s.errorAt(j, "`%s` is not part of pGCL", t.text).WithHint("%s", hint)
		}
		switch meant := spell.Suggest(t.text, keywords); {
		case t.kind == kindName && (standard(t.text) == "reward" || t.text == "observe" || t.text == "loop"):
			return s.errorAt(j, "`%s` needs parentheses", t.text).WithHint("write `%s(...)`", t.text)
		case strings.EqualFold(meant, t.text):
			return s.errorAt(j, "unknown word `%s`: keywords are written in lower case", t.text).WithHint("write `%s`", meant)
		case meant != "" && len(t.text) > 3:
			return s.errorAt(j, "unknown word `%s`", t.text).WithHint("did you mean `%s`?", meant)
		case t.kind == kindFunction && s.enclosing(j) == "{" && s.at(j-1).kind != kindNumber:
			return s.errorAt(j, "there is no statement `%s(...)`", t.text).
				WithHint("to keep a value, assign it, as in `x := %s(...)`", t.text)
		}
	}
	return nil
}

func foreignWord(word string) string {
	switch strings.ToLower(word) {
	case "for", "repeat", "until":
		return "use `while (guard) { ... }`, or `loop(n) { ... }` for a fixed number of rounds"
	case "then", "do", "od", "fi", "begin", "end", "endif", "endwhile":
		return "blocks stand in braces, as in `if (x > 0) { ... } else { ... }` and `while (x > 0) { ... }`"
	case "elif", "elsif", "elseif":
		return "write `else if`"
	case "return", "print":
		return "ask for a value with `--post`, or end the file with `?Ex[...]`"
	case "break", "continue", "goto":
		return "a loop ends only when its guard is false: set a variable that the guard tests"
	case "assert", "assume":
		return "`observe(guard)` discards the runs in which a guard is false"
	case "mod":
		return "the remainder is written `%`"
	case "div":
		return "write `floor(a / b)`"
	case "float", "let", "uint", "integer", "boolean":
		return "declarations are optional, and start with `nat`, `int`, `real`, `ureal` or `bool`"
	}
	return ""
}

func (s *stream) wrongAssignment(i int) *ast.Error {
	t, before, next := s.tokens[i], s.at(i-1), s.at(i+1)
	target := s.bareName(i-1) || before.kind == kindName && s.at(i-2).kind == kindType
	switch {
	case target && t.value == "=":
		return s.errorAt(i, "`%s` compares, and an assignment needs `:=`", t.text).WithHint("write `%s := ...`", before.text)
	case target && (t.value == ":" && next.value == "=" || t.value == "<" && next.value == "-"):
		return s.errorAt(i, "an assignment needs `:=`, without a space in it").WithHint("write `%s := ...`", before.text)
	case target && t.kind == kindInfix && next.value == "=":
		return s.errorAt(i, "pGCL has no `%s=`", t.text).WithHint("write `%s := %s %s ...`", before.text, before.text, t.text)
	case target && (t.value == "+" || t.value == "-") && next.value == t.value:
		return s.errorAt(i, "pGCL has no `%s%s`", t.text, t.text).WithHint("write `%s := %s %s 1`", before.text, before.text, t.text)
	case target && t.value == "," && s.bareName(i-1) && next.kind == kindName:
		return s.errorAt(i, "an assignment sets one variable").WithHint("write one assignment for each, with `;` between them")
	case t.value == ":=" && s.enclosing(i) != "{":
		return s.errorAt(i, "`:=` assigns, and cannot stand in an expression").WithHint("to compare, write `=`")
	case t.value == ":=" && (before.kind == kindKeyword || before.kind == kindNumber && startsName(before.text)):
		return s.errorAt(i-1, "`%s` is a keyword and cannot name a variable", before.text).WithHint("choose another name")
	case next.value == ":=" && startsName(t.text) && t.kind != kindName:
		return s.errorAt(i, "`%s` is a keyword and cannot name a variable", t.text).WithHint("choose another name")
	case t.value == ":=" && before.kind == kindName && s.at(i-2).kind != 0 && !s.sameLine(i-1):
		return s.errorAt(i-2, "a value is missing after `%s`", s.at(i-2).text)
	case t.value == ":=":
		return s.errorAt(i, "`:=` needs a single variable on its left, at the start of a statement")
	}
	return nil
}

func (s *stream) wrongSign(i int) *ast.Error {
	t, before, next := s.tokens[i], s.at(i-1), s.at(i+1)
	if t.value == "," && before.kind == kindNumber && next.kind == kindNumber && before.end == t.offset && t.end == next.offset {
		return s.errorAt(i, "`%s,%s` looks like a number with a decimal comma", before.text, next.text).
			WithHint(commaHint, before.text, next.text)
	}
	if before.kind != kindInfix || before.end != t.offset {
		return nil
	}
	pair := before.text + t.text
	if meant, ok := map[string]string{"**": "^", "<>": "!=", "/=": "!=", "=<": "<=", "=>": ">=", "===": "=", "!==": "!="}[pair]; ok {
		return s.errorAt(i-1, "pGCL has no `%s`", pair).WithHint("write `%s`", meant)
	}
	return nil
}

func (s *stream) wrongChoice(i int) *ast.Error {
	t, before := s.tokens[i], s.at(i-1)
	switch {
	case s.enclosing(i) != "{":
	case (t.value == "[" || t.value == "□") && before.value == ";" && s.at(i-2).value == "}":
		return s.errorAt(i-1, "this `;` cuts the choice off from its left side").WithHint("remove it")
	case t.value == "[" && before.kind == kindName && s.bareName(i-1):
		return s.errorAt(i, "pGCL has no arrays").WithHint("use one variable for each element")
	case (t.value == "[" || t.value == "□") && before.value == "}":
		return s.errorAt(i, "the left side of this choice needs braces of its own").
			WithHint("put the whole `if` or loop in braces, as in `{ if (x > 0) { ... } } [1/2] { ... }`")
	case t.value == "[" || t.value == "□",
		before.value == "□",
		before.value == "]" && s.at(before.partner-1).value == "}" && t.value != "{":
		return s.errorAt(i, "both sides of a choice need braces").WithHint(choiceHint)
	}
	return nil
}

func (s *stream) wrongControl(i int) *ast.Error {
	t, before := s.tokens[i], s.at(i-1)
	head := s.at(before.partner - 1)
	switch {
	case before.value == "if" || before.value == "while":
		return s.errorAt(i, "the guard of `%s` needs parentheses", before.value).WithHint("write `%s (x > 0) { ... }`", before.value)
	case before.value == ")" && head.value == "@invariant":
		return s.errorAt(i, "`@invariant` must stand right before a `while`")
	case before.value == ")" && head.kind == kindKeyword && t.kind == kindInfix && (head.value == "if" || head.value == "while"):
		return s.errorAt(i, "the guard of `%s` has ended before this `%s`", head.value, t.text).
			WithHint("put parentheses around the whole guard")
	case before.value == ")" && head.kind == kindKeyword && (head.value == "if" || head.value == "while" || head.value == "loop"):
		return s.errorAt(i, "expected `{` after `%s (...)`, but found %s", head.value, s.quote(i)).
			WithHint("the body always stands in braces")
	case before.value == "else":
		return s.errorAt(i, "expected `{` or `if` after `else`, but found %s", s.quote(i)).WithHint("the body always stands in braces")
	case t.value == "else" && before.value == ";":
		return s.errorAt(i-1, "this `;` cuts `else` off from its `if`").WithHint("remove it")
	case t.value == "else":
		return s.errorAt(i, "this `else` has no `if`").WithHint("it must follow the closing brace of `if (...) { ... }`")
	case before.value == "@invariant" || before.value == "?Ex" || before.value == "?Pr":
		return s.errorAt(i, "`%s` needs an expression", before.value).WithHint("write `@invariant(x)`, `?Ex[x]` or `?Pr[x = 1]`")
	case t.kind == kindKeyword && t.value == "function":
		return s.errorAt(i, "`function` can only wrap a whole program")
	}
	return nil
}

func (s *stream) wrongName(i int) *ast.Error {
	before := s.at(i - 1)
	switch {
	case before.kind == kindType || before.value == "const":
		return s.errorAt(i, "expected a name after `%s`, but found %s", before.text, s.quote(i))
	case s.bareName(i-1) && s.endsOperand(i-2) && s.sameLine(i-1):
		return s.missingOperator(i - 1)
	case s.bareName(i - 1):
		return s.errorAt(i-1, "%s alone is not a statement", s.quote(i-1)).WithHint("to give it a value, write `%s := ...`", before.text)
	}
	return nil
}

func (s *stream) wrongOperand(i int) *ast.Error {
	t, before := s.tokens[i], s.at(i-1)
	startsOperand := t.kind == kindName || t.kind == kindFunction || t.kind == kindNumber || t.value == "(" || t.value == "["
	switch {
	case i == 0 && !s.isFile && t.kind == lexer.EOF:
		return s.errorAt(i, "the expression is empty")
	case s.endsOperand(i-1) && startsOperand && (s.sameLine(i) || s.enclosing(i) != "{"):
		return s.missingOperator(i)
	case before.kind == kindInfix, before.value == ":=", before.value == "!", before.value == "(", before.value == "[", before.value == ",":
		if t.kind == lexer.EOF {
			return s.errorAt(i, "a value is missing after `%s`", before.text)
		}
		return s.errorAt(i, "expected a value after `%s`, but found %s", before.text, s.quote(i))
	case t.value == "," && s.enclosing(i) == "{":
		return s.errorAt(i, "statements are separated by `;`, not by `,`")
	}
	return nil
}

func (s *stream) missingOperator(i int) *ast.Error {
	err := s.errorAt(i, "an operator is missing between %s and %s", s.quote(i-1), s.quote(i))
	if s.at(i-1).kind == kindNumber && s.at(i).kind == kindNumber {
		return err.WithHint("write a number without spaces or separators")
	}
	return err.WithHint("a product is written with `*`, as in `2 * x`")
}

func strayCharacter(at ast.Pos, r rune) *ast.Error {
	shown := fmt.Sprintf("`%c`", r)
	if !unicode.IsGraphic(r) || unicode.IsMark(r) {
		shown = fmt.Sprintf("%U", r)
	} else if r >= utf8.RuneSelf {
		shown += fmt.Sprintf(" (%U)", r)
	}
	err := ast.Errorf(at, "the character %s is not part of pGCL", shown)
	plain := strings.ReplaceAll(norm.NFKC.String(string(r)), "⁄", "/")
	switch {
	case r == utf8.RuneError || unicode.IsControl(r):
		return err.WithHint("this may not be a text file; save the program as plain text in UTF-8")
	case strings.ContainsRune("⁰¹²³⁴⁵⁶⁷⁸⁹", r):
		return err.WithHint("write a power as `^%s`", plain)
	case unicode.Is(unicode.No, r):
		return err.WithHint("write `%s`", plain)
	case strings.ContainsRune("←⟵~≈", r):
		return err.WithHint("assignments and draws are written with `:=`, as in `x := unif(1, 6)`")
	case strings.ContainsRune("⊕⊓⊔", r):
		return err.WithHint("a choice is written `{ ... } [1/2] { ... }` or `{ ... } [] { ... }`")
	case strings.ContainsRune("\"'“”‘’`", r):
		return err.WithHint("pGCL has no strings and no primed names; a comment starts with `//`")
	case r == '.':
		return err.WithHint("a decimal point needs a digit after it, and a number has only one")
	case r == '@':
		return err.WithHint("the only annotation is `@invariant(...)`")
	case r == '?':
		return err.WithHint("the queries are `?Ex[...]` and `?Pr[...]`; if this stands for a sign such as ≤, the file was saved in an encoding that lacks it")
	}
	return err
}
