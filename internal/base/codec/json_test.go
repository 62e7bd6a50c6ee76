package codec

import (
	"encoding/json"
	"fmt"
	"iter"
	"maps"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/tandem/tandem/internal/base/typed"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// The tests go by way of these, which stand for the simplest containers.

func marshalMap[K, V any](pairs iter.Seq2[K, V]) ([]byte, error) {
	var keys []K
	var values []V
	for key, value := range pairs {
		keys, values = append(keys, key), append(values, value)
	}
	c := Container{Key: Side{Type: reflect.TypeFor[K]()}, Value: Side{Type: reflect.TypeFor[V]()}}
	return c.encodeJSON(Contents{Keys: reflect.ValueOf(keys), Values: reflect.ValueOf(values)})
}

func marshalList[T any](items iter.Seq[T]) ([]byte, error) {
	c := Container{Kind: Items, Value: Side{Type: reflect.TypeFor[T]()}}
	return c.encodeJSON(Contents{Values: reflect.ValueOf(slices.Collect(items))})
}

func unmarshalMap[K, V any](data []byte, add func(K, V)) error {
	c := Container{Package: "test", Key: Side{Type: reflect.TypeFor[K]()}, Value: Side{Type: reflect.TypeFor[V]()}}
	if !c.Key.Type.Comparable() {
		c.Key.Same = func(_, _ typed.Ref) bool { return false }
	}
	c.Load = func(found Contents) error {
		for i, key := range found.Keys.Interface().([]K) {
			add(key, found.Values.Interface().([]V)[i])
		}
		return nil
	}
	return c.FromJSON(data)
}

type lowered struct{ text string }

func (l lowered) MarshalText() ([]byte, error) { return []byte(strings.ToLower(l.text)), nil }

type verbatim struct{ text string }

func (v verbatim) MarshalText() ([]byte, error) { return []byte(v.text), nil }

type wrapped struct{ text string }

func (w wrapped) MarshalJSON() ([]byte, error) { return json.Marshal(w.text) }

func roundTrip[K, V comparable](t *testing.T, m map[K]V, want string) {
	t.Helper()
	if want == "" {
		var std strings.Builder
		e := json.NewEncoder(&std)
		e.SetEscapeHTML(false)
		if e.Encode(m) != nil {
			t.Fatal("encoding/json refuses the map")
		}
		want = strings.TrimSpace(std.String())
	}
	data, err := marshalMap(maps.All(m))
	if err != nil || string(data) != want {
		t.Fatalf("got %s, %v; want %s", data, err, want)
	}
	back := map[K]V{}
	err = unmarshalMap(data, func(k K, v V) { back[k] = v })
	if err != nil || !maps.Equal(m, back) {
		t.Fatalf("%s came back as %v, %v", data, back, err)
	}
}

func TestMapsRoundTrip(t *testing.T) {
	roundTrip(t, map[string]int{}, "")
	roundTrip(t, map[string]string{"": "a", "<": `\ufffd`, "\uFFFD": "😀", "a b": `\ud800`, "a": "\n"}, "")
	roundTrip(t, map[int8]bool{-128: true, 10: false, 9: true}, "")
	roundTrip(t, map[uint64]int{1<<64 - 1: 1}, "")
	roundTrip(t, map[netip.Addr]int{netip.MustParseAddr("::1"): 1}, "")
	roundTrip(t, map[float64]int{}, "[]")
	roundTrip(t, map[[2]int]string{{2, 1}: "b", {1, 2}: "a"}, `[[[1,2],"a"],[[2,1],"b"]]`)
	roundTrip(t, map[any]int{nil: 1, "a": 2}, `[["a",2],[null,1]]`)
}

func TestKeysThatEncodeAlikeAreRefused(t *testing.T) {
	_, object := marshalMap(maps.All(map[lowered]int{{"a"}: 1, {"A"}: 2}))
	_, array := marshalMap(maps.All(map[any]int{1: 1, 1.0: 2}))
	for _, err := range []error{object, array} {
		if err == nil || !strings.Contains(err.Error(), "both encode") {
			t.Errorf("got %v", err)
		}
	}
}

func TestInvalidTextIsNotEncoded(t *testing.T) {
	type quoted struct {
		S string `json:",string"`
	}
	holders := func(s string) []any {
		return []any{s, &s, []string{s}, map[string]int{s: 1}, struct{ S string }{s}, quoted{s},
			verbatim{s}, wrapped{s}, json.RawMessage(`"` + s + `"`)}
	}
	for text, valid := range map[string]bool{"\xff": false, "\uFFFD": true, `\\ufffd`: true} {
		for _, v := range holders(text) {
			if _, err := marshalList(slices.Values([]any{v})); (err == nil) != valid {
				t.Errorf("%#v: %v", v, err)
			}
		}
		if _, err := marshalMap(maps.All(map[verbatim]int{{text}: 1})); (err == nil) != valid {
			t.Errorf("key %q: %v", text, err)
		}
	}
	type unencoded struct {
		Shown   string
		Skipped string `json:"-"`
		hidden  string
	}
	if _, err := marshalList(slices.Values([]unencoded{{"\uFFFD", "\xff", "\xff"}})); err != nil {
		t.Error(err)
	}
}

func decode[K, V any](doc string) string {
	var got []string
	if err := unmarshalMap([]byte(doc), func(k K, v V) {
		got = append(got, fmt.Sprintf("%v:%v", k, v))
	}); err != nil {
		return "error: " + strings.TrimPrefix(err.Error(), "test: decoding JSON: ")
	}
	return fmt.Sprint(got)
}

func TestDecoding(t *testing.T) {
	for _, c := range [][2]string{
		{decode[string, int](` null `), "[]"},
		{decode[string, int](`{"b":1,"a":2,"b":3}`), "[b:1 a:2 b:3]"},
		{decode[string, int](`{"\ud83d\ude00":1,"\\ud800":2}`), `[😀:1 \ud800:2]`},
		{decode[string, int](`{"\ud83d":1}`), "error: lone surrogate"},
		{decode[string, int](`{"\ude00\ud83d":1}`), "error: lone surrogate"},
		{decode[string, int]("{\"\xff\":1}"), "error: invalid UTF-8 at byte 2"},
		{decode[string, int](`{"a":1} x`), "error: invalid character"},
		{decode[string, int](``), "error: unexpected end"},
		{decode[string, int](`[]`), "error: want a JSON object"},
		{decode[string, int](`{"a":"b"}`), `error: value of key "a"`},
		{decode[int8, int](`{"128":1}`), `error: key "128"`},
		{decode[lowered, int](`{"a":1}`), `error: key "a": cannot decode`},
		{decode[bool, int](`{}`), "error: want a JSON array"},
		{decode[bool, int](`[[true,1,2]]`), "error: item 0 is not"},
		{decode[any, int](`[[[1],1]]`), "error: key of item 0"},
		{decode[[]int, int](`[[[1],1]]`), "[[1]:1]"},
	} {
		if !strings.HasPrefix(c[0], c[1]) {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}

func TestBytesAreAListToo(t *testing.T) {
	if data, err := marshalList(slices.Values([]byte{3, 1, 2})); err != nil || string(data) != "[3,1,2]" {
		t.Fatalf("got %s, %v", data, err)
	}
}

// The decoder splits a document by itself, so it must agree with encoding/json on any.
func FuzzDecodingAgreesWithAGoMap(f *testing.F) {
	for _, seed := range []string{`{}`, ` { "a\"," : [1,{"b":":"}] , "\\":null } `, `{"a":1,"a":2}`, `[1]`, `null`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		got, want := map[string]any{}, map[string]any{}
		err, theirs := unmarshalMap(data, func(k string, v any) { got[k] = v }), json.Unmarshal(data, &want)
		switch {
		case theirs == nil && checkDocument(data) != nil:
		case (err == nil) != (theirs == nil):
			t.Fatalf("got %v, want %v", err, theirs)
		case err == nil && len(got)+len(want) > 0 && !reflect.DeepEqual(got, want):
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
