package progen

import (
	"testing"

	"github.com/pgcl/pgcl/ast"
)

func TestOptionsSelectStatements(t *testing.T) {
	for _, options := range []Options{{Depth: 3}, Everything} {
		var loops, choices, rewards bool
		for seed := range uint64(200) {
			body := New(seed, options).Case().Program.Body
			loops = loops || ast.Contains[*ast.While](body)
			choices = choices || ast.Contains[*ast.Choice](body)
			rewards = rewards || ast.Contains[*ast.Reward](body)
		}
		if loops != options.Loops || choices != options.Choice || rewards != options.Reward {
			t.Errorf("%+v gave loops %t, choices %t, rewards %t", options, loops, choices, rewards)
		}
	}
}

func TestSeedFixesProgram(t *testing.T) {
	if a, b := New(7, Everything).Program(), New(7, Everything).Program(); a != b {
		t.Errorf("one seed gave two programs:\n%s\n%s", a, b)
	}
}
