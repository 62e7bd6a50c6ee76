package bench

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// field is the type of a struct's field, and the package that it needs.
type field struct{ pkg, typ string }

const module = "github.com/tandem/tandem/"

var fields = []named[field]{
	{"xsync4", field{"github.com/puzpuzpuz/xsync/v4", "*xsync.Map[string, int]"}},
	{"concurrent.Map", field{module + "concurrent", "*concurrent.Map[string, int]"}},
	{"bimap.Map", field{module + "bimap", "*bimap.Map[string, int]"}},
	{"bimap.Ordered", field{module + "bimap", "*bimap.Ordered[string, int]"}},
	{"bimap.Multi", field{module + "bimap", "*bimap.Multi[string, int]"}},
	{"bimap.Symmetric", field{module + "bimap", "*bimap.Symmetric[string]"}},
	{"bimap.Persistent", field{module + "bimap", "bimap.Persistent[string, int]"}},
	{"multiindex.Table", field{module + "multiindex", "*multiindex.Table[Row]"}},
}

const holderSource = `package holder

import %q

type Row struct {
	ID   int
	Name string
}

type Service struct{ field %s }
`

const importerSource = `package importer

import "holder"

func New() *holder.Service { return new(holder.Service) }
`

// BenchmarkCompile compiles a package whose struct has one field of a type, and a
// package that only imports that one and uses the struct.
func BenchmarkCompile(b *testing.B) {
	each(b, "impl", fields, func(b *testing.B, f field) {
		c := newCompiler(b, f)
		b.Run("package=holder", func(b *testing.B) { c.measure(b, "holder") })
		b.Run("package=importer", func(b *testing.B) {
			if _, err := os.Stat(filepath.Join(c.dir, "holder.a")); err != nil {
				c.compile(b, "holder")
			}
			c.measure(b, "importer")
		})
	})
}

// compiler runs the compiler's own binary, so that neither the go command nor the
// build cache is measured.
type compiler struct{ binary, dir string }

func newCompiler(b *testing.B, f field) compiler {
	c := compiler{goCommand(b, "tool", "-n", "compile"), b.TempDir()}
	archives := goCommand(b, "list", "-export", "-deps", "-f", "{{if .Export}}packagefile {{.ImportPath}}={{.Export}}{{end}}", f.pkg)
	for name, text := range map[string]string{
		"importcfg":   archives + "\npackagefile holder=holder.a\n",
		"holder.go":   fmt.Sprintf(holderSource, f.pkg, f.typ),
		"importer.go": importerSource,
	} {
		if err := os.WriteFile(filepath.Join(c.dir, name), []byte(text), 0o600); err != nil {
			b.Fatal(err)
		}
	}
	return c
}

func goCommand(b *testing.B, args ...string) string {
	out, err := exec.Command("go", args...).Output()
	if exit := new(exec.ExitError); errors.As(err, &exit) {
		b.Fatalf("go %s: %v\n%s", args[0], err, exit.Stderr)
	} else if err != nil {
		b.Fatal(err)
	}
	return strings.TrimSpace(string(out))
}

// compile returns the CPU time that one package takes.
func (c compiler) compile(b *testing.B, pkg string) time.Duration {
	cmd := exec.Command(c.binary, "-p", pkg, "-importcfg", "importcfg", "-complete", "-pack", "-o", pkg+".a", pkg+".go")
	cmd.Dir = c.dir
	if out, err := cmd.CombinedOutput(); err != nil {
		b.Fatalf("compiling %s: %v\n%s", pkg, err, out)
	}
	return cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
}

// measure reports the median of several compilations. Short ones are the noisy
// ones, so an iteration stops early once it has spent a second.
func (c compiler) measure(b *testing.B, pkg string) {
	var times []time.Duration
	for b.Loop() {
		var spent time.Duration
		for runs := 0; runs < 5 && spent < time.Second; runs++ {
			took := c.compile(b, pkg)
			times, spent = append(times, took), spent+took
		}
	}
	slices.Sort(times)
	n := len(times)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric((times[(n-1)/2]+times[n/2]).Seconds()/2*1e3, "cpu-ms")
}
