package hashing_test

import (
	"hash/maphash"
	"math"
	"testing"

	"github.com/tandem/tandem/internal/base/hashing"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

// These matter most under the purego tag, which changes hash/maphash too.
func TestEqualKeysHashAlikeAndOthersDoNot(t *testing.T) {
	type fields struct {
		Err  error
		text string
		n    [2]int8
	}
	var x, y int
	keys := func(zero float64) []any {
		return []any{
			nil, fields{}, fields{text: "a"}, fields{n: [2]int8{0, 1}}, fields{n: [2]int8{1, 0}},
			[2]any{nil, "a"}, [2]string{"a", ""}, [2]string{"", "a"},
			true, false, uint16(7), 1.5, [2]float64{zero, 2}, complex(zero, 3), &x, &y,
		}
	}
	seed := maphash.MakeSeed()
	for _, hash := range []func(any) uint64{testkit.NewHash[any](), func(key any) uint64 { return hashing.Sum(seed, key) }} {
		seen := map[uint64]any{}
		same := keys(math.Copysign(0, -1))
		for i, key := range keys(0) {
			h := hash(key)
			if h != hash(same[i]) {
				t.Errorf("%#v and %#v are equal, but hash differently", key, same[i])
			}
			if other, ok := seen[h]; ok {
				t.Errorf("%#v and %#v hash alike", key, other)
			}
			seen[h] = key
		}
	}
}
