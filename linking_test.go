package tandem_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const self = "github.com/tandem/tandem"

func TestPackagesLinkOnlyWhatTheyNeed(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	const xxhash, sys = "github.com/cespare/xxhash/v2", "golang.org/x/sys"
	allowed := []string{self, xxhash, sys, "github.com/puzpuzpuz/xsync/v3"}
	for _, pkg := range []string{"./concurrent", "./intern", "./bimap", "./multiindex", "./store"} {
		out, err := exec.Command("go", "list", "-deps", "-f", "{{with .Module}}{{.Path}}{{end}}", pkg).Output()
		modules := strings.Fields(string(out))
		if err != nil || !slices.Contains(modules, self) {
			t.Fatalf("go list %s: %v\n%s", pkg, err, out)
		}
		for _, module := range modules {
			if !slices.Contains(allowed, module) {
				t.Errorf("%s links %s", pkg, module)
			}
		}
	}
}
