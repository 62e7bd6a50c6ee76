// Package codec saves and loads every container, as JSON, YAML and gob. It has no
// type parameter: a container hands over its contents as slices, by reflection.
package codec

import "reflect"

// Kind says what a container's contents are, and which parts of them it finds
// entries by. Such a part must come back the same, or saving fails.
type Kind uint8

// The kinds.
const (
	Map    Kind = iota // distinct keys; the values are a payload, as in a Go map
	Bimap              // distinct keys, and distinct values
	Groups             // distinct pairs, whose keys and values may repeat
	Items              // a list of distinct items, in Values
	Rows               // a list of rows, in Values, whose keys only the container knows
)

// Form describes a container, whatever it holds.
type Form struct {
	// Package begins each error's text.
	Package string
	Kind    Kind
	// Key is nil for a list.
	Key, Value reflect.Type
	// InOrder says that the order of pairs must come back. That of a list always must.
	InOrder bool
	// OwnKeys and OwnValues say that a side is never compared with ==.
	OwnKeys, OwnValues bool
}

// Contents is what a container holds.
type Contents struct {
	// Keys and Values are slices of one length. Keys is the zero Value for a list.
	Keys, Values reflect.Value
	// Inserted and Sequences are set for Rows whose order in Values does not say it
	// all. Each list is every position in Values, once, in some other order: that of
	// insertion, and that of each sequenced index by its name.
	Inserted  []int
	Sequences map[string][]int
}

// Container is the part of a container that has no type parameter.
type Container interface {
	Form() Form
	// Save returns the contents, which the caller does not change.
	Save() (Contents, error)
	// Load adds all of c, or none.
	Load(c Contents) error
}

// Checker is a Container that knows better than its Form what must come back.
type Checker interface {
	// Check refuses to save if loaded, which is saved as it would come back, entry
	// for entry, would not load or would be found by other keys.
	Check(saved, loaded Contents) error
}
