package intern_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"iter"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/base/knobs"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

// dictionary is the reading methods of all four types.
type dictionary interface {
	Lookup(string) (uint32, bool)
	Value(uint32) (string, bool)
	Len() int
	All() iter.Seq2[uint32, string]
	Slice() []string
	json.Marshaler
	json.Unmarshaler
	fmt.Stringer
}

// indexer is a DupIndexer or a DupIndexerOf[string].
type indexer interface {
	dictionary
	Insert(string) uint32
	TryInsert(string) (uint32, error)
	Add(string) (uint32, bool, error)
	Intern(string) string
	InsertBatch([]uint32, []string) ([]uint32, error)
	Reset()
}

// maker gives the zero value if there are no options.
type maker func(...intern.Option) indexer

func eachIndexer(t *testing.T, f func(*testing.T, maker)) {
	t.Run("DupIndexer", func(t *testing.T) {
		f(t, func(opts ...intern.Option) indexer {
			if opts == nil {
				return new(intern.DupIndexer)
			}
			return intern.New(opts...)
		})
	})
	t.Run("DupIndexerOf", func(t *testing.T) {
		f(t, func(opts ...intern.Option) indexer {
			if opts == nil {
				return new(intern.DupIndexerOf[string])
			}
			return intern.NewOf[string](opts...)
		})
	})
}

func freeze(d indexer) dictionary {
	if d, ok := d.(*intern.DupIndexer); ok {
		return d.Freeze()
	}
	return d.(*intern.DupIndexerOf[string]).Freeze()
}

func holds(t *testing.T, d dictionary, want []string) {
	t.Helper()
	if d.Len() != len(want) || !slices.Equal(d.Slice(), want) {
		t.Fatalf("Len is %d, with %.200q; want %d, with %.200q", d.Len(), d, len(want), fmt.Sprint(want))
	}
	var next uint32
	for id, s := range d.All() {
		value, resolved := d.Value(id)
		found, ok := d.Lookup(s)
		if id != next || s != want[id] || !resolved || value != s || !ok || found != id {
			t.Fatalf("item %d of All is %d, %.50q; Value gives %.50q and Lookup %d", next, id, s, value, found)
		}
		next++
	}
	testkit.Equal(t, "items of All", int(next), len(want))
	for _, id := range []uint32{next, next + 1, next + 1<<14, 1 << 31, intern.None - 1, intern.None} {
		if s, ok := d.Value(id); ok || s != "" {
			t.Fatalf("id %d of %d resolves to %.50q", id, next, s)
		}
	}
	if id, ok := d.Lookup("never inserted"); ok || id != intern.None {
		t.Fatalf("a stranger has id %d, %v", id, ok)
	}
}

func upTo(n int) []uint32 {
	ids := make([]uint32, n)
	for i := range ids {
		ids[i] = uint32(i)
	}
	return ids
}

func TestZeroValuesAreEmpty(t *testing.T) {
	for _, d := range []dictionary{new(intern.DupIndexer), new(intern.DupIndexerOf[string]), new(intern.Frozen), new(intern.FrozenOf[string])} {
		holds(t, d, nil)
		if _, ok := d.Lookup(""); ok {
			t.Errorf("%T holds the empty string", d)
		}
	}
	testkit.Equal(t, "LookupBatch", new(intern.DupIndexer).LookupBatch([]uint32{7}, []string{"", "a"}), []uint32{7, intern.None, intern.None})
	testkit.Equal(t, "first id", new(intern.Frozen).Unfreeze().Insert("a")+new(intern.FrozenOf[int]).Unfreeze().Insert(1), 0)
}

