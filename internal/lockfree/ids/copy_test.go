package ids

import "testing"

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
