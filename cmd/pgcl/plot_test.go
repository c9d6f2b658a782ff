package main

import (
	"encoding/xml"
	"path/filepath"
	"strings"
	"testing"
)

func TestPlotWritesAChart(t *testing.T) {
	const geometric = "nat f; while (f = 0) { { f := 1 } [1/2] { c := c + 1 } }"
	for _, args := range [][]string{
		{"wp", "--at", "c=0"},
		{"wp", "--at", "c=0..5"},
		{"awp", "--at", "c=0..2", "--iterations", "6"},
		{"dop", "--at", "c=0", "--horizon", "12"},
	} {
		path := filepath.Join(t.TempDir(), "chart.svg")
		if _, stderr, code := pgcl(t, geometric, append(args, "-", "--post", "c", "--plot", path)...); code != 0 {
			t.Fatalf("%v: %s", args, stderr)
		}
		var root struct{ XMLName xml.Name }
		chart := fileText(t, path)
		if err := xml.Unmarshal([]byte(chart), &root); err != nil || root.XMLName.Local != "svg" || !strings.Contains(chart, args[0]+"(c)") {
			t.Errorf("%v wrote no SVG with its title: %v", args, err)
		}
	}
}
