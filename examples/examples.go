// Package examples holds the example programs, so that the installed command can print them.
package examples

import "embed"

// Files has one NAME.pgcl for each example.
//
//go:embed *.pgcl
var Files embed.FS
