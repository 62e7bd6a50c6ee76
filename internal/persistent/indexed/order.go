package indexed

import (
	"cmp"
	"encoding/binary"
	"math"
	"reflect"
	"strings"

	"github.com/tandem/tandem/internal/base/typed"
)

// Order sorts keys. Where a key begins with a number or a string in its natural order,
// the tree keeps a word made from that beside each row. Most steps of a search then
// compare words, and neither visit a row nor call a function.
type Order struct {
	lead    reflect.Kind // of what a key begins with; Invalid if unknown
	compare func(a, b Ref) int
}

// OrderOf is the order of a function, which may be nil.
func OrderOf[K any](compare func(a, b K) int) Order {
	if compare == nil {
		return Order{}
	}
	return Order{compare: func(a, b Ref) int { return compare(*(*K)(a), *(*K)(b)) }}
}

// Natural is the order of cmp.Compare, if t has one.
func Natural(t reflect.Type) (o Order, ok bool) {
	zero := reflect.Zero(t)
	if t.Kind() == reflect.String {
		o.compare = func(a, b Ref) int { return strings.Compare(*(*string)(a), *(*string)(b)) }
	} else if !zero.CanInt() && !zero.CanUint() && !zero.CanFloat() {
		return o, false
	}
	o.lead = t.Kind()
	return o, true
}

// IsSet is false for the zero Order, and for that of a nil function.
func (o Order) IsSet() bool { return o.compare != nil || o.lead != reflect.Invalid }

// LedBy is o for struct keys that == compares, and that o sorts by the natural order of
// their first field before all else.
func (o Order) LedBy(first reflect.Type) Order { return Order{first.Kind(), o.compare} }

// Compare follows the convention of cmp.Compare.
func (o *Order) Compare(a, b Ref) int {
	if o.compare == nil {
		return cmp.Compare(o.word(a), o.word(b))
	}
	return o.compare(typed.Hide(a), typed.Hide(b))
}

// tie is Compare for keys that have one word.
func (o *Order) tie(a, b Ref) int {
	if o.compare == nil {
		return 0
	}
	return o.compare(typed.Hide(a), typed.Hide(b))
}

const signBit = 1 << 63

// word never falls as keys rise. For a number it is the whole key.
func (o *Order) word(key Ref) uint64 {
	switch o.lead {
	case reflect.String:
		var first [8]byte
		copy(first[:], *(*string)(key))
		return binary.BigEndian.Uint64(first[:])
	case reflect.Int:
		return uint64(*(*int)(key)) ^ signBit
	case reflect.Int8:
		return uint64(*(*int8)(key)) ^ signBit
	case reflect.Int16:
		return uint64(*(*int16)(key)) ^ signBit
	case reflect.Int32:
		return uint64(*(*int32)(key)) ^ signBit
	case reflect.Int64:
		return uint64(*(*int64)(key)) ^ signBit
	case reflect.Uint, reflect.Uintptr:
		return uint64(*(*uint)(key))
	case reflect.Uint8:
		return uint64(*(*uint8)(key))
	case reflect.Uint16:
		return uint64(*(*uint16)(key))
	case reflect.Uint32:
		return uint64(*(*uint32)(key))
	case reflect.Uint64:
		return *(*uint64)(key)
	case reflect.Float32:
		return floatWord(float64(*(*float32)(key)))
	case reflect.Float64:
		return floatWord(*(*float64)(key))
	}
	return 0
}

func floatWord(f float64) uint64 {
	if f < 0 {
		return ^math.Float64bits(f)
	}
	return math.Float64bits(f) | signBit // which also makes -0 the same as 0
}
