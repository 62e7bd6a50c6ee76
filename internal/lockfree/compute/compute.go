// Package compute has the rules that the Compute methods of the map and the bimap share.
// The key lock that they run under is in package table.
package compute

import (
	"context"
	"fmt"
)

// Verdict is what a callback wants done. The numbers are those of concurrent.Op.
type Verdict int

// The verdicts.
const (
	Keep Verdict = iota
	Store
	Delete
	ForceStore
)

// VerdictOf converts a callback's Op. For one that it does not know, it panics in the name of
// the caller's package.
func VerdictOf(pkg string, op int) Verdict {
	if uint(op) > uint(ForceStore) {
		unknown(pkg, op)
	}
	return Verdict(op)
}

func unknown(pkg string, op int) {
	panic(fmt.Sprintf("%s: Compute callback returned unknown Op %d", pkg, op))
}

// IfAbsent makes a Compute into a ComputeIfAbsent. The zero value is ready for one call.
type IfAbsent struct {
	built, found bool
	err          error
}

// Step is the Compute's callback. found says whether the key has a value, and build makes one.
// Step runs again if a plain write changes the key meanwhile, but it calls build only once.
func (a *IfAbsent) Step(ctx context.Context, found bool, build func() error) Verdict {
	a.found = found
	if !found && !a.built {
		a.built = true
		if a.err = ctx.Err(); a.err == nil {
			a.err = build()
		}
	}
	if found || a.err != nil {
		return Keep
	}
	return Store
}

// End gives the call's result, once the Compute has returned. lockErr is why that did not
// get the key lock, or nil. In that case the key may have come during the wait, so End calls
// look, which reads the key into the caller's result and reports whether it is there.
func (a *IfAbsent) End(lockErr error, look func() bool) (loaded bool, err error) {
	switch {
	case a.err != nil:
		return false, a.err
	case lockErr == nil:
		return a.found, nil
	case look():
		return true, nil
	}
	return false, lockErr
}
