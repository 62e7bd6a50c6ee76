// Package multiindex keeps rows of any type under several indexes at once.
//
// An index is a typed value, declared once with a function that takes the key
// from a row, and used on any [Table], [Snapshot] or [Tx] that has it. Using it on
// one that lacks it panics with the index's name.
//
//	          unique           keys may repeat
//	hashed    Unique           Hashed
//	sorted    OrderedUnique    Ordered, Composite
//	by hand   Sequenced
//
// The constructors that end in By also take a Hasher or an order, and rows with
// no key or several. [List] is a ready-made table of elements unique by id.
//
// # Waiting and atomicity
//
// A table is an immutable version behind one atomic pointer. Whatever takes a
// [View] reads one version and never waits. An iterator reads the version that is
// current when its loop starts, so the loop body may call anything.
//
// Writers run one at a time. Whatever takes a [Writer] waits for the table's other
// writers, their callbacks included, and then makes its whole change atomically, or on an
// error or a panic none of it. So a callback, key function, Hasher or order may read its
// table but must not write to it: that deadlocks.
//
// # Rows that hold pointers
//
// A row is copied as by assignment, and its keys are taken once, when it is
// stored. Editing it through a pointer changes it in every snapshot, and leaves it
// filed under its old keys until it is modified or deleted, which clears them all.
// A key that shares memory with its row, such as a slice, changes with it, and can
// make lookups miss until then: have the key function return a copy.
package multiindex
