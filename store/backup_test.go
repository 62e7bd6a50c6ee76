package store_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"testing"

	"github.com/cespare/xxhash/v2"

	"github.com/tandem/tandem/store"
	st "github.com/tandem/tandem/store/internal/storetest"
	"github.com/tandem/tandem/store/storetest"
)

// frames builds a stream from the specification alone. Each frame is its kind and its payload.
func frames(frames ...string) []byte {
	stream := []byte("\x89tandem-backup\n")
	for _, frame := range frames {
		stream = append(binary.LittleEndian.AppendUint32(append(stream, frame[0]), uint32(len(frame)-1)), frame[1:]...)
		stream = binary.LittleEndian.AppendUint64(stream, xxhash.Sum64(stream))
	}
	return stream
}

func u64(n uint64) string { return string(binary.LittleEndian.AppendUint64(nil, n)) }

const version1 = "\x00\x01\x00\x00\x00"

var sound = frames(version1, "\x01"+u64(6), "\x02"+"\x00\x01b"+"\x00\x00"+"\x02\x03\xffbc", "\x03"+u64(3))

func TestGoldenBackup(t *testing.T) {
	golden := st.Golden(t, "testdata/v1.backup", sound)
	st.Same(t, golden, sound)
	d, err := store.RestoreDictionary(t.Context(), newBackend(t).Backend, "d", bytes.NewReader(golden))
	st.Check(t, err)
	st.Same(t, st.Entries(t, d), []store.Entry{{ID: 0, Value: "b"}, {ID: 1}, {ID: 4, Value: "\xffbc"}})
	st.Same(t, st.Backup(t, d), golden)
	st.Same(t, st.Insert(t, d, "new"), []uint64{6})
}

func restoreFails(t *testing.T, db store.Backend, stream []byte, want error, says string) {
	t.Helper()
	_, err := store.RestoreDictionary(t.Context(), db, "d", bytes.NewReader(stream))
	st.Is(t, err, want)
	st.Says(t, err, says)
	st.Is(t, store.DropDictionary(t.Context(), db, "d"), store.ErrNotFound)
}

func TestABadBackupIsRefusedByName(t *testing.T) {
	db := newBackend(t).Backend
	for n := 1; n < len(sound); n++ {
		restoreFails(t, db, sound[:n], store.ErrCorrupt, "cut short")
		altered := bytes.Clone(sound)
		altered[n] ^= 1
		restoreFails(t, db, altered, store.ErrCorrupt, "backup")
	}
	for says, stream := range map[string][]byte{
		"it is empty":    nil,
		"no backup":      []byte("\x89tandem\n and the rest of a dictionary file"),
		"more follows":   append(bytes.Clone(sound), 0),
		"comes twice":    frames(version1, "\x01"+u64(2), "\x02\x00\x01a\x00\x01a", "\x03"+u64(2)),
		"entry 1":        frames(version1, "\x01"+u64(1), "\x02\x00\x01a\x00\x01b", "\x03"+u64(2)),
		"entry 0":        frames(version1, "\x01"+u64(1), "\x02\x00\x09a", "\x03"+u64(1)),
		"its 0 entries":  frames(version1, "\x01"+u64(1), "\x03"+u64(1)),
		"too many ids":   frames(version1, "\x01"+u64(1<<60), "\x03"+u64(0)),
		"has no partiti": frames(version1, "\x01", "\x03"+u64(0)),
	} {
		restoreFails(t, db, stream, store.ErrCorrupt, says)
	}
	restoreFails(t, db, frames("\x00\x02\x00\x00\x00"), store.ErrVersion, "version 2")
	_, err := store.RestoreDictionary(t.Context(), db, "d", bytes.NewReader(frames(version1, "\x01"+u64(0)+u64(0), "\x03"+u64(0))))
	st.Says(t, err, "2 partitions")
}

// The frames get true checksums, or few inputs would reach the entries.
func FuzzRestore(f *testing.F) {
	f.Add(sound, []byte("\x00\x01b\x00\x00\x02\x03\xffbc"), uint64(6), uint64(3))
	db := newBackend(f).Backend
	f.Fuzz(func(t *testing.T, raw, entries []byte, next, count uint64) {
		for _, stream := range [][]byte{raw, frames(version1, "\x01"+u64(next), "\x02"+string(entries), "\x03"+u64(count))} {
			d, err := store.RestoreDictionary(t.Context(), db, "d", bytes.NewReader(stream))
			if err == nil {
				for _, e := range st.Entries(t, d) {
					st.Holds(t, d, []string{e.Value}, []uint64{e.ID})
				}
			}
			if dropped := store.DropDictionary(t.Context(), db, "d"); (err == nil) != (dropped == nil) {
				t.Fatalf("restoring gave %v, and dropping %v", err, dropped)
			}
		}
	})
}

// tapped passes on none of the optional interfaces, as the plainest back end would.
func TestABackendWithNothingOptional(t *testing.T) {
	db := newBackend(t)
	_, _, err := store.List(t.Context(), db)
	st.Is(t, err, errors.ErrUnsupported)
	st.Is(t, st.Dictionary(t, db, "d").Skip(t.Context(), 1), errors.ErrUnsupported)
	storetest.Run(t, storetest.Target{Connect: func(*testing.T) store.Backend { return db }})
}