// Each string is beside others that differ from it in one byte, at every place in
// the short ones, so a comparison that skipped a byte would merge two.
func TestStringsOfEveryLength(t *testing.T) {
	var ss []string
	for n := range 300 {
		s := bytes.Repeat([]byte{0}, n)
		ss = append(ss, string(s))
		for at := range n {
			if n <= 33 || at == n-1 || at == n/2 && n%8 == 0 {
				s[at] = 0xff
				ss, s[at] = append(ss, string(s)), 0
			}
		}
	}
	for shift := 9; shift <= 18; shift++ {
		for _, off := range []int{-17, -16, -15, 0, 1} {
			ss = append(ss, strings.Repeat("x", 1<<shift+off))
		}
	}
	testkit.EachSetting(t, func(t *testing.T) {
		if testing.Short() && knobs.Get().HashBits > 0 && knobs.Get().HashBits < 64 {
			t.Skip("the constant hash covers this")
		}
		var d intern.DupIndexer
		half := len(ss) / 2
		for _, s := range ss[:half] {
			d.Insert(s)
		}
		ids, err := d.InsertBatch(nil, ss)
		testkit.NoError(t, err)
		testkit.Equal(t, "InsertBatch", ids, upTo(len(ss)))
		testkit.Equal(t, "LookupBatch", d.LookupBatch(nil, ss), ids)
		holds(t, &d, ss)
		holds(t, d.Freeze(), ss)
		testkit.Equal(t, "TextBytes", d.Stats().TextBytes, int64(len(strings.Join(ss, ""))))
	})
}

// Under a constant hash, a batch's first candidate is the first string inserted.
func TestABatchTellsNearTwinsApart(t *testing.T) {
	constant := knobs.Default
	constant.HashBits = 0
	testkit.Use(t, constant)
	for n := range 70 {
		s := strings.Repeat("\x00", n)
		twins := []string{s + "\x00", s + s + "\x00"}
		for at := range n {
			twins = append(twins, s[:at], s[:at]+"\x01"+s[at+1:])
		}
		got := indexerOf(s).LookupBatch(nil, append(twins, s))
		testkit.Equal(t, fmt.Sprint("ids at length ", n), slices.Compact(got), []uint32{intern.None, 0})
	}
}

func TestAHugeString(t *testing.T) {
	if testing.Short() {
		t.Skip("takes 600 MiB")
	}
	huge := strings.Repeat("0123456789abcdef", 200<<16)
	d := indexerOf("before", huge, "after", huge)
	holds(t, d, []string{"before", huge, "after"})
	if _, ok := d.Lookup(huge[:len(huge)-1]); ok {
		t.Error("a prefix was found")
	}
	holds(t, d.Freeze(), []string{"before", huge, "after"})
}

func TestTheCallerMayReuseItsBuffer(t *testing.T) {
	for name, insert := range map[string]func(*intern.DupIndexer, []byte){
		"InsertBytes":      func(d *intern.DupIndexer, b []byte) { d.InsertBytes(b) },
		"TryInsertBytes":   func(d *intern.DupIndexer, b []byte) { _, _ = d.TryInsertBytes(b) },
		"InternBytes":      func(d *intern.DupIndexer, b []byte) { d.InternBytes(b) },
		"InsertBatchBytes": func(d *intern.DupIndexer, b []byte) { _, _ = d.InsertBatchBytes(nil, [][]byte{b}) },
	} {
		t.Run(name, func(t *testing.T) {
			var d intern.DupIndexer
			for _, s := range testkit.Texts() {
				b := []byte(s)
				insert(&d, b)
				clear(b)
			}
			holds(t, &d, testkit.Texts())
		})
	}
}

func TestInternedStringsOutliveTheirIndexer(t *testing.T) {
	d := intern.New(intern.WithMaxCount(1))
	b := []byte("ab")
	shared, copied := d.InternBytes(b[:1]), d.InternBytes(b[1:])
	clear(b)
	d.Reset()
	runtime.GC()
	testkit.Equal(t, "strings", []string{shared, copied, d.Intern("c"), d.Intern("d")}, []string{"a", "b", "c", "d"})
	holds(t, d, []string{"c"})
}

