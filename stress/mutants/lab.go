package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const module = "github.com/tandem/tandem"

func (m mutant) path(root string) string { return filepath.Join(root, "internal", "lockfree", m.file) }

// apply returns the text of the mutant's file with the bug in it.
func (m mutant) apply(root string) (string, error) {
	data, err := os.ReadFile(m.path(root))
	if err != nil {
		return "", fmt.Errorf("%s: %w", m.name, err)
	}
	source := strings.ReplaceAll(string(data), "\r\n", "\n")
	if n := strings.Count(source, m.right); n != 1 {
		return "", fmt.Errorf("%s: internal/lockfree/%s has %q %d times, not once; update stress/mutants/mutants.go", m.name, m.file, m.right, n)
	}
	return strings.Replace(source, m.right, m.wrong, 1), nil
}

// lab builds and runs explorers in a directory of its own.
type lab struct {
	ctx       context.Context
	root, dir string
	// search says to run every subtest for a bug that its own have missed.
	search bool
}

func newLab(ctx context.Context, search bool) (*lab, error) {
	root, err := exec.CommandContext(ctx, "go", "list", "-m", "-f", "{{.Dir}}", module).Output()
	if err != nil {
		return nil, fmt.Errorf("run this inside the repository: go list: %w", err)
	}
	dir, err := os.MkdirTemp("", "mutants")
	return &lab{ctx, strings.TrimSpace(string(root)), dir, search}, err
}

func (l *lab) close() { _ = os.RemoveAll(l.dir) }

func (l *lab) command(name string, args ...string) (string, error) {
	cmd := exec.CommandContext(l.ctx, name, args...)
	cmd.Dir = l.root
	out, err := cmd.CombinedOutput()
	return string(out), err
}

// build returns the path of an explorer. Compiling takes longer than catching, so
// it does without the optimizer.
func (l *lab) build(name string, flags ...string) (string, error) {
	explorer := filepath.Join(l.dir, name+".exe")
	out, err := l.command("go", slices.Concat([]string{
		"test", "-c", "-o", explorer, "-tags", "tandem_explore", "-vet=off", "-ldflags=-w", "-gcflags=" + module + "/...=-N -l -dwarf=false",
	}, flags, []string{"./stress/explore"})...)
	if err != nil {
		return "", fmt.Errorf("does not build: %w\n%s", err, out)
	}
	return explorer, nil
}

func (l *lab) explore(explorer, tests string) (string, error) {
	return l.command(explorer, "-test.failfast", "-test.timeout=10m", "-test.run="+tests)
}

// control makes sure that the tests which are to fail pass without the bugs.
func (l *lab) control(chosen []mutant) error {
	explorer, err := l.build("control")
	if err != nil {
		return err
	}
	var tests []string
	for _, m := range chosen {
		tests = append(tests, m.try)
	}
	if out, err := l.explore(explorer, strings.Join(tests, "|")); err != nil {
		return fmt.Errorf("the explorer fails with no bug seeded: %w\n%s", err, out)
	}
	return nil
}

// hunt returns the explorer's report of m. Only a failure that comes with its
// schedule counts: a crash or a timeout does not.
func (l *lab) hunt(m mutant) (string, error) {
	source, err := m.apply(l.root)
	if err != nil {
		return "", err
	}
	changed, overlay := filepath.Join(l.dir, m.name+".go"), filepath.Join(l.dir, m.name+".json")
	replace, err := json.Marshal(map[string]map[string]string{"Replace": {m.path(l.root): changed}})
	if err = errors.Join(err, os.WriteFile(changed, []byte(source), 0o600), os.WriteFile(overlay, replace, 0o600)); err != nil {
		return "", err
	}
	explorer, err := l.build(m.name, "-overlay", overlay)
	if err != nil {
		return "", err
	}
	tries := []string{m.try}
	if l.search {
		tries = append(tries, "")
	}
	for _, tests := range tries {
		out, err := l.explore(explorer, tests)
		if err == nil {
			continue
		}
		if found := tooMuchWork.FindStringSubmatch(out); found != nil { // one goroutine, so no schedule
			return found[1], nil
		}
		found := replayLine.FindStringSubmatch(out)
		if found == nil {
			return "", fmt.Errorf("the explorer gave no schedule: %w\n%s", err, out)
		}
		if again, err := l.command(explorer, "-test.run="+found[1], "-replay="+found[2]); err == nil || strings.Contains(again, "does not follow") {
			return "", fmt.Errorf("the schedule does not replay:\n%s", out)
		}
		return out, nil
	}
	return "", errors.New("its subtests pass; -search tries all the others")
}

var (
	replayLine  = regexp.MustCompile(`-run '(.*)' -replay (\S+)`)
	tooMuchWork = regexp.MustCompile(`work_test.go:\d+: (.* steps.*)`)
	verdict     = regexp.MustCompile(`(?s)--- FAIL: (\S+/\S+).*\(client \d\): [^\n]*\n\s*([^\n]*[^\n:])`)
)

// summary is the subtest that failed, and why.
func summary(report string) string {
	if found := verdict.FindStringSubmatch(report); found != nil {
		return found[1] + ": " + found[2]
	}
	return report
}
