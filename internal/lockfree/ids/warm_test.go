package ids

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/tandem/tandem/internal/base/hashing"
)

// A miss in the hot table is only slow, so no test of results can see these.

// insertAsCallersDo reports whether the hot table had s.
func insertAsCallersDo(text *Text, s string) (hit bool) {
	if table := text.Hot.Load(); table != nil {
		if _, hit = table.Find(hashing.Pack(s), len(s)); hit {
			return true
		}
	}
	text.Insert(s, true)
	return false
}

// hitShare makes some even draws from n strings, and returns the share that hit.
func hitShare(text *Text, r *rand.Rand, first, n, draws int) float64 {
	hits := 0
	for range draws {
		if insertAsCallersDo(text, strconv.Itoa(first+r.IntN(n))) {
			hits++
		}
	}
	return float64(hits) / float64(draws)
}

func seededRand(t *testing.T) *rand.Rand {
	seed := rand.Uint64()
	t.Logf("seed %d", seed)
	return rand.New(rand.NewPCG(seed, 0))
}

func TestTheHotTableFollowsTheCommonStrings(t *testing.T) {
	r, text := seededRand(t), NewText(Limits{})
	hitShare(text, r, 0, 200_000, 400_000) // fills every slot with strings that are then rare
	for phase := range 3 {
		first := 100_000 * phase // the strings are known, then known, then new
		hitShare(text, r, first, 2000, 800_000)
		if share := hitShare(text, r, first, 2000, 20_000); share < 0.95 {
			t.Errorf("phase %d: %.2f of the calls hit", phase, share)
		}
	}
}

func TestAHotTableThatDoesNotHelpIsPassedBy(t *testing.T) {
	r, text := seededRand(t), NewText(Limits{})
	const n = 100_000
	for i := range n {
		text.Insert(strconv.Itoa(i), true)
	}
	if slots := text.Hot.Load().Slots(); slots != slotsForEach*eagerTo {
		t.Errorf("a stream of new strings has made a table of %d slots", slots)
	}
	for round := 0; text.Hot.Load() != nil; round++ {
		if round == 5000 {
			t.Fatal("the table is still in service")
		}
		hitShare(text, r, 0, n, 1000)
	}
	if share := hitShare(text, r, 0, n, 100_000); share != 0 {
		t.Errorf("the table came back, and hit %.2f of the calls", share)
	}
	hitShare(text, r, 0, 200, 500_000)
	if share := hitShare(text, r, 0, 200, 10_000); share < 0.9 {
		t.Errorf("%.2f of the calls hit, once the strings were few again", share)
	}
}

// Inserters that have stopped between placing their records and numbering them may all be
// refused later, so what they hold must stay small beside what has been numbered.
func TestRecordsThatMayBeRefusedTakeLittleRoom(t *testing.T) {
	text := NewText(Limits{MaxBytes: 1 << 30, HasMaxBytes: true})
	padding := strings.Repeat("x", 500)
	for i := range 10_000 {
		text.Insert(padding+strconv.Itoa(i), true)
	}
	for i := range 10_000 {
		s := strconv.Itoa(i) + padding
		text.place(s, text.hash(s), func() reservation { return text.arena.reserveShared(unitsFor(s)) })
	}
	if _, numbered, _ := text.Usage(); int64(text.arena.bytes) > numbered*6/5 {
		t.Errorf("the arena has %d bytes, for %d of numbered text", text.arena.bytes, numbered)
	}
	// Short strings soon share chunks again, and so do not use up the refs.
	before := text.arena.count
	for i := range 50_000 {
		text.Insert(strconv.Itoa(i), true)
	}
	if chunks := text.arena.count - before; chunks > 1000 {
		t.Errorf("50,000 short strings took %d chunks", chunks)
	}
}
