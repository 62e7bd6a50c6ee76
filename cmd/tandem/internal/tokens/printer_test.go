package tokens

import (
	"math"
	"strconv"
	"testing"
)

func TestDigitsMatchStrconv(t *testing.T) {
	ids := []uint64{math.MaxUint32, math.MaxUint32 + 1, math.MaxUint64}
	for id := uint64(0); id < 11e6; id += 1 + id/20000 {
		ids = append(ids, id)
	}
	for p := uint64(10); p <= 1e18; p *= 10 {
		ids = append(ids, p-1, p, p+1)
	}
	var p Printer
	for _, id := range ids {
		p.Reset()
		p.Add(id)
		if got := string(p.Append(nil, []uint32{0}, nil, false)); got != strconv.FormatUint(id, 10) {
			t.Fatalf("%d printed as %q", id, got)
		}
	}
}

func TestLayout(t *testing.T) {
	var p Printer
	for id := range uint64(21) {
		p.Add(id)
	}
	for _, c := range []struct {
		ids     []uint32
		ends    []int32
		midLine bool
		want    string
	}{
		{nil, nil, true, ""},
		{[]uint32{1, 20, 3}, []int32{0, 2, 2, 3}, false, "\n1 20\n\n3\n"},
		{[]uint32{1, 2}, []int32{1}, true, " 1\n2"},
		{[]uint32{1}, []int32{0, 1}, true, "\n1\n"},
	} {
		if got := string(p.Append(nil, c.ids, c.ends, c.midLine)); got != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
