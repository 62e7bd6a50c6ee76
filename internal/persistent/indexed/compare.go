package indexed

import (
	"cmp"
	"hash/maphash"
	"reflect"
	"slices"

	"github.com/tandem/tandem/internal/persistent/trie"
)

// Differing pairs rows of v with whatever else, or nil, other has under their keys in a
// unique index. The pairs are in v's order of insertion.
func (v *Version) Differing(other *Version, x *Index) (pairs [][2]Row) {
	c, mine := v.column(x)
	_, theirs := other.column(x)
	suspect := func(entry Ref) {
		if row, match := c.row(entry), other.Find(x, c.key(entry)); match != row {
			pairs = append(pairs, [2]Row{row, match})
		}
	}
	eachKey(mine.hashed, theirs.hashed, func(s trie.Slot) bool { suspect(s.Ptr); return true })
	all := Cursor{tree: mine.sorted}
	for entry := all.Next(); entry != nil; entry = all.Next() {
		suspect(entry)
	}
	slices.SortStableFunc(pairs, func(a, b [2]Row) int { return cmp.Compare(v.Schema.serial(a[0]), v.Schema.serial(b[0])) })
	return pairs
}

// SameSequences reports whether rows are equal, position by position, under each
// sequenced index that two versions of one length both have, and whether there is one.
// With byName, indexes count as the same if their names are.
func (v *Version) SameSequences(other *Version, byName bool, equal func(a, b Row) bool) (same, shared bool) {
	for i, c := range v.Schema.columns {
		for j, d := range other.Schema.columns {
			if c.kind != sequenced || d.kind != sequenced || c.Index != d.Index && (!byName || c.Name != d.Name) {
				continue
			}
			shared = true
			mine, theirs := Cursor{tree: v.roots[i].sequence.Items}, Cursor{tree: other.roots[j].sequence.Items}
			if a, _ := mismatch(&mine, &theirs, equal); a != nil {
				return false, true
			}
		}
	}
	return true, shared
}

// mismatch returns the first rows of two cursors of one length that differ, or nils.
func mismatch(mine, theirs *Cursor, equal func(a, b Row) bool) (a, b Row) {
	for a, b = mine.Next(), theirs.Next(); a != nil && equal(a, b); {
		a, b = mine.Next(), theirs.Next()
	}
	return a, b
}

// Equal reports whether two versions hold the same rows, each as often, and in the same
// order under sequenced indexes of one name. A nil equal compares rows deeply.
func (v *Version) Equal(other *Version, equal func(a, b Row) bool) bool {
	if v.Len() != other.Len() || v.Len() == 0 {
		return v.Len() == other.Len()
	}
	if equal == nil {
		t := v.Schema.Row.Reflect()
		equal = func(a, b Row) bool {
			return reflect.DeepEqual(reflect.NewAt(t, a).Interface(), reflect.NewAt(t, b).Interface())
		}
	}
	if same, shared := v.SameSequences(other, true, equal); shared {
		return same
	}
	mine, theirs := v.All(), other.All()
	a, b := mismatch(&mine, &theirs, equal)
	if a == nil {
		return true
	}
	// The orders differ. A row's partner is sought first among those with its hint.
	hint, unmatched := other.hints(), map[uint64][]Row{}
	for ; b != nil; b = theirs.Next() {
		h := hint(b)
		unmatched[h] = append(unmatched[h], b)
	}
	take := func(h uint64) bool {
		rows := unmatched[h]
		i := slices.IndexFunc(rows, func(b Row) bool { return equal(a, b) })
		if i >= 0 {
			rows[i] = rows[0]
			unmatched[h] = rows[1:]
			if len(rows) == 1 {
				delete(unmatched, h)
			}
		}
		return i >= 0
	}
	for ; a != nil; a = mine.Next() {
		found := take(hint(a))
		for h := range unmatched {
			if found = found || take(h); found {
				break
			}
		}
		if !found {
			return false
		}
	}
	return true
}

// hints returns a function that gives equal rows the same number, as a rule: the serial
// of v's row with the same unique key, or else a hash of the row.
func (v *Version) hints() func(Row) uint64 {
	for _, c := range v.Schema.columns {
		if !c.Unique || c.keys.One == nil || c.keys.Optional {
			continue
		}
		key := reflect.New(c.keys.Type.Reflect()).UnsafePointer()
		return func(row Row) uint64 {
			c.keys.One(row, key)
			if holder := v.Find(c.Index, key); holder != nil {
				return v.Schema.serial(holder)
			}
			return 0
		}
	}
	var h maphash.Hash
	return func(row Row) uint64 {
		h.Reset()
		digest(&h, reflect.NewAt(v.Schema.Row.Reflect(), row).Elem(), 6)
		return h.Sum64()
	}
}

// digest hashes the plain parts of v, down to a depth, so as to agree with deep equality.
func digest(h *maphash.Hash, v reflect.Value, depth int) {
	switch kind := v.Kind(); {
	case depth == 0:
	case v.CanInt():
		maphash.WriteComparable(h, v.Int())
	case v.CanUint():
		maphash.WriteComparable(h, v.Uint())
	case v.CanFloat():
		maphash.WriteComparable(h, v.Float())
	case kind == reflect.String:
		_, _ = h.WriteString(v.String())
	case kind == reflect.Pointer || kind == reflect.Interface:
		digest(h, v.Elem(), depth-1)
	case kind == reflect.Struct:
		for i := range v.NumField() {
			digest(h, v.Field(i), depth-1)
		}
	case kind == reflect.Array || kind == reflect.Slice:
		for i := range v.Len() {
			digest(h, v.Index(i), depth-1)
		}
	}
}
