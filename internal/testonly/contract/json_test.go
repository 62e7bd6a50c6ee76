package contract_test

import (
	"encoding/json"
	"fmt"
	"net/netip"
	"testing"

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

func encodes[K comparable](entries map[K]int, want string) func(*testing.T) {
	return func(t *testing.T) {
		eachMaker(t, func(t *testing.T, mk maker[K, int]) {
			m, decoded := mk.zero(), mk.zero()
			for key, value := range entries {
				m.Store(key, value)
			}
			testkit.Equal(t, "String", fmt.Sprint(m), fmt.Sprint(entries))
			data, err := json.Marshal(m)
			testkit.NoError(t, err)
			testkit.Equal(t, "JSON", string(data), want)
			testkit.NoError(t, decoded.UnmarshalJSON(data))
			holds(t, decoded, entries)
		})
	}
}

func TestJSONAndStringForms(t *testing.T) {
	type point struct{ X, Y int }
	t.Run("empty object", encodes(map[string]int{}, `{}`))
	t.Run("empty array", encodes(map[point]int{}, `[]`))
	t.Run("string", encodes(map[string]int{"b": 1, "": 2, "\"\n": 3, "é\ufffd": 4}, `{"":2,"\"\n":3,"b":1,"é`+"\ufffd"+`":4}`))
	t.Run("int", encodes(map[int]int{2: 1, 10: 2, -1: 3}, `{"-1":3,"10":2,"2":1}`))
	t.Run("TextMarshaler", encodes(map[netip.Addr]int{netip.IPv6Loopback(): 1}, `{"::1":1}`))
	t.Run("struct", encodes(map[point]int{{2, 1}: 1, {1, 2}: 2}, `[[{"X":1,"Y":2},2],[{"X":2,"Y":1},1]]`))
	t.Run("float", encodes(map[float64]int{1.5: 1, -2: 2}, `[[-2,2],[1.5,1]]`))
	t.Run("bool", encodes(map[bool]int{true: 1, false: 2}, `[[false,2],[true,1]]`))
}

func TestDecodingAddsToAMap(t *testing.T) {
	eachMap(t, func(t *testing.T, m liveMap[string, int]) {
		m.Store("a", 1)
		for _, doc := range []string{`null`, `{}`, " {\r\n\"b\" : 2 } "} {
			testkit.NoError(t, m.UnmarshalJSON([]byte(doc)))
		}
		holds(t, m, map[string]int{"a": 1, "b": 2})
	})
}

func TestBadJSONLeavesAMapAsItWas(t *testing.T) {
	eachMaker(t, func(t *testing.T, mk maker[string, int]) {
		m := mk.withHasher(testkit.Caseless{}, 0)
		m.Store("a", 1)
		for doc, names := range map[string]string{
			`{"b":2,"c":3,"c":4}`:      `"c"`,
			`{"b":2,"c":3,"\u0063":4}`: `"c"`,
			`{"b":2,"c":3,"C":4}`:      `"C"`,
			`{"b":2,"c":"three"}`:      `"c"`,
			`{"b":2,"c":`:              "end of JSON",
			`[["b",2]]`:                "object",
			"{\"b\":2,\"\xff\":3}":     "UTF-8",
			`{"b":2,"\ud800":3}`:       `\ud800`,
		} {
			testkit.ErrorNames(t, doc, m.UnmarshalJSON([]byte(doc)), names)
			holds(t, m, map[string]int{"a": 1})
		}
	})
}

func TestAnUnhashableKeyInJSONIsAnError(t *testing.T) {
	eachMap(t, func(t *testing.T, m liveMap[any, int]) {
		testkit.ErrorNames(t, "decode", m.UnmarshalJSON([]byte(`[["a",1],[[1],2]]`)), "comparable")
		holds(t, m, nil)
	})
}

// encoding/json passes on a decoder's error bare, so it must say where it is from.
func TestADecodingErrorNamesItsPackage(t *testing.T) {
	for pkg, targets := range map[string][]any{
		"concurrent": {new(concurrent.Map[string, int])},
		"bimap":      {new(bimap.Map[string, int]), new(bimap.Frozen[string, int]), new(bimap.Persistent[string, int])},
		"intern":     {new(intern.DupIndexer), new(intern.Frozen), new(intern.DupIndexerOf[int]), new(intern.FrozenOf[int])},
	} {
		for _, target := range targets {
			testkit.ErrorNames(t, fmt.Sprintf("%T", target), json.Unmarshal([]byte(`3`), target), pkg+": decoding JSON: ")
		}
	}
}

func TestTextThatJSONWouldAlterIsAnError(t *testing.T) {
	for _, pair := range [][2]string{{"\xff", "a"}, {"a", "\xff"}} {
		eachMap(t, func(t *testing.T, m liveMap[string, string]) {
			m.Store(pair[0], pair[1])
			_, err := m.MarshalJSON()
			testkit.ErrorNames(t, "encode", err, "UTF-8")
		})
	}
}

func TestEveryTypeRoundTripsAsAField(t *testing.T) {
	var all struct {
		Map       concurrent.Map[string, []int]
		Bimap     bimap.Map[string, int]
		Frozen    *bimap.Frozen[int, string]
		Indexer   intern.DupIndexer
		Dict      *intern.Frozen
		IndexerOf intern.DupIndexerOf[[2]int]
		DictOf    *intern.FrozenOf[float64]
	}
	const doc = `{"Map":{"a":[1]},"Bimap":{"a":1},"Frozen":{"1":"a"},"Indexer":["b","","a"],"Dict":["z","y"],"IndexerOf":[[2,1],[1,2]],"DictOf":[0,-0]}`
	testkit.NoError(t, json.Unmarshal([]byte(doc), &all))
	data, err := json.Marshal(&all)
	testkit.NoError(t, err)
	testkit.Equal(t, "JSON", string(data), doc)
}
