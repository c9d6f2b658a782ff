package parser_test

import (
	"errors"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/parser"
)

var update = flag.Bool("update", false, "write the actual messages into testdata")

// TestErrors reads the faulty programs in testdata/errors_*.txt. Blank lines separate them. A line
// of a program starts with "| ", and the expected message stands under the place it points at.
func TestErrors(t *testing.T) {
	paths, _ := filepath.Glob("testdata/errors_*.txt")
	if len(paths) == 0 {
		t.Fatal("no test data")
	}
	for _, path := range paths {
		cases := paragraphs(t, path)
		for i, want := range cases {
			if strings.HasPrefix(want, "#") {
				continue
			}
			if cases[i] = annotate(programOf(want)); cases[i] != want && !*update {
				t.Errorf("%s (-want +got)\n%s", path, cmp.Diff(strings.Split(want, "\n"), strings.Split(cases[i], "\n")))
			}
		}
		if *update {
			if err := os.WriteFile(path, []byte(strings.Join(cases, "\n\n")+"\n"), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func paragraphs(t testing.TB, path string) []string {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(string(data)), "\n\n")
}

// programOf returns the lines of a paragraph that start with "|".
func programOf(paragraph string) string {
	var lines []string
	for line := range strings.SplitSeq(paragraph, "\n") {
		if rest, ok := strings.CutPrefix(line, "|"); ok {
			lines = append(lines, strings.TrimPrefix(rest, " "))
		}
	}
	return strings.Join(lines, "\n")
}

func quoted(program string) []string {
	lines := strings.Split(program, "\n")
	for i, line := range lines {
		lines[i] = strings.TrimRight("| "+line, " ")
	}
	return lines
}

func annotate(program string) string {
	lines := quoted(program)
	_, err := parser.Parse("test", []byte(program))
	var fault *ast.Error
	if !errors.As(err, &fault) {
		return strings.Join(append(lines, "  no *ast.Error"), "\n")
	}
	for ; fault != nil; fault = fault.Related {
		line, column := fault.Pos.LineColumn()
		lines[line-1] += "\n " + strings.Repeat(" ", column) + "^ " + fault.Cause
		if fault.Hint != "" {
			lines[line-1] += "\n  hint: " + fault.Hint
		}
	}
	return strings.Join(lines, "\n")
}