func TestBatchesOfEverySizeAppendInOrder(t *testing.T) {
	testkit.EachSetting(t, func(t *testing.T) {
		rng, words := testkit.Rand(t), testkit.Words(400)
		var d intern.DupIndexer
		var seen []string
		for _, n := range []int{0, 1, 2, 7, 8, 9, 31, 32, 33, 63, 64, 65, 127, 128, 129, 300} {
			var ss []string
			var bs [][]byte
			known, want, before := []uint32{7}, []uint32{7}, len(seen)
			for range n {
				s := words[rng.IntN(before+n)%len(words)]
				if !slices.Contains(seen, s) {
					seen = append(seen, s)
				}
				ss, bs = append(ss, s), append(bs, []byte(s))
				known, want = append(known, uint32(slices.Index(seen[:before], s))), append(want, uint32(slices.Index(seen, s)))
			}
			testkit.Equal(t, "LookupBatch", d.LookupBatch([]uint32{7}, ss), known)
			testkit.Equal(t, "Frozen.LookupBatch", d.Freeze().LookupBatch([]uint32{7}, ss), known)
			got, err := d.InsertBatchBytes([]uint32{7}, bs)
			testkit.NoError(t, err)
			testkit.Equal(t, "InsertBatchBytes", got, want)
		}
		holds(t, &d, seen)
	})
}

// insertAll inserts words in an order of its own, singly and in batches. It
// resolves each id at once, and returns those that it got.
func insertAll(t *testing.T, d indexer, words []string, seed uint64) map[string]uint32 {
	rng, ids := rand.New(rand.NewPCG(seed, 0)), map[string]uint32{}
	words = slices.Clone(words)
	for part := range slices.Chunk(words, 100) { // near the others' order, so that they meet
		rng.Shuffle(len(part), func(i, j int) { part[i], part[j] = part[j], part[i] })
	}
	for len(words) > 0 {
		var got []uint32
		var err error
		n := 1
		if rng.IntN(20) == 0 {
			n = min(1+rng.IntN(80), len(words))
			got, err = d.InsertBatch(nil, words[:n])
			runtime.Gosched()
		} else {
			got = make([]uint32, 1)
			got[0], err = d.TryInsert(words[0])
		}
		if err != nil {
			testkit.ErrorIs(t, "insert", err, intern.ErrFull)
			got = slices.DeleteFunc(got, func(id uint32) bool { return id == intern.None })
			n = len(got) + 1
		}
		for i, id := range got {
			if s, _ := d.Value(id); s != words[i] || int(id) >= d.Len() {
				t.Errorf("%q got id %d, which resolves to %q", words[i], id, s)
			}
			ids[words[i]] = id
		}
		words = words[n:]
	}
	return ids
}

func TestRacingInsertersAgreeWithoutGaps(t *testing.T) {
	eachIndexer(t, func(t *testing.T, mk maker) {
		testkit.EachSize(t, func(t *testing.T) {
			const inserters = 4
			seed, d, words := testkit.Rand(t).Uint64(), mk(), testkit.Words(testkit.Size(20_000))
			if knobs.Get().Cramped {
				words = words[:len(words)/20]
			}
			var ids [inserters]map[string]uint32
			var done atomic.Int32
			var snapshots [][]string
			testkit.Together(inserters+1, func(g int) {
				if g < inserters {
					ids[g] = insertAll(t, d, words, seed+uint64(g))
					done.Add(1)
					return
				}
				for next := 0; done.Load() < inserters; runtime.Gosched() {
					n := d.Len()
					for ; next < n; next++ {
						s, _ := d.Value(uint32(next))
						if id, _ := d.Lookup(s); int(id) != next {
							t.Errorf("id %d is below Len, but resolves to %q, whose id is %d", next, s, id)
						}
					}
					if n > len(snapshots)*len(words)/5 {
						snapshots = append(snapshots, freeze(d).Slice())
					}
				}
			})
			want := make([]string, len(words))
			for s, id := range ids[0] {
				want[id] = s
			}
			holds(t, d, want)
			for g := range ids {
				testkit.Equal(t, "ids", ids[g], ids[0])
			}
			for _, s := range snapshots {
				testkit.Equal(t, "snapshot", s, want[:len(s)])
			}
		})
	})
}

