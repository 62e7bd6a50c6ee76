package jsonx

import (
	"encoding"
	"fmt"
	"net/netip"
	"reflect"
	"slices"
	"strconv"
	"testing"
)

// counter's marshaler has a pointer receiver, and changes it.
type counter struct{ n int }

func (c *counter) MarshalJSON() ([]byte, error) { c.n++; return []byte(strconv.Itoa(c.n)), nil }

// inline's unmarshaler keeps a pointer into its receiver.
type inline struct {
	room [8]byte
	text []byte
}

func (s *inline) UnmarshalText(text []byte) error { s.text = append(s.room[:0], text...); return nil }

func (s inline) String() string { return string(s.text) }

func outcome(data []byte, err error) string {
	if err != nil {
		return "error: " + err.Error()
	}
	return string(data)
}

func encodesAs[K, V any](t *testing.T, keys []K, values []V, want string) {
	t.Helper()
	columns := outcome(MarshalColumns(reflect.ValueOf(keys), reflect.ValueOf(values)))
	pairs := outcome(MarshalMap(func(yield func(K, V) bool) {
		for i := 0; i < len(keys) && yield(keys[i], values[i]); i++ {
		}
	}))
	if columns != want || pairs != want {
		t.Errorf("got %s from columns and %s from pairs, want %s", columns, pairs, want)
	}
}

func TestColumnsEncodeLikePairs(t *testing.T) {
	encodesAs(t, []string(nil), []int(nil), `{}`)
	encodesAs(t, []byte{9, 10}, []error{nil, nil}, `{"10":null,"9":null}`)
	encodesAs(t, []any{nil, "a"}, []any{1, nil}, `[["a",null],[null,1]]`)
	encodesAs(t, []encoding.TextMarshaler{verbatim{"a"}, nil}, []int{1, 2}, `{"":2,"a":1}`)
	encodesAs(t, []encoding.TextMarshaler{nil, (*netip.Addr)(nil)}, []int{1, 2}, `error: keys <nil> and <nil> both encode as ""`)
	encodesAs(t, []counter{{1}}, []counter{{5}}, `[[2,6]]`)
	encodesAs(t, []counter{{1}, {1}}, []int{1, 2}, `error: keys {1} and {1} both encode as 2`)
	encodesAs(t, []any{"a", "b"}, []string{"\xff", ""}, `error: value of key "a": invalid UTF-8 in "\xff"`)
}

func itemsEncodeAs[T any](t *testing.T, items []T, want string) {
	t.Helper()
	column := outcome(MarshalItems(reflect.ValueOf(items)))
	if list := outcome(MarshalList(slices.Values(items))); column != want || list != want {
		t.Errorf("got %s from a slice and %s from a sequence, want %s", column, list, want)
	}
}

func TestItemsEncodeLikeLists(t *testing.T) {
	itemsEncodeAs(t, []int(nil), `[]`)
	itemsEncodeAs(t, []byte{3, 1}, `[3,1]`)
	itemsEncodeAs(t, []any{1, nil}, `[1,null]`)
	itemsEncodeAs(t, []counter{{1}, {1}}, `[2,2]`)
	itemsEncodeAs(t, []string{"", "\xff", ""}, `error: item 1: invalid UTF-8 in "\xff"`)
}

func columnsOf[K, V any](doc string) string {
	keys, values, err := UnmarshalColumns([]byte(doc), reflect.TypeFor[K](), reflect.TypeFor[V]())
	return fmt.Sprint(keys.Interface().([]K), values.Interface().([]V), err)
}

func itemsOf[T any](doc string) string {
	items, err := UnmarshalItems([]byte(doc), reflect.TypeFor[T]())
	return fmt.Sprint(items.Interface().([]T), err)
}

func TestDecodingIntoSlices(t *testing.T) {
	for _, c := range [][2]string{
		{columnsOf[string, int](`null`), "[] [] <nil>"},
		{columnsOf[string, []int](`{"b":[1],"a":[2],"b":null}`), "[b a b] [[1] [2] []] <nil>"},
		{columnsOf[any, any](`[[1,2],[null,null]]`), "[1 <nil>] [2 <nil>] <nil>"},
		{columnsOf[any, int](`[[1,2],[[3],4]]`), "[1] [2] key of item 1: [3] is not comparable"},
		{columnsOf[int, inline](`{"1":"a","2":"b"}`), "[1 2] [a b] <nil>"},
		{decode[int, any](`{"1":null}`), "[1:<nil>]"},
		{itemsOf[int](`null`), "[] <nil>"},
		{itemsOf[map[int]int](`[{"1":1},{"2":2}]`), "[map[1:1] map[2:2]] <nil>"},
		{itemsOf[inline](`["a","b"]`), "[a b] <nil>"},
		{itemsOf[int](`{}`), `[] want a JSON array, found "{}"`},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}

func TestOnlyWhatWouldPanicIsNotComparable(t *testing.T) {
	items := []any{nil, 1, []int{1}, struct{ V any }{[]int{1}}}
	for i, want := range []string{"<nil>", "<nil>", "[1] is not comparable", "{[1]} is not comparable"} {
		reflected, typed := CheckComparable(reflect.ValueOf(items).Index(i)), CheckHashable(items[i])
		if fmt.Sprint(reflected) != want || fmt.Sprint(typed) != want {
			t.Errorf("got %v and %v, want %s", reflected, typed, want)
		}
	}
}
