package parser

import "testing"

// BenchmarkBuild measures what every run of the command pays before it reads a file and a flag.
func BenchmarkBuild(b *testing.B) {
	for b.Loop() {
		build()
	}
}