func TestARaceForTheLastIDStopsAtTheLimit(t *testing.T) {
	eachIndexer(t, func(t *testing.T, mk maker) {
		testkit.EachSetting(t, func(t *testing.T) {
			rng := testkit.Rand(t)
			for range testkit.Size(20) {
				limit, seed := rng.IntN(40), rng.Uint64()
				d := mk(intern.WithMaxCount(limit))
				var ids [4]map[string]uint32
				testkit.Together(len(ids), func(g int) { ids[g] = insertAll(t, d, testkit.Words(60), seed+uint64(g)) })
				want := make([]string, limit)
				for s, id := range ids[0] {
					want[id] = s
				}
				holds(t, d, want)
				for g := range ids {
					testkit.Equal(t, "ids", ids[g], ids[0])
				}
			}
		})
	})
}

func TestAFullIndexerStillServesWhatItKnows(t *testing.T) {
	eachIndexer(t, func(t *testing.T, mk maker) {
		d := mk(intern.WithMaxCount(2), intern.WithCapacity(1<<30))
		for range 2 {
			ids, err := d.InsertBatch([]uint32{7}, []string{"a", "b", "a", "c", "b"})
			testkit.Equal(t, "batch", []any{ids, err}, []any{[]uint32{7, 0, 1, 0}, intern.ErrFull})
			id, err := d.TryInsert("")
			testkit.Equal(t, "TryInsert", []any{id, err}, []any{intern.None, intern.ErrFull})
			testkit.ErrorIs(t, "Insert", testkit.Panic(func() { d.Insert("c") }), intern.ErrFull)
			testkit.Equal(t, "a known id", d.Insert("b"), 1)
			holds(t, d, []string{"a", "b"})
			d.Reset()
			holds(t, d, nil)
		}
		for _, none := range []intern.Option{intern.WithMaxCount(0), intern.WithMaxCount(-1), intern.WithMaxBytes(0), intern.WithMaxBytes(-1)} {
			_, err := mk(none).TryInsert("a")
			testkit.ErrorIs(t, "no room at all", err, intern.ErrFull)
		}
	})
}

func TestRefusedStringsTakeNoMemory(t *testing.T) {
	d := intern.New(intern.WithMaxBytes(4))
	d.Insert("abc")
	before := d.Stats()
	for _, s := range testkit.Words(2000) {
		_, err := d.InsertBatch(nil, []string{s})
		testkit.ErrorIs(t, s, err, intern.ErrFull)
	}
	testkit.Equal(t, "Stats", d.Stats(), before)
	testkit.Equal(t, "ids of what still fits", []uint32{d.Insert("d"), d.Insert("")}, []uint32{1, 2})
}

func TestAnExhaustedArenaIsFull(t *testing.T) {
	few := knobs.Tiny
	few.MaxChunks = 12
	testkit.Use(t, few)
	eachIndexer(t, func(t *testing.T, mk maker) {
		d, words := mk(), testkit.Words(1000)
		ids, err := d.InsertBatch(nil, words)
		testkit.ErrorIs(t, "batch", err, intern.ErrFull)
		_, err = d.TryInsert(words[999])
		testkit.ErrorIs(t, "TryInsert", err, intern.ErrFull)
		testkit.Equal(t, "a known id", d.Insert(words[1]), 1)
		holds(t, d, words[:len(ids)])
	})
}

