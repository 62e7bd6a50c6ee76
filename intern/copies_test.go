package intern_test

import (
	"fmt"
	"testing"

	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

// copier is an indexer D whose frozen form is F.
type copier[D, F any] interface {
	indexer
	Freeze() F
	Merge(F) ([]uint32, error)
	Compact(func(uint32, string) bool) (D, []uint32)
}

type unfreezer[D any] interface {
	dictionary
	Unfreeze(...intern.Option) D
}

func TestCopies(t *testing.T) {
	testkit.EachSetting(t, func(t *testing.T) {
		t.Run("DupIndexer", func(t *testing.T) { testCopies[*intern.DupIndexer, *intern.Frozen](t, intern.New) })
		t.Run("DupIndexerOf", func(t *testing.T) {
			testCopies[*intern.DupIndexerOf[string], *intern.FrozenOf[string]](t, intern.NewOf[string])
		})
	})
}

func testCopies[D copier[D, F], F unfreezer[D]](t *testing.T, empty func(...intern.Option) D) {
	with := func(d D, ss ...string) D {
		_, err := d.InsertBatch(nil, ss)
		testkit.NoError(t, err)
		return d
	}
	t.Run("each goes its own way", func(t *testing.T) {
		d := with(empty(), "", "a")
		f := d.Freeze()
		holds(t, with(f.Unfreeze(), "b", "a"), []string{"", "a", "b"})
		holds(t, with(f.Unfreeze(), "c"), []string{"", "a", "c"})
		holds(t, with(d, "d"), []string{"", "a", "d"})
		d.Reset()
		f.Slice()[0] = "edited"
		holds(t, f, []string{"", "a"})
	})
	t.Run("Unfreeze keeps more than its limit", func(t *testing.T) {
		for _, limit := range []intern.Option{intern.WithMaxCount(1), intern.WithMaxBytes(1)} {
			d := with(empty(), "a", "b").Freeze().Unfreeze(limit)
			_, err := d.TryInsert("c")
			testkit.ErrorIs(t, "a new string", err, intern.ErrFull)
			holds(t, with(d, "b"), []string{"a", "b"})
		}
	})
	t.Run("Merge", func(t *testing.T) {
		words := testkit.Words(150)
		other, want := with(empty(), words...).Freeze(), append([]uint32{1, 2, 0}, upTo(150)[3:]...)
		d := with(empty(), "w2")
		remap, err := d.Merge(other)
		testkit.Equal(t, "result", []any{remap, err}, []any{want, nil})
		holds(t, d, append([]string{"w2", "w0", "w1"}, words[3:]...))
		remap, err = with(empty(intern.WithMaxCount(100)), "w2").Merge(other)
		testkit.Equal(t, "result when full", []any{remap, err}, []any{want[:100], intern.ErrFull})
	})
	t.Run("Compact", func(t *testing.T) {
		d := with(empty(intern.WithMaxCount(4)), "a", "b", "c")
		testkit.ErrorIs(t, "panic", testkit.Panic(func() {
			d.Compact(func(uint32, string) bool { panic(testkit.ErrPlanted) })
		}), testkit.ErrPlanted)
		kept, remap := d.Compact(func(id uint32, s string) bool { d.Insert("late"); return id == 0 || s == "c" })
		testkit.Equal(t, "remap", remap, []uint32{0, intern.None, 1})
		_, err := kept.InsertBatch(nil, []string{"b", "d", "e"})
		testkit.ErrorIs(t, "past the inherited limit", err, intern.ErrFull)
		holds(t, kept, []string{"a", "c", "b", "d"})
		holds(t, d, []string{"a", "b", "c", "late"})
	})
}

func TestJSONAndString(t *testing.T) {
	for _, d := range []dictionary{new(intern.DupIndexer), new(intern.DupIndexerOf[string]), new(intern.Frozen), new(intern.FrozenOf[string])} {
		t.Run(fmt.Sprintf("%T", d), func(t *testing.T) {
			shows := func(doc string, want ...string) {
				t.Helper()
				data, err := d.MarshalJSON()
				testkit.Equal(t, "JSON and String", []any{string(data), err, d.String()}, []any{doc, nil, fmt.Sprint(want)})
				holds(t, d, want)
			}
			for doc, names := range map[string]string{
				`["a","b","a"]`:    `"a" at positions 0 and 2`,
				`["a",1]`:          "item 1",
				`{"a":0}`:          "array",
				`["a",`:            "end of JSON",
				"[\"a\",\"\xff\"]": "UTF-8",
			} {
				testkit.ErrorNames(t, doc, d.UnmarshalJSON([]byte(doc)), names)
			}
			testkit.NoError(t, d.UnmarshalJSON([]byte(`null`)))
			shows(`[]`)
			testkit.NoError(t, d.UnmarshalJSON([]byte(` ["b", "", "\u00e9"]`)))
			testkit.ErrorNames(t, "decoding again", d.UnmarshalJSON([]byte(`["c"]`)), "not empty")
			shows(`["b","","é"]`, "b", "", "é")
		})
	}
}

func TestJSONKeepsToLimitsAndToText(t *testing.T) {
	eachIndexer(t, func(t *testing.T, mk maker) {
		d := mk(intern.WithMaxCount(1))
		testkit.ErrorIs(t, "decode", d.UnmarshalJSON([]byte(`["a","b"]`)), intern.ErrFull)
		testkit.Equal(t, "the next id", d.Insert("\xff"), 0)
		for _, d := range []dictionary{d, freeze(d)} {
			_, err := d.MarshalJSON()
			testkit.ErrorNames(t, "encode", err, "UTF-8")
		}
	})
	testkit.ErrorNames(t, "unhashable", new(intern.DupIndexerOf[any]).UnmarshalJSON([]byte(`[1,[2]]`)), "comparable")
}
