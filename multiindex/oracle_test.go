package multiindex_test

import (
	"cmp"
	"hash/maphash"
	"slices"
	"strings"

	"github.com/tandem/tandem/concurrent"
	mi "github.com/tandem/tandem/multiindex"
)

// Keys come from small sets, so that collisions are constant.
const (
	ids     = 12
	ages    = 4
	letters = "abcdefghijkl"
	tags    = "xyz"
)

type row struct {
	ID      int
	Names   string // each byte is a unique key, without case
	Code    int    // unique, unless it is 0
	Age     int
	Tags    string // each byte is a key
	Payload int
}

func (r row) hasName(c byte) bool {
	return strings.Contains(strings.ToLower(r.Names), strings.ToLower(string(c)))
}

// schema has an index of every kind.
type schema struct {
	id        *mi.UniqueIndex[row, int]
	name      *mi.UniqueIndex[row, []byte]
	code      *mi.OrderedUniqueIndex[row, int] // descending
	age       *mi.OrderedIndex[row, int]
	tag       *mi.HashedIndex[row, []byte]
	sortedTag *mi.OrderedIndex[row, []byte]
	ageID     *mi.CompositeIndex[row, int, int]
	order     *mi.SequencedIndex[row]

	onCall func() // runs at each call of user code
}

type funcHasher[K any] struct {
	hash  func(*maphash.Hash, K)
	equal func(a, b K) bool
}

func (f funcHasher[K]) Hash(h *maphash.Hash, k K) { f.hash(h, k) }
func (f funcHasher[K]) Equal(a, b K) bool         { return f.equal(a, b) }

// foldHasher ignores case, and hashes only the bits in mask.
func foldHasher(mask byte) concurrent.Hasher[[]byte] {
	return funcHasher[[]byte]{
		func(h *maphash.Hash, k []byte) { _ = h.WriteByte((k[0] | 0x20) & mask) },
		func(a, b []byte) bool { return a[0]|0x20 == b[0]|0x20 },
	}
}

func split(s string) (keys [][]byte) {
	for _, c := range []byte(s) {
		keys = append(keys, []byte{c})
	}
	return keys
}

func newSchema(h concurrent.Hasher[[]byte], compare func(a, b int) int) *schema {
	s := &schema{onCall: func() {}}
	hasher := funcHasher[[]byte]{
		func(state *maphash.Hash, k []byte) { s.onCall(); h.Hash(state, k) },
		func(a, b []byte) bool { s.onCall(); return h.Equal(a, b) },
	}
	id := func(r row) int { s.onCall(); return r.ID }
	age := func(r row) int { s.onCall(); return r.Age }
	tagKeys := mi.Many(func(r row) [][]byte { s.onCall(); return split(r.Tags) })
	s.id = mi.Unique("id", id)
	s.name = mi.UniqueBy("name", mi.Many(func(r row) [][]byte { s.onCall(); return split(r.Names) }), hasher)
	s.code = mi.OrderedUniqueBy("code", mi.Optional(func(r row) (int, bool) { s.onCall(); return r.Code, r.Code != 0 }),
		func(a, b int) int { s.onCall(); return compare(b, a) })
	s.age = mi.Ordered("age", age)
	s.tag = mi.HashedBy("tag", tagKeys, hasher)
	s.sortedTag = mi.OrderedBy("sorted tag", tagKeys, func(a, b []byte) int { s.onCall(); return compare(int(a[0]), int(b[0])) })
	s.ageID = mi.Composite("age and id", age, id)
	s.order = mi.Sequenced[row]("order")
	return s
}

func (s *schema) table() *mi.Table[row] {
	return mi.New(s.id, s.name, s.code, s.age, s.tag, s.sortedTag, s.ageID, s.order)
}

// oracle answers by linear scan.
type oracle struct {
	rows     []row // in insertion order
	sequence []row
}

func (o oracle) clone() oracle { return oracle{slices.Clone(o.rows), slices.Clone(o.sequence)} }

func (o oracle) find(match func(row) bool) maybe[row] { return nth(filter(o.rows, match), 0) }

func (o oracle) byID(id int) maybe[row] { return o.find(func(r row) bool { return r.ID == id }) }

