package hot

import (
	"testing"

	"go.uber.org/goleak"

	"github.com/tandem/tandem/internal/base/hashing"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestASlotWhoseVersionIsUsedUpKeepsItsKey(t *testing.T) {
	table, old, later := New(2), hashing.Pack("old"), hashing.Pack("new")
	home := table.Home(old)
	table.Put(old, 3, 7)
	table.At(home).header |= versionMask
	table.At(home.Neighbour()).header |= versionMask
	table.Put(later, 3, 8)
	if _, ok := table.Find(later, 3); ok {
		t.Error("a slot was written after its last version")
	}
	if id, ok := table.Find(old, 3); !ok || id != 7 {
		t.Errorf("the old key has id %d, %v", id, ok)
	}
}

func TestAnEmptySlotIsNotTheZeroKey(t *testing.T) {
	table := New(2)
	if _, ok := table.Find(hashing.Packed{}, 0); ok {
		t.Error("Find takes an empty slot for the empty string")
	}
	if s := table.SlotForWord(0, table.Home(hashing.PackWord(0))); s.HoldsWord(s.Header(), 0) {
		t.Error("HoldsWord takes an empty slot for the word 0")
	}
}
