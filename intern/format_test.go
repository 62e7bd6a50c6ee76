package intern_test

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/cespare/xxhash/v2"

	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

var le = binary.LittleEndian

// goldenStrings is what testdata/v1.dict holds. Neither may ever change.
var goldenStrings = append([]string{"", "hello", "world", "héllo", "\x00", "\xff\xfe", "a\r\nb", strings.Repeat("long ", 60)}, testkit.Words(24)...)

func golden(t testing.TB) []byte {
	data, err := os.ReadFile("testdata/v1.dict")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func indexerOf(ss ...string) *intern.DupIndexer {
	d := intern.New()
	for _, s := range ss {
		d.Insert(s)
	}
	return d
}

func fileOf(f *intern.Frozen) []byte {
	var file bytes.Buffer
	if n, err := f.WriteTo(&file); err != nil || n != int64(file.Len()) {
		panic(fmt.Sprintf("WriteTo wrote %d bytes and returned %d, %v", file.Len(), n, err))
	}
	return file.Bytes()
}

// resealed gives data, of at least 8 bytes, the checksum that suits it.
func resealed(data []byte) []byte {
	body := slices.Clone(data[:len(data)-8])
	return slices.Clip(le.AppendUint64(body, xxhash.Sum64(body)))
}

func TestTheGoldenFile(t *testing.T) {
	f, err := intern.ReadFile("testdata/v1.dict")
	testkit.NoError(t, err)
	holds(t, f, goldenStrings)
	testkit.EachSetting(t, func(t *testing.T) {
		for name, f := range map[string]*intern.Frozen{"built": indexerOf(goldenStrings...).Freeze(), "loaded": f, "unfrozen": f.Unfreeze().Freeze()} {
			if !bytes.Equal(fileOf(f), golden(t)) {
				t.Errorf("the %s dictionary has other bytes than the golden file", name)
			}
		}
	})
}

// plainFile is a reader written from docs/formats.md. It shares no code with the
// package's.
type plainFile struct {
	offsets, starts, marks, ids []uint64
	text                        []byte
}

func readPlainly(t *testing.T, data []byte) (f plainFile) {
	rest := data
	numbers := func(count, width uint64) (all []uint64) {
		for range count {
			var word [8]byte
			copy(word[:], rest[:width])
			all, rest = append(all, le.Uint64(word[:])), rest[width:]
		}
		return all
	}
	header := slices.Concat(numbers(1, 8), numbers(2, 4), numbers(1, 8))
	testkit.Equal(t, "magic and version", header[:2], []uint64{le.Uint64([]byte("\x89tandem\n")), 1})
	n, size := header[2], header[3]
	f.offsets, f.starts = numbers(n+1, 4+min(size>>32, 1)), numbers(n/3+2, 4)
	for _, entry := range numbers(n, 5) {
		f.marks, f.ids = append(f.marks, entry&0xff), append(f.ids, entry>>8)
	}
	f.text, rest = rest[:size], rest[size:]
	testkit.Equal(t, "checksum", numbers(1, 8)[0], xxhash.Sum64(data[:len(data)-8]))
	testkit.Equal(t, "bytes after the checksum", len(rest), 0)
	return f
}

func (f plainFile) value(id uint64) string { return string(f.text[f.offsets[id]:f.offsets[id+1]]) }

func (f plainFile) lookup(s string) (id uint64, ok bool) {
	h := xxhash.Sum64String(s)
	bucket := ((h >> 32) * uint64(len(f.starts)-1)) >> 32
	for i := f.starts[bucket]; i < f.starts[bucket+1]; i++ {
		// Stopping at the first entry that is not smaller tests their order.
		if f.marks[i] > h&0xff || f.marks[i] == h&0xff && f.value(f.ids[i]) >= s {
			return f.ids[i], f.marks[i] == h&0xff && f.value(f.ids[i]) == s
		}
	}
	return 0, false
}

// colliding returns strings that share a mark, and the first of up to 16 buckets.
func colliding(n int) (ss []string) {
	for i := uint32(0); len(ss) < n; i++ {
		if b := le.AppendUint32(nil, i); xxhash.Sum64(b)&(0xf<<60|0xff) == 0 {
			ss = append(ss, string(b))
		}
	}
	return ss
}

func TestAReaderWrittenFromTheManualAgrees(t *testing.T) {
	for _, ss := range [][]string{nil, {""}, {"a", "b"}, {"a", "b", "c"}, goldenStrings, colliding(24), testkit.Words(3000)} {
		frozen := indexerOf(ss...).Freeze()
		holds(t, frozen, ss)
		data := fileOf(frozen)
		f := readPlainly(t, data)
		testkit.Equal(t, "strings", len(f.ids), len(ss))
		for want, s := range ss {
			if id, ok := f.lookup(s); !ok || id != uint64(want) || f.value(id) != s {
				t.Fatalf("%q has id %d, %v; want %d", s, id, ok, want)
			}
		}
		testkit.Equal(t, "Stats", frozen.Stats(), intern.Stats{Count: len(ss), TextBytes: int64(len(f.text)), TotalBytes: int64(len(data))})
		if extra := len(data) - len(f.text); extra > 44+12*len(ss) {
			t.Errorf("%d strings take %d bytes beyond their text", len(ss), extra)
		}
	}
}

func TestTheManualsExampleIsRight(t *testing.T) {
	manual, err := os.ReadFile("../docs/formats.md")
	testkit.NoError(t, err)
	_, block, _ := strings.Cut(string(manual), "```text")
	block, _, _ = strings.Cut(block, "```")
	var digits string
	for line := range strings.Lines(block) {
		line, _, _ = strings.Cut(line, "#")
		digits += strings.Join(strings.Fields(line), "")
	}
	testkit.Equal(t, "the example", digits, hex.EncodeToString(fileOf(indexerOf("b", "", "abc").Freeze())))
}

func refused(t *testing.T, what string, data []byte, want error) {
	t.Helper()
	f, err := intern.LoadNoCopy(data)
	if f != nil || !errors.Is(err, want) || errors.Is(err, intern.ErrCorrupt) == errors.Is(err, intern.ErrVersion) {
		t.Fatalf("%s: got error %v, want %v", what, err, want)
	}
}

func TestEveryCutAndEveryAlteredBitIsRefused(t *testing.T) {
	data := golden(t)
	for i := range data {
		refused(t, fmt.Sprint("cut at ", i), data[:i:i], intern.ErrCorrupt)
		if i >= 8 {
			refused(t, fmt.Sprint("cut and resealed at ", i), resealed(data[:i]), intern.ErrCorrupt)
		}
		for bit := range 8 {
			data[i] ^= 1 << bit
			refused(t, fmt.Sprint("altered at ", i), data, intern.ErrCorrupt)
			data[i] ^= 1 << bit
		}
	}
	refused(t, "a byte added", append(data, 0), intern.ErrCorrupt)
	refused(t, "line ends converted", bytes.ReplaceAll(data, []byte("\n"), []byte("\r\n")), intern.ErrCorrupt)
	refused(t, "JSON", []byte(`["a dictionary", "but in the wrong format"]`), intern.ErrCorrupt)
}

func TestOtherVersionsAreRefused(t *testing.T) {
	for version, want := range map[uint32]error{0: intern.ErrCorrupt, 2: intern.ErrVersion, 1<<32 - 1: intern.ErrVersion} {
		data := golden(t)
		le.PutUint32(data[8:], version)
		refused(t, fmt.Sprint("version ", version), resealed(data), want)
		refused(t, fmt.Sprint("another layout of version ", version), resealed(data[:40]), want)
	}
}

func TestAHugeClaimCostsNoMemory(t *testing.T) {
	for _, count := range []uint32{0, 1 << 31, 1<<32 - 1} {
		for _, size := range []uint64{0, 1 << 32, 1<<40 - 1, 1 << 40, 1 << 63, 1<<64 - 1} {
			data := golden(t)
			le.PutUint32(data[12:], count)
			le.PutUint64(data[16:], size)
			data = resealed(data)
			if n, _ := testkit.Allocated(func() { refused(t, "a huge claim", data, intern.ErrCorrupt) }); n > 1<<16 {
				t.Errorf("a claim of %d strings and %d bytes allocated %d", count, size, n)
			}
		}
	}
}

// loadsSafely checks what holds of any file that loads, however it was made.
func loadsSafely(t *testing.T, data []byte) {
	f, err := intern.LoadNoCopy(data)
	if err != nil {
		if !errors.Is(err, intern.ErrCorrupt) && !errors.Is(err, intern.ErrVersion) {
			t.Fatal(err)
		}
		return
	}
	plain, all := readPlainly(t, data), f.Slice()
	for id, s := range all {
		if s != plain.value(uint64(id)) {
			t.Fatalf("id %d is %q, which is not what the file says", id, s)
		}
	}
	for _, s := range slices.Concat(all, goldenStrings) {
		if id, ok := f.Lookup(s); ok && all[id] != s {
			t.Fatalf("%q has the id of %q", s, all[id])
		}
	}
	testkit.Equal(t, "unfrozen", f.Unfreeze().Freeze().Slice(), all)
}

func TestAForgedChecksumIsHarmless(t *testing.T) {
	data := golden(t)
	for i := range len(data) - len(strings.Join(goldenStrings[7:], "")) {
		for _, flip := range []byte{1, 0x20, 0xff} {
			data[i] ^= flip
			loadsSafely(t, resealed(data))
			data[i] ^= flip
		}
	}
}

func FuzzLoadNoCopy(f *testing.F) {
	f.Add(golden(f))
	f.Add([]byte("\x89tandem\n"))
	for _, ss := range [][]string{nil, {""}, {"a", "b", "ab", "ba"}} {
		f.Add(fileOf(indexerOf(ss...).Freeze()))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		loadsSafely(t, data)
		if len(data) >= 8 {
			loadsSafely(t, resealed(data)) // or the checksum would stop nearly every input
		}
	})
}

func TestLoadNoCopyPointsIntoItsData(t *testing.T) {
	data := append([]byte{0}, fileOf(indexerOf(testkit.Words(10_000)...).Freeze())...)[1:] // misaligned
	var f *intern.Frozen
	var err error
	if n, _ := testkit.Allocated(func() { f, err = intern.LoadNoCopy(data) }); n > 10_000 {
		t.Errorf("loading allocated %d bytes", n)
	}
	testkit.NoError(t, err)
	holds(t, f, testkit.Words(10_000))
	data[len(data)-9] = '!'
	last, _ := f.Value(9999)
	testkit.Equal(t, "the last string", last, "w999!")
}