func (o oracle) inTheWay(r row) []row {
	return filter(o.rows, func(other row) bool {
		return other.ID == r.ID || r.Code != 0 && other.Code == r.Code || slices.ContainsFunc([]byte(r.Names), other.hasName)
	})
}

func (o *oracle) insert(pos int, r row) {
	o.rows, o.sequence = append(o.rows, r), slices.Insert(o.sequence, pos, r)
}

func (o *oracle) remove(rows ...row) {
	keep := func(r row) bool { return !slices.Contains(rows, r) }
	o.rows, o.sequence = filter(o.rows, keep), filter(o.sequence, keep)
}

func sortedBy(rows []row, key func(row) int) []row {
	return slices.SortedStableFunc(slices.Values(rows), func(a, b row) int { return cmp.Compare(key(a), key(b)) })
}

func (o oracle) byAge() []row { return sortedBy(o.rows, func(r row) int { return r.Age }) }

func (o oracle) tagged(tag byte) []row {
	return filter(o.rows, func(r row) bool { return strings.IndexByte(r.Tags, tag) >= 0 })
}

// check puts every kind of question to v and to the oracle.
func (s *schema) check(t failer, v mi.View[row], o oracle) {
	for id := range ids {
		want := o.byID(id)
		same(t, "id.Get", got(s.id.Get(v, id)), want)
		same(t, "id.Contains", s.id.Contains(v, id), want.ok)
		want = o.find(func(r row) bool { return r.hasName(letters[id]) })
		same(t, "name.Get", got(s.name.Get(v, []byte{letters[id]})), want)
		want = o.find(func(r row) bool { return id != 0 && r.Code == id })
		same(t, "code.Get", got(s.code.Get(v, id)), want)
		same(t, "code.Contains", s.code.Contains(v, id), want.ok)
	}
	coded := filter(o.rows, func(r row) bool { return r.Code != 0 })
	checkRange(t, "code", s.code, v, sortedBy(coded, func(r row) int { return -r.Code }))
	checkRange(t, "age", s.age, v, o.byAge())
	for age := range ages {
		want := filter(o.rows, func(r row) bool { return r.Age == age })
		checkRange(t, "age.Exactly", s.age.Exactly(age), v, want)
		checkRange(t, "ageID.Prefix", s.ageID.Prefix(age), v, sortedBy(want, func(r row) int { return r.ID }))
	}
	s.checkTags(t, v, o)
	s.checkSequence(t, v, o)
}

func (s *schema) checkTags(t failer, v mi.View[row], o oracle) {
	var all []row
	var used []byte
	for _, tag := range []byte(tags) {
		want, key := o.tagged(tag), []byte{tag}
		sameRows(t, "tag.All", s.tag.All(v, key), want)
		same(t, "tag.First", got(s.tag.First(v, key)), nth(want, 0))
		same(t, "tag.Count", s.tag.Count(v, key), len(want))
		same(t, "tag.Contains", s.tag.Contains(v, key), len(want) > 0)
		all = append(all, want...)
		if len(want) > 0 {
			used = append(used, tag)
		}
	}
	checkRange(t, "sortedTag", s.sortedTag, v, all)
	keys := slices.Concat(slices.Collect(s.tag.Keys(v))...)
	sameRows(t, "tag.Keys", slices.Values(slices.Sorted(slices.Values(keys))), used)
	same(t, "tag.KeyCount", s.tag.KeyCount(v), len(used))
}

func (s *schema) checkSequence(t failer, v mi.View[row], o oracle) {
	sameRows(t, "order.All", s.order.All(v), o.sequence)
	sameRows(t, "order.Backward", s.order.Backward(v), reversed(o.sequence))
	same(t, "order.Last", got(s.order.Last(v)), nth(o.sequence, len(o.sequence)-1))
	for pos := -1; pos <= len(o.sequence); pos++ {
		same(t, "order.At", got(s.order.At(v, pos)), nth(o.sequence, pos))
	}
	for pos, r := range o.sequence {
		same(t, "order.Position", got(s.order.Position(v, s.id.Ref(r.ID))), got(pos, true))
	}
}