func TestALoopMayInsertAndReset(t *testing.T) {
	eachIndexer(t, func(t *testing.T, mk maker) {
		d := mk()
		all := d.All()
		_, _ = d.InsertBatch(nil, []string{"a", "b", "c"})
		var seen []string
		for id, s := range all {
			seen = append(seen, s)
			if id == 1 {
				d.Reset()
			}
			d.Insert(s + s)
		}
		for range all {
			break
		}
		testkit.Equal(t, "yielded", seen, []string{"a", "b", "c"})
		holds(t, d, []string{"bb", "cc"})
	})
}

func TestAMillionStringsAreFewObjects(t *testing.T) {
	if testing.Short() {
		t.Skip("inserts a million strings")
	}
	const n = 1_000_000
	objects := func() int {
		var m runtime.MemStats
		runtime.GC()
		runtime.GC()
		runtime.ReadMemStats(&m)
		return int(m.HeapObjects)
	}
	before, d := objects(), intern.New()
	var b [8]byte
	for i := range uint64(n) {
		le.PutUint64(b[:], i)
		if uint64(d.InsertBytes(b[:])) != i {
			t.Fatalf("string %d has another id", i)
		}
	}
	if held := objects() - before; d.Len() != n || held >= n/1000 {
		t.Errorf("%d strings are %d objects", d.Len(), held)
	}
}

func TestALostRaceForTheLastRoomLeavesNothingLarge(t *testing.T) {
	const crowd = 32
	for _, size := range []int{4 << 10, 1 << 20} { // one would share a chunk, and one has its own
		texts := make([]string, crowd)
		for g := range texts {
			texts[g] = strings.Repeat(string(rune('A'+g)), size)
		}
		for _, limit := range []intern.Option{intern.WithMaxBytes(int64(size)), intern.WithMaxCount(1)} {
			for range testkit.Size(30) {
				d := intern.New(limit)
				testkit.Together(crowd, func(g int) { _, _ = d.TryInsert(texts[g]) })
				if s := d.Stats(); s.Count != 1 || s.TotalBytes > int64(size+2<<10) {
					t.Fatalf("%d strings of %d bytes take %d", s.Count, size, s.TotalBytes)
				}
				if _, ok := d.Lookup(""); ok {
					t.Fatal("a dropped record reads as the empty string")
				}
			}
		}
	}
}

func TestOfRacingAddsExactlyOneIsToldThatTheValueIsNew(t *testing.T) {
	eachIndexer(t, func(t *testing.T, mk maker) {
		d, words := mk(), testkit.Words(testkit.Size(5000))
		told := make([]atomic.Int32, len(words))
		testkit.Together(4, func(int) {
			for _, w := range words {
				if id, added, _ := d.Add(w); added {
					told[id].Add(1)
				}
			}
		})
		for id := range told {
			if n := told[id].Load(); n != 1 {
				t.Fatalf("%d calls were told that id %d is new", n, id)
			}
		}
	})
}

// Far from a limit, batches are admitted by a bound on their size. They must still stop
// exactly at it, also in a copy that begins with strings.
func TestRacingBatchesStopExactlyAtADistantLimit(t *testing.T) {
	const limit, size = 20_000, 8
	words := make([]string, 2*limit)
	for i := range words {
		words[i] = fmt.Sprintf("%0*d", size, i)
	}
	for _, option := range []intern.Option{intern.WithMaxCount(limit), intern.WithMaxBytes(limit*size + size - 1)} {
		for _, before := range []int{0, 5, limit / 2} {
			d := indexerOf(words[:before]...).Freeze().Unfreeze(option)
			testkit.Together(4, func(g int) {
				ids, _ := d.InsertBatch(nil, words[g*limit/2:])
				for i, id := range ids {
					if s, _ := d.Value(id); s != words[g*limit/2+i] {
						t.Errorf("id %d is %q", id, s)
					}
				}
			})
			testkit.Equal(t, "Len", d.Len(), limit)
		}
	}
}
