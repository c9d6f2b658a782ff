package opsem

import (
	"go/build"
	"path/filepath"
	"strings"
	"testing"
)

// imported adds the packages of this module that the named one imports, directly or not.
func imported(t *testing.T, name string, found map[string]bool) map[string]bool {
	pkg, err := build.ImportDir(filepath.Join("..", name), 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range pkg.Imports {
		if inner, ok := strings.CutPrefix(path, "github.com/pgcl/pgcl/"); ok && !found[inner] {
			found[inner] = true
			imported(t, inner, found)
		}
	}
	return found
}

// If either semantics used the other, the test of the soundness theorem would compare a thing with itself.
func TestTheTwoSemanticsAreIndependent(t *testing.T) {
	for name, others := range map[string][]string{"opsem": {"wp", "internal/flow", "internal/explore"}, "wp": {"opsem"}} {
		found := imported(t, name, map[string]bool{})
		if !found["num"] {
			t.Errorf("the imports of %s were not followed: %v", name, found)
		}
		for _, other := range others {
			if found[other] {
				t.Errorf("%s imports %s", name, other)
			}
		}
	}
}
