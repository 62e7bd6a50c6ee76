package bench

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/tandem/tandem/bimap"
)

const tableRows = 200_000

// tableUsers returns the same rows each time, in random order of every key.
func tableUsers() []tableUser {
	rng := rand.New(rand.NewPCG(1, 1))
	users := make([]tableUser, tableRows)
	for i, id := range rng.Perm(tableRows) {
		users[i] = tableUser{id, fmt.Sprintf("user%d@example.com", id), rng.IntN(100)}
	}
	return users
}

// eachTable runs f on each implementation. fill returns a new table of all the users.
func eachTable(b *testing.B, f func(b *testing.B, users []tableUser, fill func(perCommit int) userTable)) {
	for _, impl := range []struct {
		name  string
		empty func() userTable
	}{{"tandem", newTandemTable}, {"statedb", newStatedbTable}, {"memdb", newMemdbTable}} {
		b.Run("impl="+impl.name, func(b *testing.B) {
			users := tableUsers()
			f(b, users, func(perCommit int) userTable {
				t := impl.empty()
				for batch := range slices.Chunk(users, perCommit) {
					if err := t.insert(batch); err != nil {
						b.Fatal(err)
					}
				}
				return t
			})
		})
	}
}

// BenchmarkTableGet alternates between the unique keys, in an order unrelated to insertion.
func BenchmarkTableGet(b *testing.B) {
	eachTable(b, func(b *testing.B, users []tableUser, fill func(perCommit int) userTable) {
		t := fill(100)
		rand.New(rand.NewPCG(2, 2)).Shuffle(len(users), func(i, j int) { users[i], users[j] = users[j], users[i] })
		runtime.GC()
		for i := 0; b.Loop(); i++ {
			want := users[i%tableRows]
			var got tableUser
			var ok bool
			if i%2 == 0 {
				got, ok = t.byID(want.ID)
			} else {
				got, ok = t.byEmail(want.Email)
			}
			if !ok || got.Age != want.Age {
				b.Fatalf("looked for %v, found %v", want, got)
			}
		}
	})
}

// BenchmarkTableInsert fills whole tables, so that both sides meet the same sizes,
// and reports ns/op for one row.
func BenchmarkTableInsert(b *testing.B) {
	for _, perCommit := range []int{1, 100, tableRows} {
		b.Run(fmt.Sprint("commit=", perCommit), func(b *testing.B) {
			eachTable(b, func(b *testing.B, _ []tableUser, fill func(perCommit int) userTable) {
				for b.Loop() {
					fill(perCommit)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/tableRows, "ns/op")
			})
		})
	}
}

// BenchmarkTableScan reads 1,000 rows in the order of an index, from a bound.
func BenchmarkTableScan(b *testing.B) {
	eachTable(b, func(b *testing.B, _ []tableUser, fill func(perCommit int) userTable) {
		t := fill(100)
		runtime.GC()
		for i := 0; b.Loop(); i++ {
			if t.sumFrom(i*37%100, 1000) == 0 {
				b.Fatal("no rows")
			}
		}
	})
}

func liveBytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the first only demotes what a sync.Pool holds
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// BenchmarkSmallIndexedMemory weighs containers of 100 entries, each with indexes of its own.
func BenchmarkSmallIndexedMemory(b *testing.B) {
	users := tableUsers()[:100]
	pairs := func(yield func(string, int) bool) {
		for i := 0; i < len(users) && yield(users[i].Email, users[i].ID); {
			i++
		}
	}
	each(b, "impl", []named[func() (any, error)]{
		{"Table", func() (any, error) { t := newTandemTable(); return t, t.insert(users) }},
		{"Ordered", func() (any, error) { m := bimap.NewOrdered[string, int](); return m, m.InsertAll(pairs) }},
		{"Multi", func() (any, error) { m := bimap.NewMulti[string, int](); return m, m.InsertAll(pairs) }},
		{"Persistent", func() (any, error) { return bimap.Persistent[string, int]{}.InsertAll(pairs) }},
		{"Symmetric", func() (any, error) {
			m := bimap.NewSymmetric[string]()
			for email := range pairs {
				m.ForcePut(email, email[1:])
			}
			return m, nil
		}},
	}, func(b *testing.B, fill func() (any, error)) {
		var bytes float64
		for b.Loop() {
			kept, before := make([]any, 200), liveBytes()
			for i := range kept {
				var err error
				if kept[i], err = fill(); err != nil {
					b.Fatal(err)
				}
			}
			bytes = (liveBytes() - before) / float64(len(kept))
			runtime.KeepAlive(kept)
		}
		b.ReportMetric(bytes/1024, "KiB")
		b.ReportMetric(0, "ns/op")
	})
}

// BenchmarkTableMemory counts the rows and indexes, but not the text of the addresses.
func BenchmarkTableMemory(b *testing.B) {
	eachTable(b, func(b *testing.B, _ []tableUser, fill func(perCommit int) userTable) {
		var bytes float64
		for range b.N {
			before := liveBytes()
			t := fill(1)
			bytes = liveBytes() - before
			runtime.KeepAlive(t)
		}
		runtime.KeepAlive(fill)
		b.ReportMetric(bytes/tableRows, "B/entry")
		b.ReportMetric(0, "ns/op")
	})
}
