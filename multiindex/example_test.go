package multiindex_test

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"hash/maphash"
	"slices"
	"strings"

	"github.com/tandem/tandem/multiindex"
)

type User struct {
	ID    int
	Email string
	Age   int
}

var (
	byID    = multiindex.Unique("id", func(u User) int { return u.ID })
	byEmail = multiindex.Unique("email", func(u User) string { return u.Email })
	byAge   = multiindex.Ordered("age", func(u User) int { return u.Age })
)

func fill[T any](table *multiindex.Table[T], rows ...T) *multiindex.Table[T] {
	for _, row := range rows {
		if err := table.Insert(row); err != nil {
			panic(err)
		}
	}
	return table
}

func someUsers() *multiindex.Table[User] {
	return fill(multiindex.New(byID, byEmail, byAge), User{1, "a@x", 36}, User{2, "b@x", 17}, User{3, "c@x", 70})
}

func ExampleTable() {
	users := multiindex.New(byID, byEmail, byAge)
	fmt.Println(users.Insert(User{1, "a@x", 36}))
	fmt.Println(users.Insert(User{2, "b@x", 17}))
	fmt.Println(users.Insert(User{1, "b@x", 50}))
	fmt.Println(users.Overwrite(User{1, "b@x", 50}))
	fmt.Println(users)
	// Output:
	// <nil>
	// <nil>
	// multiindex: duplicate key 1 in index "id", and "b@x" in index "email"
	// [{1 a@x 36} {2 b@x 17}] <nil>
	// [{1 b@x 50}]
}

func ExampleDuplicateError() {
	var dup *multiindex.DuplicateError[User]
	if errors.As(someUsers().Insert(User{4, "c@x", 20}), &dup) {
		fmt.Println(dup.Existing, dup.Indexes)
	}
	// Output: [{3 c@x 70}] [email]
}

func ExampleUniqueIndex() {
	users := someUsers()
	fmt.Println(byID.Modify(users, 2, func(u User) User { u.Email = "new@x"; return u }))
	fmt.Println(byEmail.Get(users, "new@x"))
	// Output:
	// <nil>
	// {2 new@x 17} true
}

func ExampleOrderedIndex() {
	users := someUsers()
	fmt.Println(slices.Collect(byAge.Backward(users)))
	// Output: [{3 c@x 70} {1 a@x 36} {2 b@x 17}]
}

func ExampleRange() {
	users := someUsers()
	working := byAge.AtLeast(18).Below(65)
	fmt.Println(working.Count(users), slices.Collect(working.All(users)))
	fmt.Println(byAge.Below(18).DeleteAll(users))
	// Output:
	// 1 [{1 a@x 36}]
	// [{2 b@x 17}]
}

// Find a row in one index, and go on from it along another.
func ExampleRef() {
	users := someUsers()
	nextOldest, ok := byAge.After(byEmail.Ref("a@x")).First(users)
	fmt.Println(nextOldest, ok)
	// Output: {3 c@x 70} true
}

func ExampleTx() {
	users := someUsers()
	err := users.Update(func(tx *multiindex.Tx[User]) error {
		old, _ := byID.Delete(tx, 1)
		return tx.Insert(User{4, old.Email, 25})
	})
	fmt.Println(users, err)
	// Output: [{2 b@x 17} {3 c@x 70} {4 a@x 25}] <nil>
}

func ExampleSnapshot() {
	users := someUsers()
	before := users.Snapshot()
	trial := before.Fork()
	trial.Clear()
	byID.Delete(users, 1)
	fmt.Println(before.Len(), users.Len(), trial.Len())
	// Output: 3 2 0
}

func ExampleDiff() {
	users := someUsers()
	before := users.Snapshot()
	byID.Delete(users, 1)
	_ = byID.Modify(users, 2, func(u User) User { u.Age++; return u })
	diff := byID.Diff(before, users, func(a, b User) bool { return a == b })
	fmt.Printf("%+v\n", diff)
	// Output: {Added:[] Removed:[{ID:1 Email:a@x Age:36}] Changed:[{Old:{ID:2 Email:b@x Age:17} New:{ID:2 Email:b@x Age:18}}]}
}

func ExampleKeys() {
	type Airport struct {
		Name, IATA string
		Tags       []string
	}
	iata := multiindex.Optional(func(a Airport) (string, bool) { return a.IATA, a.IATA != "" })
	byIATA := multiindex.UniqueBy("iata", iata, multiindex.Comparable[string]())
	tags := multiindex.Many(func(a Airport) []string { return a.Tags })
	byTag := multiindex.HashedBy("tag", tags, multiindex.Comparable[string]())

	airports := fill(multiindex.New(byIATA, byTag),
		Airport{"Schiphol", "AMS", []string{"civil", "rail"}},
		Airport{"Hilversum", "", []string{"civil", "grass"}},
		Airport{"Terlet", "", []string{"grass"}})
	fmt.Println(byIATA.Contains(airports, ""), byTag.Count(airports, "grass"))
	// Output: false 2
}

