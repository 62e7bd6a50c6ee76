package bench

import (
	"fmt"
	"testing"

	"github.com/tandem/tandem/intern"
)

// BenchmarkLocal numbers the keys of one message and then resets, on a warm table.
// n is the distinct keys, and the time is for each key, new or not.
func BenchmarkLocal(b *testing.B) {
	each(b, "key", []named[func(int) string]{{"labels", labelText}, {"uuid", uuidText}}, func(b *testing.B, key func(int) string) {
		var table intern.Local
		timeMessages(b, key, func(ids []uint32, keys []string) int {
			for i, s := range keys {
				ids[i] = table.Insert(s)
			}
			defer table.Reset()
			return table.Len()
		}, func() { table = intern.Local{} })
	})
	b.Run("key=int", func(b *testing.B) {
		var table intern.LocalOf[int]
		timeMessages(b, anyInt, func(ids []uint32, keys []int) int {
			for i, v := range keys {
				ids[i] = table.Insert(v)
			}
			defer table.Reset()
			return table.Len()
		}, func() { table = intern.LocalOf[int]{} })
	})
}

// labelText is a metric's label or its value, of 3 to 24 bytes. Its number keeps it distinct.
func labelText(i int) string { return fmt.Sprint(letters(i, 2, 18), i) }

// numbering writes the id of each key, forgets them all, and returns how many there were.
type numbering[K any] func(ids []uint32, keys []K) (distinct int)

func clearedMap[K comparable]() numbering[K] {
	index := map[K]uint32{}
	var values []K
	return func(ids []uint32, keys []K) int {
		for i, key := range keys {
			id, ok := index[key]
			if !ok {
				id = uint32(len(values))
				index[key], values = id, append(values, key)
			}
			ids[i] = id
		}
		distinct := len(values)
		clear(index)
		clear(values)
		values = values[:0]
		return distinct
	}
}

// timeMessages calls renew before each run, so that ours has no room from a larger n.
func timeMessages[K comparable](b *testing.B, key func(int) K, ours numbering[K], renew func()) {
	eachInt(b, "n", []int{400, 10_000, 200_000}, func(b *testing.B, n int) {
		// Several messages alternate, or the processor would learn a small one's branches.
		messages := make([][]K, max(1, 16*400/n))
		r := newRand(0)
		for m := range messages {
			keys := make([]K, n*3000/400)
			for i := range keys {
				k := i
				if i >= n {
					k = r.IntN(n)
				}
				keys[i] = key(k) // made anew, so that no hit is on the stored string's own memory
			}
			r.Shuffle(len(keys), func(i, j int) { keys[i], keys[j] = keys[j], keys[i] })
			messages[m] = keys
		}
		ids := make([]uint32, len(messages[0]))
		each(b, "impl", []named[numbering[K]]{{"tandem", ours}, {"unlocked", clearedMap[K]()}}, func(b *testing.B, number numbering[K]) {
			renew()
			number(ids, messages[0])
			b.ReportAllocs()
			b.ResetTimer()
			for i := range b.N {
				if got := number(ids, messages[i%len(messages)]); got != n {
					b.Fatalf("%d distinct keys, want %d", got, n)
				}
			}
			perOp(b, len(ids))
		})
	})
}
