//go:build unix

package main

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

// The manual's examples are one sitting at a shell, in one directory.
func TestTheManualsExamplesPrintWhatItShows(t *testing.T) {
	sh := newShell(t)
	page, err := os.ReadFile("../../docs/command.md")
	sh.must(err)
	blocks := regexp.MustCompile("(?s)```console\n(.*?)```").FindAllStringSubmatch(string(page), -1)
	if len(blocks) == 0 {
		t.Fatal("found no example")
	}
	for _, block := range blocks {
		for _, step := range strings.Split("\n"+block[1], "\n$ ")[1:] {
			line, want, _ := strings.Cut(step, "\n")
			cmd := exec.Command("sh", "-c", `tandem() { "$0" "$@"; }; `+line, sh.binary)
			cmd.Dir, cmd.Env = sh.dir, sh.env
			r := sh.finish(cmd, "")
			if r.code != 0 || r.err != "" || strings.TrimSpace(r.out) != strings.TrimSpace(want) {
				t.Errorf("%s: %+v", line, r)
			}
		}
	}
}
