package ids

import (
	"strconv"
	"testing"
)

// Repeats share a hash, so a slot for each would make the copy take quadratic time.
func TestARepeatedStringKeepsItsIDsButTakesOneSlot(t *testing.T) {
	const n = 1000
	at := func(id uint32) string { return []string{"even", "odd"}[id%2] }
	text := CopyText(Limits{}, n, at)
	for id := range uint32(n) {
		s, _ := text.Logged(id)
		found, _ := text.Lookup(s)
		if s != at(id) || found != id%2 {
			t.Fatalf("id %d is %q, which has id %d", id, s, found)
		}
	}
	filled := 0
	for sh := range text.index.All() {
		var v survey
		v.take(sh)
		filled += len(v.filled)
	}
	if filled != 2 {
		t.Errorf("2 distinct strings take %d slots", filled)
	}
}

func TestARepeatedStringAlwaysHasItsFirstID(t *testing.T) {
	const n = 256
	text := CopyText(Limits{}, n, func(id uint32) string { return strconv.Itoa(int(id) % (n / 2)) })
	for i := range 5000 {
		text.Insert(strconv.Itoa(i), true)
		text.Insert(strconv.Itoa(i/2), true)
	}
	if text.Hot.Load() != nil {
		t.Error("a hot table was filled from a log that has repeats")
	}
}
