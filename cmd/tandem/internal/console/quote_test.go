package console

import "testing"

func TestEachWayOfShowing(t *testing.T) {
	for s, want := range map[string][3]string{ // Field, Short, oneLine
		"":        {``, `""`, ``},
		`a"b\`:    {`a"b\`, `a"b\`, `a"b\`},
		`"a`:      {`"\"a"`, `"\"a"`, `"a`},
		" a":      {` a`, `" a"`, ` a`},
		"a\tb\n":  {`"a\tb\n"`, `"a\tb\n"`, `a\tb\n`},
		"\x1b[m":  {`"\x1b[m"`, `"\x1b[m"`, `\x1b[m`},
		"\u009b":  {`"\u009b"`, `"\u009b"`, `\u009b`},
		"caf\xe9": {"caf\xe9", `"caf\xe9"`, `caf\xe9`},
		"ééééé":   {"ééééé", "éééé...", "ééééé"},
	} {
		if got := [3]string{Field(s), Short(s, 4), oneLine(s)}; got != want {
			t.Errorf("%q: got %q, want %q", s, got, want)
		}
	}
}
