// Package conflict says what a bimap's write does about the pairs in its way, and how it
// reports them. Both engines use it: the lock-free one under Map, and the persistent one
// under the other bimaps.
package conflict

import (
	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/base/typed"
)

// Pair is the addresses of a key and its value, or two nils for no pair.
type Pair struct{ Key, Value typed.Ref }

// Policy says which pairs a write may evict.
type Policy uint8

// The policies. Where keys or values may repeat, a pair that is there already is left
// alone, unless the policy is Strict.
const (
	Insert   Policy = iota // evicts nothing
	Put                    // evicts the key's pair
	Force                  // evicts both
	IfAbsent               // evicts the value's pair
	Strict                 // is Insert, but always refuses a pair that is there
)

// Allows reports whether a write may go ahead. samePair says that one pair holds both the
// key and the value, or that no pair holds either.
func (p Policy) Allows(keyTaken, valueTaken, samePair bool) bool {
	switch p {
	case Force:
		return true
	case Put:
		return !valueTaken || samePair
	case IfAbsent:
		return !keyTaken
	}
	return !keyTaken && !valueTaken
}

// Refuse is the outcome of a write that p has not allowed. A Put may evict the key's pair,
// so that is not named as a cause.
func (p Policy) Refuse(byKey, byValue Pair) Outcome {
	if p == Put {
		byKey = Pair{}
	}
	return Outcome{byKey, byValue, Refused}
}

// Outcome is how a write went.
type Outcome struct {
	// ByKey and ByValue were evicted, or else are why the write was refused.
	ByKey, ByValue Pair
	Verdict        Verdict
}

// Verdict is what a write did.
type Verdict uint8

// The verdicts. Those from Refused on are failures.
const (
	Stored  Verdict = iota
	There           // the pair was there already, and was left alone
	Refused         // other pairs were in the way
	NaN             // the key or the value is not equal to itself
)

// Err returns the error for a NaN, or nil.
func (o Outcome) Err() error {
	if o.Verdict == NaN {
		return hashing.ErrNaN
	}
	return nil
}

// Must panics for a NaN, and else returns o.
func (o Outcome) Must() Outcome {
	if o.Verdict == NaN {
		panic(hashing.ErrNaN)
	}
	return o
}

// Refusal is a pair that was not stored, with the reason. It serves a call that does not
// otherwise know the pair, such as a batch.
type Refusal struct {
	Pair Pair
	Outcome
}

// Error lets a Refusal end a transaction. Users get a typed error instead.
func (*Refusal) Error() string { return "bimap: a pair was refused" }
