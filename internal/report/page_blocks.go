package report

import (
	"fmt"

	"github.com/pgcl/pgcl/internal/derive"
)

// blockPage keeps a report as data, for JSON. A program can show it without knowing what it is about.
type blockPage struct{ blocks []blockJSON }

type (
	blockJSON struct {
		Type  string     `json:"type"` // heading, equations, sentences, table or listing
		Lines []lineJSON `json:"lines"`
	}
	// A lineJSON is a line of its block. In a table, it is a row, and the first row is the header.
	lineJSON struct {
		Kind  derive.Kind `json:"kind,omitempty"`
		Depth int         `json:"depth,omitempty"`
		Parts []partJSON  `json:"parts"`
	}
	// A partJSON is plain text, or a formula if it has LaTeX.
	partJSON struct {
		Text  string `json:"text"`
		LaTeX string `json:"latex,omitempty"`
	}
)

func (p *blockPage) add(kind string, lines []lineJSON) {
	if len(lines) > 0 {
		p.blocks = append(p.blocks, blockJSON{kind, lines})
	}
}

func lineOf(parts ...formula) lineJSON {
	line := lineJSON{Parts: make([]partJSON, len(parts))}
	for i, part := range parts {
		line.Parts[i] = partJSON(part)
	}
	return line
}

func (p *blockPage) heading(text string) { p.add("heading", []lineJSON{lineOf(formula{Text: text})}) }

func (p *blockPage) equations(lines ...formula) {
	var list []lineJSON
	for _, line := range lines {
		list = append(list, lineOf(line))
	}
	p.add("equations", list)
}

func (p *blockPage) sentences(lines ...sentence) {
	var list []lineJSON
	for _, line := range lines {
		parts := make([]formula, len(line))
		for i, part := range line {
			var ok bool
			if parts[i], ok = part.(formula); !ok {
				parts[i].Text = fmt.Sprint(part)
			}
		}
		list = append(list, lineOf(parts...))
	}
	p.add("sentences", list)
}

func (p *blockPage) table(header []formula, rows [][]formula) {
	list := []lineJSON{lineOf(header...)}
	for _, row := range rows {
		list = append(list, lineOf(row...))
	}
	p.add("table", list)
}

// listing gives each line its formula as the first part, and its values as further ones.
func (p *blockPage) listing(lines []*derive.Line, values func(derive.Value) formula) {
	var list []lineJSON
	for _, line := range lines {
		parts := []formula{line.Formula}
		for _, value := range line.Values {
			parts = append(parts, values(value))
		}
		list = append(list, lineJSON{line.Kind, line.Depth, lineOf(parts...).Parts})
	}
	p.add("listing", list)
}
