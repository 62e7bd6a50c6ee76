package indexed

import (
	"fmt"
	"sync/atomic"

	"github.com/tandem/tandem/internal/persistent/ranked"
)

// Table is the latest version, and the writer lock that is held to make the next.
type Table struct {
	current atomic.Pointer[Version]
	writer  writerLock
	single  Tx // serves whoever holds the writer lock for one write
}

// Writer is a [*Table] or a [*Tx]. Between Begin and End a caller makes at most one
// change that can fail, so End need not know how it went.
type Writer interface {
	// Begin takes the name of the user's call, for a panic.
	Begin(call string) *Tx
	End()
}

// NewTable returns a table that starts from v, or nil if that is [Empty].
func NewTable(v *Version) *Table {
	if v == Empty {
		return nil
	}
	t := new(Table)
	t.Start(v)
	return t
}

// Start gives a zero Table its first version.
func (t *Table) Start(v *Version) { t.current.Store(v) }

// Version returns the latest version. A nil table is empty.
func (t *Table) Version() *Version {
	if t == nil {
		return Empty
	}
	return t.current.Load()
}

// Begin waits for the writer lock.
func (t *Table) Begin(call string) *Tx {
	if t == nil {
		panic(Unmade(call))
	}
	t.writer.lock()
	t.single.version = t.current.Load()
	return &t.single
}

// Unmade refuses a write to a zero table.
func Unmade(call string) error {
	return fmt.Errorf("multiindex: %s on a zero Table, which has no indexes; make it with New", call)
}

// End publishes what was written, and releases the writer lock.
func (t *Table) End() {
	t.current.Store(t.single.version)
	t.single = Tx{}
	t.writer.unlock()
}

// Update runs f on a zero tx, and publishes all that it wrote, or nothing if it fails.
func (t *Table) Update(tx *Tx, f func() error) error {
	if t == nil {
		return Unmade("Update")
	}
	t.writer.lock()
	defer t.writer.unlock()
	tx.version = t.current.Load()
	defer func() { tx.version = nil }()
	if err := f(); err != nil {
		return err
	}
	t.current.Store(tx.version)
	return nil
}

// Tx is a run of writes by one goroutine.
type Tx struct {
	version *Version
	// owned says that nobody else has seen version (invariant 1).
	owned   bool
	writing bool
	changes int // rows written in this generation
}

// TxOn returns a Tx that no table hears of.
func TxOn(v *Version) Tx { return Tx{version: v} }

// Version returns the rows as they are now. Unless hold is set, the next write may change
// the result.
func (tx *Tx) Version(hold bool) *Version {
	if tx.version == nil {
		panic("multiindex: Tx used outside its Update; use the Table, or keep a Snapshot")
	}
	if hold {
		tx.owned = false
	}
	return tx.version
}

// Begin catches a nested write, which would void what the outer one has decided.
func (tx *Tx) Begin(call string) *Tx {
	tx.Version(false)
	if tx.writing {
		panic("multiindex: " + call + " on a Tx from inside a callback of another write; call it after that write returns")
	}
	tx.writing = true
	return tx
}

// End implements [Writer].
func (tx *Tx) End() { tx.writing = false }

// roomyAfter is how many rows a generation writes before its nodes get room to grow.
// Before that, few nodes are written twice, and the room would stay unused for good.
const roomyAfter = 128

// own returns a version that tx may change, for so many rows.
func (tx *Tx) own(rows int) (*Version, ranked.Edit) {
	if !tx.owned {
		tx.version, tx.owned, tx.changes = tx.version.successor(), true, 0
	}
	tx.changes += rows
	return tx.version, ranked.Edit{Generation: tx.version.generation, Roomy: tx.changes > roomyAfter}
}
