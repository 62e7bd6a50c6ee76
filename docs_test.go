package tandem_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// readAll returns the text of each file in the repository whose name ends so.
func readAll(t *testing.T, suffix string) map[string]string {
	t.Helper()
	texts := map[string]string{}
	err := filepath.WalkDir(".", func(path string, d fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, suffix) {
			return err
		}
		text, err := os.ReadFile(path)
		texts[path] = strings.ReplaceAll(string(text), "\r\n", "\n")
		return err
	})
	if err != nil || len(texts) == 0 {
		t.Fatalf("found %d files ending in %s: %v", len(texts), suffix, err)
	}
	return texts
}

var indentation = regexp.MustCompile(`(?m)^[ \t]+`)

// runExamples returns the source of every Example that the tests run.
func runExamples(t *testing.T) string {
	var all strings.Builder
	for path, text := range readAll(t, "_test.go") {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, path, text, 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, decl := range file.Decls {
			if f, ok := decl.(*ast.FuncDecl); ok && strings.HasPrefix(f.Name.Name, "Example") {
				source := text[files.Position(f.Pos()).Offset:files.Position(f.End()).Offset]
				if calledByATest := strings.Contains(text, "\t"+f.Name.Name+"()\n"); calledByATest || strings.Contains(source, "// Output:") {
					all.WriteString(source + "\n")
				}
			}
		}
	}
	return indentation.ReplaceAllString(all.String(), "")
}

// A Go block is a whole program, or lines from an Example. A text block right
// after a program is its output.
var goBlock = regexp.MustCompile("(?s)```go\n(.*?)```\n(?:\n```text\n(.*?)```)?")

func TestCodeInTheDocsRuns(t *testing.T) {
	examples := runExamples(t)
	for page, text := range readAll(t, ".md") {
		for _, block := range goBlock.FindAllStringSubmatch(text, -1) {
			code, output := block[1], block[2]
			if !strings.HasPrefix(code, "package main\n") {
				if !strings.Contains(examples, "\n"+indentation.ReplaceAllString(code, "")) {
					t.Errorf("%s: this is neither a program nor part of an Example:\n%s", page, code)
				}
			} else if !testing.Short() {
				runProgram(t, page, code, output)
			}
		}
	}
}

func runProgram(t *testing.T, page, code, want string) {
	dir := t.TempDir()
	source, binary := filepath.Join(dir, "main.go"), filepath.Join(dir, "main.exe")
	if err := os.WriteFile(source, []byte(code), 0o600); err != nil {
		t.Fatal(err)
	}
	if out, err := exec.Command("go", "build", "-o", binary, source).CombinedOutput(); err != nil {
		t.Errorf("%s: a program does not build: %v\n%s", page, err, out)
		return
	}
	program := exec.Command(binary)
	program.Dir = dir
	if out, err := program.CombinedOutput(); err != nil || want != "" && string(out) != want {
		t.Errorf("%s: a program ended with %v and printed\n%s\nwant\n%s", page, err, out, want)
	}
}

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	link := regexp.MustCompile(`\]\(([^():#\s]+)(#[^)]*)?\)`)
	code := regexp.MustCompile("(?s)```.*?```|`[^`\n]*`")
	for page, text := range readAll(t, ".md") {
		for _, match := range link.FindAllStringSubmatch(code.ReplaceAllString(text, ""), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), match[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
	}
}