func ExampleHashedIndex() {
	byAdult := multiindex.Hashed("adult", func(u User) bool { return u.Age >= 18 })
	users := fill(multiindex.New(byAdult), User{1, "a@x", 36}, User{2, "b@x", 17}, User{3, "c@x", 70})
	fmt.Println(slices.Collect(byAdult.All(users, true)))
	// Output: [{1 a@x 36} {3 c@x 70}]
}

func ExampleOrderedUniqueIndex() {
	byName := multiindex.OrderedUnique("name", strings.ToLower)
	words := fill(multiindex.New(byName), "Tangent", "tandem", "Table")
	fmt.Println(byName.Get(words, "table"))

	tan := byName.Within(func(key string) int { return cmp.Compare(key[:min(3, len(key))], "tan") })
	fmt.Println(slices.Collect(tan.All(words)))
	// Output:
	// Table true
	// [tandem Tangent]
}

func ExampleCompositeIndex() {
	type Flight struct {
		From string
		Hour int
	}
	departures := multiindex.Composite("departure",
		func(f Flight) string { return f.From }, func(f Flight) int { return f.Hour })
	flights := fill(multiindex.New(departures), Flight{"AMS", 15}, Flight{"JFK", 7}, Flight{"AMS", 9})

	fromAMS := departures.Prefix("AMS")
	fmt.Println(slices.Collect(fromAMS.All(flights)))
	fmt.Println(fromAMS.AtLeast(multiindex.Tuple[string, int]{First: "AMS", Second: 12}).First(flights))
	// Output:
	// [{AMS 9} {AMS 15}]
	// {AMS 15} true
}

// A list of the most recently used, last first.
func ExampleSequencedIndex() {
	recent := multiindex.Sequenced[User]("recent")
	users := fill(multiindex.New(byID, recent), User{ID: 1}, User{ID: 2}, User{ID: 3})
	fmt.Println(recent.Move(users, byID.Ref(3), 0))
	fmt.Println(recent.Position(users, byID.Ref(1)))
	// Output:
	// <nil>
	// 1 true
}

func ExampleList() {
	queue := multiindex.NewList(func(u User) int { return u.ID })
	fmt.Println(queue.Append(User{1, "a@x", 36}))
	fmt.Println(queue.Insert(0, User{2, "b@x", 17}))
	fmt.Println(queue.Append(User{1, "ignored@x", 0}))
	fmt.Println(queue.UpdateOrAppend(User{2, "b@x", 18}))
	fmt.Println(queue)
	// Output:
	// true <nil>
	// true <nil>
	// false <nil>
	// {2 b@x 17} true <nil>
	// [{2 b@x 18} {1 a@x 36}]
}

func ExampleListSnapshot() {
	steps := multiindex.NewList(strings.ToLower)
	_, _ = steps.Append("Build")
	before := steps.Snapshot()
	_, _ = steps.Insert(0, "Test")
	fmt.Println(before, steps)
	// Output: [Build] [Test Build]
}

// A one-to-one pair that carries data which changes.
func Example_pairWithPayload() {
	type Lease struct {
		MAC, IP  string
		Renewals int
	}
	byMAC := multiindex.Unique("mac", func(l Lease) string { return l.MAC })
	byIP := multiindex.Unique("ip", func(l Lease) string { return l.IP })
	leases := fill(multiindex.New(byMAC, byIP), Lease{MAC: "00:00:5e:00:53:01", IP: "192.0.2.7"})

	if err := byIP.Modify(leases, "192.0.2.7", func(l Lease) Lease { l.Renewals++; return l }); err != nil {
		panic(err)
	}
	fmt.Println(byMAC.Get(leases, "00:00:5e:00:53:01"))
	// Output: {00:00:5e:00:53:01 192.0.2.7 1} true
}

type bytesHasher struct{}

func (bytesHasher) Hash(h *maphash.Hash, b []byte) { _, _ = h.Write(b) }
func (bytesHasher) Equal(a, b []byte) bool         { return bytes.Equal(a, b) }

// A bimap between byte slices, which == cannot compare, and names.
func Example_keysThatAreNotComparable() {
	type Format struct {
		Magic []byte
		Name  string
	}
	byMagic := multiindex.UniqueBy("magic", multiindex.One(func(f Format) []byte { return f.Magic }), bytesHasher{})
	byName := multiindex.Unique("name", func(f Format) string { return f.Name })
	formats := fill(multiindex.New(byMagic, byName), Format{[]byte{0x1f, 0x8b}, "gzip"})

	fmt.Println(byMagic.Get(formats, []byte{0x1f, 0x8b}))
	fmt.Println(byName.Get(formats, "gzip"))
	// Output:
	// {[31 139] gzip} true
	// {[31 139] gzip} true
}
