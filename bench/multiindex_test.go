package bench

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/hashicorp/go-memdb"

	"github.com/tandem/tandem/multiindex"
)

const tableRows = 200_000

// tableUser has two unique keys and an ordered one.
type tableUser struct {
	ID    int
	Email string
	Age   int
}

// userTable commits each insert by itself, and each get sees the latest commit.
type userTable interface {
	insert(tableUser) error
	byID(int) (tableUser, bool)
	byEmail(string) (tableUser, bool)
}

type tandemTable struct {
	rows  *multiindex.Table[tableUser]
	id    *multiindex.UniqueIndex[tableUser, int]
	email *multiindex.UniqueIndex[tableUser, string]
}

func newTandemTable() userTable {
	id := multiindex.Unique("id", func(u tableUser) int { return u.ID })
	email := multiindex.Unique("email", func(u tableUser) string { return u.Email })
	age := multiindex.Ordered("age", func(u tableUser) int { return u.Age })
	return &tandemTable{multiindex.New(id, email, age), id, email}
}

func (t *tandemTable) insert(u tableUser) error               { return t.rows.Insert(u) }
func (t *tandemTable) byID(id int) (tableUser, bool)          { return t.id.Get(t.rows, id) }
func (t *tandemTable) byEmail(email string) (tableUser, bool) { return t.email.Get(t.rows, email) }

// memdbTable is spared the lookups that it would need to enforce its unique keys.
type memdbTable struct{ db *memdb.MemDB }

func newMemdbTable() userTable {
	db, err := memdb.NewMemDB(&memdb.DBSchema{Tables: map[string]*memdb.TableSchema{
		"user": {Name: "user", Indexes: map[string]*memdb.IndexSchema{
			"id":    {Name: "id", Unique: true, Indexer: &memdb.IntFieldIndex{Field: "ID"}},
			"email": {Name: "email", Unique: true, Indexer: &memdb.StringFieldIndex{Field: "Email"}},
			"age":   {Name: "age", Indexer: &memdb.IntFieldIndex{Field: "Age"}},
		}},
	}})
	if err != nil {
		panic(err)
	}
	return memdbTable{db}
}

func (t memdbTable) insert(u tableUser) error {
	txn := t.db.Txn(true)
	defer txn.Abort()
	if err := txn.Insert("user", &u); err != nil {
		return err
	}
	txn.Commit()
	return nil
}

func (t memdbTable) first(index string, key any) (tableUser, bool) {
	row, err := t.db.Txn(false).First("user", index, key)
	if err != nil || row == nil {
		return tableUser{}, false
	}
	return *row.(*tableUser), true
}

func (t memdbTable) byID(id int) (tableUser, bool)          { return t.first("id", id) }
func (t memdbTable) byEmail(email string) (tableUser, bool) { return t.first("email", email) }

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
func eachTable(b *testing.B, f func(b *testing.B, users []tableUser, fill func() userTable)) {
	for _, impl := range []struct {
		name  string
		empty func() userTable
	}{{"tandem", newTandemTable}, {"memdb", newMemdbTable}} {
		b.Run("impl="+impl.name, func(b *testing.B) {
			users := tableUsers()
			f(b, users, func() userTable {
				t := impl.empty()
				for _, u := range users {
					if err := t.insert(u); err != nil {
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
	eachTable(b, func(b *testing.B, users []tableUser, fill func() userTable) {
		t := fill()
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
	eachTable(b, func(b *testing.B, _ []tableUser, fill func() userTable) {
		for b.Loop() {
			fill()
		}
		b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/tableRows, "ns/op")
	})
}

// BenchmarkTableMemory counts the rows and indexes, but not the text of the addresses.
func BenchmarkTableMemory(b *testing.B) {
	live := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // the first only demotes what a sync.Pool holds
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	eachTable(b, func(b *testing.B, _ []tableUser, fill func() userTable) {
		var bytes float64
		for range b.N {
			before := live()
			t := fill()
			bytes = live() - before
			runtime.KeepAlive(t)
		}
		runtime.KeepAlive(fill)
		b.ReportMetric(bytes/tableRows, "B/entry")
		b.ReportMetric(0, "ns/op")
	})
}
