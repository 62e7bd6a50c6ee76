package indexed

import (
	"github.com/tandem/tandem/internal/base/typed"
)

// Clash is a key of a unique index that another row holds.
type Clash struct {
	Index  *Index
	Key    Ref
	Holder Row
}

// Refuser makes the error for a row that has clashes, and may keep them.
type Refuser interface {
	Refuse(row Row, clashes []Clash) error
}

// clashes is the one place that decides which rows are in the way of a new one.
func (v *Version) clashes(found []Clash, row, except Row) []Clash {
	for i := range v.Schema.columns {
		c := &v.Schema.columns[i]
		for entries, j := c.entries(row), 0; c.Unique && j < entries.len; j++ {
			if holder := c.holder(&v.roots[i], entries.at(j)); holder != nil && holder != except {
				found = append(found, Clash{c.Index, c.key(entries.at(j)), holder})
			}
		}
	}
	return found
}

// holder returns the row under r that has the key of an entry, or nil.
func (c *column) holder(r *root, entry Ref) Row {
	if c.kind == sorted {
		return c.findSorted(r.sorted, c.key(entry))
	}
	return c.findHashed(r.hashed, c.hash(entry), c.key(entry))
}

// Holders appends the row of each clash, once, to an empty slice.
func Holders(rows []Row, clashes []Clash) []Row {
	for _, c := range clashes {
		rows = append(rows, c.Holder)
	}
	return distinct(rows)
}

// Names returns the name of each index that has a clash, once.
func Names(clashes []Clash) (names []string) {
	for i, c := range clashes {
		if i == 0 || c.Index != clashes[i-1].Index {
			names = append(names, c.Index.Name)
		}
	}
	return names
}

// store puts a row in old's place, or last if old is nil, unless it clashes.
func (tx *Tx) store(value Ref, old Row, refuse Refuser) (Row, error) {
	row, err := tx.version.Schema.newRecord(value)
	if err != nil {
		return nil, err
	}
	switch clashes := tx.version.clashes(make([]Clash, 0, 4), row, old); {
	case len(clashes) > 0:
		return nil, refuse.Refuse(row, append([]Clash(nil), clashes...))
	case old == nil:
		tx.change(row, nil, false)
	default:
		tx.change(row, []Row{old}, true)
	}
	return row, nil
}

func unmade(w Writer) bool { return w == Writer((*Table)(nil)) }

// Insert adds a copy of a row, unless it clashes.
func Insert(w Writer, value Ref, refuse Refuser) error {
	if unmade(w) {
		return Unmade("Insert")
	}
	tx := w.Begin("Insert")
	defer w.End()
	_, err := tx.store(value, nil, refuse)
	return err
}

// Overwrite adds a copy of a row, and evicts and returns the rows in its way.
func Overwrite(w Writer, value Ref) (evicted typed.Column, err error) {
	if unmade(w) {
		return evicted, Unmade("Overwrite")
	}
	tx := w.Begin("Overwrite")
	defer w.End()
	row, err := tx.version.Schema.newRecord(value)
	if err != nil {
		return evicted, err
	}
	holders := Holders(make([]Row, 0, 4), tx.version.clashes(make([]Clash, 0, 4), row, nil))
	tx.Change(row, holders...)
	return tx.version.Schema.Values(holders), nil
}

// Values copies the user's rows out of records. For none, it returns the zero Column.
func (s *Schema) Values(rows []Row) (values typed.Column) {
	if len(rows) == 0 {
		return values
	}
	return copyRows(s.Row, rows)
}

func copyRows(t typed.Type, rows []Row) typed.Column {
	values := typed.MakeColumn(t, len(rows))
	for i, row := range rows {
		values.Set(i, row)
	}
	return values
}

// Modify replaces a row by what edit leaves in next.
func Modify(w Writer, which Locator, edit func(old Row), next Ref, refuse Refuser) error {
	if unmade(w) {
		which.In(Empty) // names the index that is missing
		return ErrNotFound
	}
	tx := w.Begin("Modify")
	defer w.End()
	old := which.In(tx.version)
	if old == nil {
		return ErrNotFound
	}
	edit(old)
	_, err := tx.store(next, old, refuse)
	return err
}

// Delete removes a row and returns it, or nil.
func Delete(w Writer, which Locator) Row {
	if unmade(w) {
		return which.In(Empty)
	}
	tx := w.Begin("Delete")
	defer w.End()
	row := which.In(tx.version)
	if row != nil {
		tx.Change(nil, row)
	}
	return row
}

// DeleteAll removes the rows that pick returns, and returns them.
func DeleteAll(w Writer, pick func(*Version) Span) typed.Column {
	tx := w.Begin("DeleteAll")
	defer w.End()
	rows := pick(tx.version).Rows()
	tx.Change(nil, rows...)
	return tx.version.Schema.Values(rows)
}

// DeleteFunc removes the rows that del accepts, and returns how many.
func DeleteFunc(w Writer, del func(Row) bool) int {
	if unmade(w) {
		return 0
	}
	tx := w.Begin("DeleteFunc")
	defer w.End()
	var rows []Row
	tx.version.Each(func(row Row) bool {
		if del(row) {
			rows = append(rows, row)
		}
		return true
	})
	tx.Change(nil, rows...)
	return len(rows)
}

// Clear removes every row.
func Clear(w Writer) {
	if unmade(w) {
		return
	}
	tx := w.Begin("Clear")
	defer w.End()
	tx.version, tx.owned = tx.version.Schema.Empty(), false
}
