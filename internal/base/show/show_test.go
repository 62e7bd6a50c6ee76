package show

import (
	"fmt"
	"net/netip"
	"net/url"
	"reflect"
	"testing"
	"time"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func likeFmt[K comparable, V any](t *testing.T, m map[K]V) {
	t.Helper()
	var keys []K
	var values []V
	for key, value := range m {
		keys, values = append(keys, key), append(values, value)
	}
	if got, want := Columns(reflect.ValueOf(keys), reflect.ValueOf(values)), fmt.Sprint(m); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestMapPrintsLikeFmt(t *testing.T) {
	type point struct {
		x int
		y string
	}
	likeFmt(t, map[string]int{})
	likeFmt(t, map[int]string{10: "a", 9: "", -1: "c"})
	likeFmt(t, map[uint8][]byte{10: {1}, 9: nil})
	likeFmt(t, map[float64]error{2.5: nil, -1: fmt.Errorf("e")})
	likeFmt(t, map[complex128]bool{1i: true, 1: false, 2i: true})
	likeFmt(t, map[bool]int{true: 1, false: 0})
	likeFmt(t, map[time.Duration]int{time.Hour: 1, 2 * time.Second: 2})
	likeFmt(t, map[point]*point{{1, "b"}: {}, {1, "a"}: nil, {0, "z"}: {}})
	likeFmt(t, map[*point]int{{}: 1, {}: 2, nil: 3})
	likeFmt(t, map[[2]int]int{{1, 10}: 1, {1, 9}: 2})
	likeFmt(t, map[any]int{nil: 0, 10: 1, 9: 2, "a": 3, 1.5: 4})
}

func TestValue(t *testing.T) {
	secret, counts, loop := &url.URL{User: url.UserPassword("a", "secret")}, map[int]int{1: 1}, []any{nil}
	loop[0] = loop
	for _, c := range [][2]string{
		{Value("a\n"), `"a\n"`},
		{Value(""), `""`},
		{Value(nil), "<nil>"},
		{Value(7), "7"},
		{Value([]byte{1, 2}), "[1 2]"},
		{Value(netip.IPv6Loopback()), "::1"},
		{Value(secret), fmt.Sprintf("%p", secret)},
		{Value(struct{ u *url.URL }{secret}), fmt.Sprintf("{%p}", secret)},
		{Value([]any{1, counts, nil, (*int)(nil)}), fmt.Sprintf("[1 %p <nil> <nil>]", counts)},
		{Value(loop), "[[[[[[[[...]]]]]]]]"},
		{Reflected(reflect.ValueOf([]any{""}).Index(0)), `""`},
		{Reflected(reflect.ValueOf([]any{nil}).Index(0)), "<nil>"},
		{Reflected(reflect.ValueOf(nil)), "<nil>"},
		{Reflected(reflect.ValueOf(time.Second)), "1s"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}

func TestColumnsSortEqualKeysByValueAndChangeNothing(t *testing.T) {
	keys, values := []any{"a", nil, "a"}, []byte{10, 1, 9}
	got := fmt.Sprintf("%s%v %d", Columns(reflect.ValueOf(keys), reflect.ValueOf(values)), keys, values)
	if want := "map[<nil>:1 a:9 a:10][a <nil> a] [10 1 9]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
