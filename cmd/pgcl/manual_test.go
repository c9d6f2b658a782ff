package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestLinksInTheManualLeadSomewhere(t *testing.T) {
	link := regexp.MustCompile(`\]\(([\w./-]*)(?:#([\w-]+))?\)`)
	code := regexp.MustCompile("(?s)```.*?```|`[^`\n]*`")
	pages, _ := filepath.Glob("../../docs/*.md")
	readme := fileText(t, "../../README.md")
	for _, page := range append(pages, "../../README.md") {
		if name := filepath.Base(page); name != "README.md" && !strings.Contains(readme, "(docs/"+name+")") {
			t.Errorf("the README does not list %s", name)
		}
		for _, parts := range link.FindAllStringSubmatch(code.ReplaceAllString(fileText(t, page), "code"), -1) {
			target := page
			if parts[1] != "" {
				target = filepath.Join(filepath.Dir(page), parts[1])
			}
			text, err := os.ReadFile(target)
			if err != nil || parts[2] != "" && !slices.Contains(anchors(string(text)), parts[2]) {
				t.Errorf("%s: the link to %s#%s leads nowhere", filepath.Base(page), parts[1], parts[2])
			}
		}
	}
}

func anchors(page string) []string {
	var list []string
	punctuation := regexp.MustCompile(`[^\w -]`)
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)$`).FindAllStringSubmatch(page, -1) {
		list = append(list, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-"))
	}
	return list
}
