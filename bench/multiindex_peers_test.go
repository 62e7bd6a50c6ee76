package bench

import (
	"github.com/cilium/statedb"
	"github.com/cilium/statedb/index"
	"github.com/hashicorp/go-memdb"

	"github.com/tandem/tandem/multiindex"
)

// tableUser has two unique keys and an ordered one.
type tableUser struct {
	ID    int
	Email string
	Age   int
}

// userTable commits each call of insert by itself, and each read sees the latest commit.
type userTable interface {
	insert([]tableUser) error
	// sumFrom adds up the ids of the first n users by age, from an age up.
	sumFrom(age, n int) int
	byID(int) (tableUser, bool)
	byEmail(string) (tableUser, bool)
}

type tandemTable struct {
	rows  *multiindex.Table[tableUser]
	id    *multiindex.UniqueIndex[tableUser, int]
	email *multiindex.UniqueIndex[tableUser, string]
	age   *multiindex.OrderedIndex[tableUser, int]
}

func newTandemTable() userTable {
	id := multiindex.Unique("id", func(u tableUser) int { return u.ID })
	email := multiindex.Unique("email", func(u tableUser) string { return u.Email })
	age := multiindex.Ordered("age", func(u tableUser) int { return u.Age })
	return &tandemTable{multiindex.New(id, email, age), id, email, age}
}

func (t *tandemTable) byID(id int) (tableUser, bool)          { return t.id.Get(t.rows, id) }
func (t *tandemTable) byEmail(email string) (tableUser, bool) { return t.email.Get(t.rows, email) }

func (t *tandemTable) insert(users []tableUser) error {
	if len(users) == 1 {
		return t.rows.Insert(users[0])
	}
	return t.rows.Update(func(tx *multiindex.Tx[tableUser]) error {
		for _, u := range users {
			if err := tx.Insert(u); err != nil {
				return err
			}
		}
		return nil
	})
}

func (t *tandemTable) sumFrom(age, n int) (sum int) {
	for u := range t.age.AtLeast(age).All(t.rows) {
		sum, n = sum+u.ID, n-1
		if n == 0 {
			break
		}
	}
	return sum
}

// statedbTable runs without metrics or its collector of deleted rows, and is spared the
// lookups that it would need to refuse a duplicate.
type statedbTable struct {
	db      *statedb.DB
	rows    statedb.RWTable[*tableUser]
	id, age statedb.Index[*tableUser, int]
	email   statedb.Index[*tableUser, string]
}

func newStatedbTable() userTable {
	t := &statedbTable{db: statedb.New(statedb.WithMetrics(&statedb.NopMetrics{}))}
	t.id = statedb.Index[*tableUser, int]{Name: "id", Unique: true, FromKey: index.Int,
		FromObject: func(u *tableUser) index.KeySet { return index.NewKeySet(index.Int(u.ID)) }}
	t.email = statedb.Index[*tableUser, string]{Name: "email", Unique: true, FromKey: index.String,
		FromObject: func(u *tableUser) index.KeySet { return index.NewKeySet(index.String(u.Email)) }}
	t.age = statedb.Index[*tableUser, int]{Name: "age", FromKey: index.Int,
		FromObject: func(u *tableUser) index.KeySet { return index.NewKeySet(index.Int(u.Age)) }}
	t.rows = statedb.MustNewTableAny(t.db, "users", func() []string { return nil }, func(*tableUser) []string { return nil }, t.id, t.email, t.age)
	return t
}

func (t *statedbTable) insert(users []tableUser) error {
	txn := t.db.WriteTxn(t.rows)
	defer txn.Abort()
	for _, u := range users {
		if _, _, err := t.rows.Insert(txn, &u); err != nil {
			return err
		}
	}
	txn.Commit()
	return nil
}

func (t *statedbTable) get(q statedb.Query[*tableUser]) (tableUser, bool) {
	if u, _, ok := t.rows.Get(t.db.ReadTxn(), q); ok {
		return *u, true
	}
	return tableUser{}, false
}

func (t *statedbTable) byID(id int) (tableUser, bool)          { return t.get(t.id.Query(id)) }
func (t *statedbTable) byEmail(email string) (tableUser, bool) { return t.get(t.email.Query(email)) }

func (t *statedbTable) sumFrom(age, n int) (sum int) {
	for u := range t.rows.LowerBound(t.db.ReadTxn(), t.age.Query(age)) {
		sum, n = sum+u.ID, n-1
		if n == 0 {
			break
		}
	}
	return sum
}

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

func (t memdbTable) insert(users []tableUser) error {
	txn := t.db.Txn(true)
	defer txn.Abort()
	for _, u := range users {
		if err := txn.Insert("user", &u); err != nil {
			return err
		}
	}
	txn.Commit()
	return nil
}

func (t memdbTable) sumFrom(age, n int) (sum int) {
	rows, err := t.db.Txn(false).LowerBound("user", "age", age)
	if err != nil {
		panic(err)
	}
	for ; n > 0; n-- {
		row := rows.Next()
		if row == nil {
			break
		}
		sum += row.(*tableUser).ID
	}
	return sum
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
