package parser_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pgcl/pgcl/internal/progen"
	"github.com/pgcl/pgcl/parser"
)

// format returns the formatted text, after checking that it means the same and is a fixed point.
func format(t *testing.T, text string) string {
	t.Helper()
	once, err := parser.Format("test", []byte(text))
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	if twice, err := parser.Format("test", []byte(once)); err != nil || twice != once {
		t.Fatalf("%q is formatted as %q, and that as %q, %v", text, once, twice, err)
	}
	if parse(t, once).String() != parse(t, text).String() {
		t.Fatalf("%q is formatted as %q, which means something else", text, once)
	}
	return once
}

// TestFormat reads testdata/format.txt. In each paragraph, the lines that start with "|" are the
// input, and those that start with ">" the expected output.
func TestFormat(t *testing.T) {
	for _, paragraph := range paragraphs(t, "testdata/format.txt") {
		input, output, _ := strings.Cut(paragraph, "\n>")
		want := programOf(strings.ReplaceAll("\n>"+output, "\n>", "\n|")) + "\n"
		if diff := cmp.Diff(want, format(t, programOf(input))); diff != "" {
			t.Errorf("%s\n(-want +got)\n%s", input, diff)
		}
	}
}

func TestLayoutIgnoresSpacesAndSemicolons(t *testing.T) {
	generator := progen.New(2, progen.Everything)
	respace := strings.NewReplacer(" := ", ":=", "{ ", "{\n\t", " }", ";\r\n}", "; ", "  ", " + ", "+", "(", " ( ")
	for range 100 {
		text := generator.Program()
		if a, b := format(t, text), format(t, respace.Replace(text)); a != b {
			t.Fatalf("one program has two layouts:\n%s\n%s", a, b)
		}
	}
}

func TestCommentsSurviveAnywhere(t *testing.T) {
	generator, random := progen.New(3, progen.Everything), rand.New(rand.NewPCG(3, 3))
	fillers := []string{" // § \n", " /* § */ ", "\n# §\n", "\n\n/* §\n */", " /* § */\n", "\n", "\n\n\n"}
	for range 300 {
		var text strings.Builder
		for word := range strings.FieldsSeq(generator.Program()) {
			text.WriteString(word + " ")
			for random.IntN(7) == 0 {
				text.WriteString(fillers[random.IntN(len(fillers))])
			}
		}
		bare := func(text string) string { return strings.NewReplacer(" ", "", "\n", "", ";", "").Replace(text) }
		if got := format(t, text.String()); bare(got) != bare(text.String()) || strings.Contains(got, "\n\n\n") {
			t.Fatalf("%s\nis formatted as\n%s", &text, got)
		}
	}
}
