package parser

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A pattern that an earlier one hides, or that has a slip in it, would otherwise go unnoticed.
func TestEveryMistakeHasAnExample(t *testing.T) {
	paths, _ := filepath.Glob("testdata/errors_*.txt")
	var examples strings.Builder
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		examples.Write(data)
	}
	placeholder := regexp.MustCompile(`\\\$(found|\d)`)
	for _, m := range slices.Concat(signMistakes, statementMistakes, expressionMistakes, generalMistakes) {
		message := regexp.QuoteMeta("^ " + m.cause + "\n")
		if m.hint != "" {
			message += regexp.QuoteMeta("  hint: " + m.hint + "\n")
		}
		// Only a flag can be empty.
		if !regexp.MustCompile(placeholder.ReplaceAllString(message, ".+")).MatchString(examples.String()) && m.pattern != "START . END" {
			t.Errorf("no example shows the message of %q", m.pattern)
		}
	}
}
