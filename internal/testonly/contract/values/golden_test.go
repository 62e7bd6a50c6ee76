package values_test

import (
	"encoding/hex"
	"os"
	"strings"
	"testing"

	"github.com/tandem/tandem/internal/testonly/testkit"
)

// golden reads a file of lines, each a subject's name and what it saved of sample. These
// files are never written again: a new form gets a new file.
func golden(t *testing.T, name string) map[string]string {
	text, err := os.ReadFile("testdata/" + name)
	testkit.NoError(t, err)
	docs := map[string]string{}
	for line := range strings.Lines(string(text)) {
		subject, doc, _ := strings.Cut(strings.TrimSpace(line), " ")
		docs[subject] = doc
	}
	return docs
}

func loadsSample(t *testing.T, s subject, f format, data []byte, inOrder bool) {
	t.Helper()
	target, take := s.target()
	testkit.NoError(t, f.unmarshal(data, target))
	got, want := take(target), s.fill(sample)
	if inOrder {
		testkit.Equal(t, "answers", s.answers(got), s.answers(want))
	}
	// Version 1 has no place for a second sequence.
	if same := equal(got, want); !same && (inOrder || s.name != "Sequences") || got.(interface{ Len() int }).Len() == 0 {
		t.Errorf("loaded %v, want %v", got, want)
	}
}

func TestJSONVersion1StillLoadsAndIsStillWritten(t *testing.T) {
	docs, later := golden(t, "json-v1.txt"), golden(t, "json-v2.txt")
	eachSubject(t, func(t *testing.T, s subject) {
		if doc, ok := docs[s.name]; ok {
			loadsSample(t, s, asJSON, []byte(doc), false)
		}
		want, ok := later[s.name]
		if !ok {
			want = docs[s.name]
		}
		loadsSample(t, s, asJSON, []byte(want), true)
		data, err := asJSON.marshal(s.fill(sample))
		testkit.NoError(t, err)
		testkit.Equal(t, "JSON", string(data), want)
	})
}

func TestGobAndYAMLVersion1StillLoad(t *testing.T) {
	gobs := golden(t, "gob-v1.txt")
	text, err := os.ReadFile("testdata/yaml-v1.yaml")
	testkit.NoError(t, err)
	yamls := map[string]string{}
	for _, part := range strings.Split(strings.ReplaceAll(string(text), "\r\n", "\n"), "--- # ")[1:] {
		name, doc, _ := strings.Cut(part, "\n")
		yamls[name] = doc
	}
	eachSubject(t, func(t *testing.T, s subject) {
		data, err := hex.DecodeString(gobs[s.name])
		testkit.NoError(t, err)
		loadsSample(t, s, asGob, data, true)
		loadsSample(t, s, asYAML, []byte(yamls[s.name]), true)
		written, err := asYAML.marshal(s.fill(sample))
		testkit.NoError(t, err)
		testkit.Equal(t, "YAML", string(written), yamls[s.name])
	})
}
