package hashing_test

import (
	"fmt"
	"hash/maphash"
	"reflect"
	"strings"
	"testing"
	"unsafe" // Scribbles on padding and blank fields.

	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/base/typed"
)

// agreesOnEveryByte changes each byte of a key that holds no pointer. The key must
// stay the same, and keep its hash, exactly when == says so.
func agreesOnEveryByte[K comparable](t *testing.T, class hashing.Class) {
	t.Helper()
	id, seed := hashing.New((*typed.Of[K])(nil), nil), maphash.MakeSeed()
	if id.Class != class {
		t.Errorf("%v has class %d, want %d", reflect.TypeFor[K](), id.Class, class)
	}
	x, y := new(K), new(K)
	bytes := unsafe.Slice((*byte)(typed.To(y)), unsafe.Sizeof(*y))
	tried := []byte{1, 0x80}
	if reflect.TypeFor[K]().Kind() == reflect.Bool {
		tried = tried[:1] // no bool holds 0x80, and on arm64 == reads only the lowest bit
	}
	for i := range bytes {
		for _, b := range tried {
			bytes[i] = b
			equal, alike := id.Equal(typed.To(x), typed.To(y)), id.Hash(typed.To(x)) == id.Hash(typed.To(y))
			if want := *x == *y; equal != want || alike != want || (hashing.Sum(seed, *x) == hashing.Sum(seed, *y)) != want {
				t.Errorf("%v with %#x in byte %d: == is %v, Equal %v, and the hashes alike %v", reflect.TypeFor[K](), b, i, want, equal, alike)
			}
		}
		bytes[i] = 0
	}
}

func TestEachClassAgreesWithGoOnEveryByte(t *testing.T) {
	agreesOnEveryByte[bool](t, hashing.PartWord)
	agreesOnEveryByte[uint16](t, hashing.PartWord)
	agreesOnEveryByte[struct{ _, A byte }](t, hashing.PartWord)
	agreesOnEveryByte[[3]byte](t, hashing.Composite)
	agreesOnEveryByte[int32](t, hashing.OneWord)
	agreesOnEveryByte[[6]byte](t, hashing.OneWord)
	agreesOnEveryByte[struct{ A, _ int32 }](t, hashing.OneWord)
	agreesOnEveryByte[struct {
		A int8
		B int32
	}](t, hashing.OneWord)
	agreesOnEveryByte[[2]int32](t, hashing.WholeWord)
	agreesOnEveryByte[struct{ A, _, _ int64 }](t, hashing.WholeWord)
	agreesOnEveryByte[[9]byte](t, hashing.TwoWords)
	agreesOnEveryByte[struct {
		A       int16
		B, _, C int32
	}](t, hashing.TwoWords)
	agreesOnEveryByte[[17]byte](t, hashing.FourWords)
	agreesOnEveryByte[[4]struct {
		A int32
		B int8
	}](t, hashing.FourWords)
	agreesOnEveryByte[[33]byte](t, hashing.Run)
	agreesOnEveryByte[struct {
		_ int64
		A [300]byte
	}](t, hashing.Run)
	agreesOnEveryByte[[9]struct {
		A int32
		B int8
	}](t, hashing.Composite)
	agreesOnEveryByte[struct{}](t, hashing.Composite)
	agreesOnEveryByte[float32](t, hashing.Composite) // a top bit alone makes -0
	agreesOnEveryByte[struct {
		A int8
		B complex128
		_ float64
		C [2]complex64
	}](t, hashing.Composite)
}

func TestEveryByteOfAStringCounts(t *testing.T) {
	id := hashing.New((*typed.Of[string])(nil), nil)
	seen := map[uint64]string{}
	for n := range 300 {
		for at := -1; at < n; at++ {
			b := make([]byte, n)
			if at >= 0 {
				b[at] = 1
			}
			s := string(b)
			h := id.Hash(typed.To(&s))
			if other, ok := seen[h]; ok {
				t.Fatalf("%q and %q hash alike", s, other)
			}
			seen[h] = s
		}
	}
}

func TestAnInterfaceWithMethodsIsComparedByWhatItHolds(t *testing.T) {
	id := hashing.New((*typed.Of[fmt.Stringer])(nil), nil)
	keys := func() []fmt.Stringer {
		return []fmt.Stringer{nil, reflect.Int, reflect.Bool, reflect.RecvDir, (*strings.Builder)(nil)}
	}
	for i, x := range keys() {
		for j, y := range keys() {
			if equal, alike := id.Equal(typed.To(&x), typed.To(&y)), id.Hash(typed.To(&x)) == id.Hash(typed.To(&y)); equal != (i == j) || equal && !alike {
				t.Errorf("keys %d and %d: Equal is %v, and the hashes alike %v", i, j, equal, alike)
			}
		}
	}
}
