package main

import (
	"strings"
	"testing"
)

func TestFmtRewritesOnlyWhatItCanRead(t *testing.T) {
	t.Chdir(t.TempDir())
	const faulty, tidy = "x = 1", "x := 1\n"
	writeFile(t, "faulty.pgcl", faulty)
	writeFile(t, "tidy.pgcl", tidy)
	writeFile(t, "notepad.pgcl", "x:=1 // caf\xe9\r\ny:=2")

	if stdout, _, code := pgcl(t, "", "fmt", "--check", "tidy.pgcl", "notepad.pgcl"); stdout != "notepad.pgcl\n" || code != 1 {
		t.Errorf("--check lists %q and exits with %d", stdout, code)
	}
	stdout, stderr, code := pgcl(t, "", "fmt", "-w", "faulty.pgcl", "tidy.pgcl", "notepad.pgcl")
	if stdout != "" || !strings.HasPrefix(stderr, "faulty.pgcl:1:3: ") || code != 2 {
		t.Errorf("-w prints %q and %q, and exits with %d", stdout, stderr, code)
	}
	for name, want := range map[string]string{"faulty.pgcl": faulty, "tidy.pgcl": tidy, "notepad.pgcl": "x := 1; // caf\xe9\r\ny := 2\r\n"} {
		if got := fileText(t, name); got != want {
			t.Errorf("%s holds %q, want %q", name, got, want)
		}
	}
	if _, _, code := pgcl(t, "", "fmt", "--check", "tidy.pgcl", "notepad.pgcl"); code != 0 {
		t.Errorf("--check exits with %d after -w", code)
	}
}

func TestFmtRefusesFlagsThatMakeNoSense(t *testing.T) {
	for want, args := range map[string][]string{
		"needs a file to read":   {"fmt"},
		"not the standard input": {"fmt", "-w", "-"},
		"cannot go with -w":      {"fmt", "-w", "--check", "-"},
	} {
		if _, stderr, code := pgcl(t, "skip", args...); code != 2 || !strings.Contains(stderr, want) {
			t.Errorf("%v: exit %d, %s", args, code, stderr)
		}
	}
}
