package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/pgcl/pgcl/internal/derive"
)

// textPage writes for a terminal. A blank line sets blocks apart.
type textPage struct {
	w       io.Writer
	started bool
}

// textWidth is where sentences are broken.
const textWidth = 100

func (p *textPage) block(lines ...string) {
	if len(lines) == 0 {
		return
	}
	if p.started {
		fmt.Fprintln(p.w)
	}
	p.started = true
	fmt.Fprintln(p.w, strings.Join(lines, "\n"))
}

func (p *textPage) heading(text string) { p.block(text, strings.Repeat("-", width(text))) }

func (p *textPage) equations(lines ...formula) { p.block(texts(lines)...) }

func (p *textPage) sentences(lines ...sentence) {
	var written []string
	for _, line := range lines {
		written = append(written, wrap(line)...)
	}
	p.block(written...)
}

// wrap breaks a sentence into lines at spaces outside its formulas. Further lines are indented.
func wrap(s sentence) []string {
	lines := []string{""}
	for _, part := range s {
		pieces := []string{sentence{part}.text()}
		if _, isFormula := part.(formula); !isFormula {
			pieces = strings.SplitAfter(pieces[0], " ")
		}
		for _, piece := range pieces {
			last := &lines[len(lines)-1]
			if strings.HasSuffix(*last, " ") && strings.TrimSpace(*last) != "" && width(*last+strings.TrimSpace(piece)) > textWidth {
				*last = strings.TrimRight(*last, " ")
				lines = append(lines, lines[0][:len(lines[0])-len(strings.TrimLeft(lines[0], " "))]+"  "+piece)
			} else {
				*last += piece
			}
		}
	}
	return lines
}

func (p *textPage) table(header []formula, rows [][]formula) {
	t := Table{Header: texts(header)}
	for _, row := range rows {
		t.Rows = append(t.Rows, texts(row))
	}
	var b strings.Builder
	t.Text(&b)
	p.block(strings.TrimSuffix(b.String(), "\n"))
}

func (p *textPage) listing(lines []*derive.Line, values func(derive.Value) formula) {
	marks := map[derive.Kind]string{derive.Annotation: "//  ", derive.Simplified: "//= "}
	var written []string
	for _, line := range lines {
		indent := strings.Repeat("    ", line.Depth)
		written = append(written, "  "+indent+marks[line.Kind]+line.Text)
		for _, value := range line.Values {
			written = append(written, "  "+indent+"//      is "+values(value).Text)
		}
	}
	p.block(written...)
}

func texts(list []formula) []string {
	written := make([]string, len(list))
	for i, f := range list {
		written[i] = f.Text
	}
	return written
}
