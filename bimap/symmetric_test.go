package bimap_test

import (
	"encoding/json"
	"testing"

	"github.com/tandem/tandem/bimap"
)

func TestSymmetricLinksHaveNoDirection(t *testing.T) {
	var forth, back bimap.Symmetric[string]
	forth.ForcePut("a", "b")
	back.ForcePut("b", "a")
	indexedWant(t, "Equal", forth.Snapshot().Equal(back.Snapshot()), true)
	data, err := json.Marshal(&back)
	indexedWantError(t, err, nil)
	indexedWant(t, "JSON", string(data), `{"a":"b"}`)
	indexedWantError(t, json.Unmarshal([]byte(`{"x":"y","y":"x"}`), &back), bimap.ErrDuplicateKey)

	snapshot := back.Snapshot()
	fork := snapshot.Fork()
	fork.ForcePut("b", "c")
	back.Clear()
	indexedWant(t, "snapshot", snapshot.String(), "map[a:b]")
	indexedWant(t, "Equal", snapshot.Equal(fork.Snapshot()), false)
	indexedWant(t, "Contains", []bool{fork.Contains("a"), fork.Contains("c")}, []bool{false, true})
}
