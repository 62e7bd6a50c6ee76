package store_test

import (
	"math"
	"net/netip"
	"testing"

	"github.com/tandem/tandem/store"
	st "github.com/tandem/tandem/store/internal/storetest"
)

// stores checks an encoding, which is part of the stored format.
func stores[T comparable](t *testing.T, c store.Codec[T], v T, want string) {
	t.Helper()
	data, err := c.Encode(v)
	st.Check(t, err)
	st.Equal(t, data, want)
	back, err := c.Decode(data)
	st.Check(t, err)
	st.Equal(t, back, v)
}

func refuses[T any](t *testing.T, c store.Codec[T], inputs ...string) {
	t.Helper()
	for _, data := range inputs {
		if v, err := c.Decode(data); err == nil {
			t.Errorf("%q decodes to %T %v", data, v, v)
		}
	}
}

func TestCodecs(t *testing.T) {
	type name string
	stores(t, store.StringCodec[name](), "\x00\xff", "\x00\xff")
	stores(t, store.IntCodec[int](), 0, "0")
	stores(t, store.IntCodec[int8](), -128, "-128")
	stores(t, store.IntCodec[int64](), math.MinInt64, "-9223372036854775808")
	stores(t, store.IntCodec[uint64](), math.MaxUint64, "18446744073709551615")
	stores(t, store.TextCodec[netip.Addr](), netip.MustParseAddr("192.0.2.1"), "192.0.2.1")
	stores(t, store.BinaryCodec[netip.Addr](), netip.MustParseAddr("192.0.2.1"), "\xc0\x00\x02\x01")

	refuses(t, store.IntCodec[int8](), "", "128", "-129", "+1", "01", "-0", " 1", "1.0", "0x1")
	refuses(t, store.IntCodec[uint64](), "-1", "18446744073709551616")
	refuses(t, store.IntCodec[int64](), "9223372036854775808")
	refuses(t, store.TextCodec[netip.Addr](), "junk")
	refuses(t, store.BinaryCodec[netip.Addr](), "x")
}

func TestBytesCodecCopies(t *testing.T) {
	c, buf := store.BytesCodec[[]byte](), []byte("abc")
	data, err := c.Encode(buf)
	st.Check(t, err)
	back, err := c.Decode(data)
	st.Check(t, err)
	st.Same(t, back, buf)
	clear(buf)
	clear(back)
	st.Equal(t, data, "abc")
}
