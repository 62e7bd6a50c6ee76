package intern

import (
	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/base/typed"
	"github.com/tandem/tandem/internal/lockfree/ids"
)

// A hit in the hot table takes so few instructions that a second call would add a fifth to
// them. So the steps of a hit stand here, in the one function that a caller enters, and the
// exported methods are wrappers that the compiler inlines.

// ifAbsent says what to do with a value that has no id.
type ifAbsent uint8

const (
	leaveOut      ifAbsent = iota
	insert                 // the id is None if the value is refused
	insertOrPanic          // a refusal panics
)

// find returns the id of s, or None, and whether this call gave it that id.
func (d *DupIndexer) find(s string, action ifAbsent) (id uint32, added bool) {
	t := d.state.Load()
	if t == nil {
		return d.findInZero(s, action)
	}
	if table := t.Hot.Load(); table != nil && len(s) <= hashing.MaxPacked {
		var key hashing.Packed
		switch {
		case len(s) >= 8:
			key = hashing.Pack8To24(s)
		case len(s) >= 4:
			key = hashing.Pack4To7(s)
		case len(s) >= 1:
			key = hashing.Pack1To3(s)
		}
		home := table.Home(key)
		slot := table.At(home)
		if header := slot.Header(); slot.Holds(header, key, len(s)) {
			return header.ID(), false
		}
		slot = table.At(home.Neighbour())
		if header := slot.Header(); slot.Holds(header, key, len(s)) {
			return header.ID(), false
		}
	}
	if action == leaveOut {
		id, _ = t.Lookup(s)
		return id, false
	}
	return t.Insert(s, action == insertOrPanic)
}

func (d *DupIndexer) findInZero(s string, action ifAbsent) (id uint32, added bool) {
	if action == leaveOut {
		return None, false
	}
	return d.create().Insert(s, action == insertOrPanic)
}

// findValue is find for a [DupIndexerOf], whose action is leaveOut or insertOrPanic. It has
// no type parameter, so that it is compiled once.
func findValue(state *valuesState, d interface{ writable() *ids.Values }, value typed.Ref, action ifAbsent) uint32 {
	v := state.Load()
	if v == nil {
		if action == leaveOut {
			return None
		}
		v = d.writable()
	} else if table := v.Hot.Load(); table != nil && v.Identity.Class == hashing.WholeWord {
		word := hashing.WordAt(value)
		slot := table.SlotForWord(word, table.Home(hashing.PackWord(word)))
		if header := slot.Header(); slot.HoldsWord(header, word) {
			return header.ID()
		}
	}
	if action == leaveOut {
		return v.Lookup(value)
	}
	return must(v.Insert(value, nil))
}
