package intern_test

import (
	"bytes"
	"hash/maphash"
	"math"
	"runtime"
	"testing"
	"weak"

	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

type bytesHasher struct{}

func (bytesHasher) Hash(h *maphash.Hash, b []byte) { h.Write(b) }
func (bytesHasher) Equal(x, y []byte) bool         { return bytes.Equal(x, y) }

func floatsKeepTheirBits[F ~float32 | ~float64](t *testing.T) {
	values := []F{0, F(math.Copysign(0, -1)), F(math.NaN()), 1}
	for _, d := range []*intern.DupIndexerOf[F]{{}, intern.NewOf[F](), new(intern.FrozenOf[F]).Unfreeze()} {
		for range 2 {
			ids, err := d.InsertBatch(nil, values)
			testkit.NoError(t, err)
			testkit.Equal(t, "ids", ids, upTo(4))
			testkit.Equal(t, "values", d.String(), "[0 -0 NaN 1]")
			id, _ := d.Freeze().Lookup(values[2])
			testkit.Equal(t, "the frozen id of NaN", id, 2)
			d = d.Freeze().Unfreeze()
		}
	}
}

func TestFloatsAreComparedByTheirBits(t *testing.T) {
	type celsius float64
	t.Run("float32", floatsKeepTheirBits[float32])
	t.Run("float64", floatsKeepTheirBits[float64])
	t.Run("named", floatsKeepTheirBits[celsius])
}

func refusesNaN[T comparable](nan T) func(*testing.T) {
	return func(t *testing.T) {
		for _, d := range []*intern.DupIndexerOf[T]{{}, intern.NewOf[T]()} {
			ids, err := d.InsertBatch(nil, []T{*new(T), nan})
			testkit.Equal(t, "batch", []any{ids, err}, []any{upTo(1), concurrent.ErrNaN})
			testkit.ErrorIs(t, "Insert", testkit.Panic(func() { d.Insert(nan) }), concurrent.ErrNaN)
			_, found := d.Lookup(nan)
			testkit.Equal(t, "found, and Len", []any{found, d.Len()}, []any{false, 1})
		}
	}
}

func TestNaNInsideAnotherTypeIsRefused(t *testing.T) {
	t.Run("struct", refusesNaN(struct{ x float64 }{math.NaN()}))
	t.Run("complex", refusesNaN(complex(math.NaN(), 0)))
	t.Run("interface", refusesNaN[any](math.NaN()))
}

func TestWhatCannotBeComparedPanicsClearly(t *testing.T) {
	var d intern.DupIndexerOf[[]byte]
	testkit.ErrorNames(t, "zero value", testkit.Panic(func() { d.Insert(nil) }), "NewOfWithHasher")
	var boxed intern.DupIndexerOf[any]
	testkit.ErrorNames(t, "interface", testkit.Panic(func() { boxed.Insert([]int{1}) }), "[]int")
	testkit.Equal(t, "the next id", boxed.Insert(nil), 0)
}

func TestInsertCloneCopiesOnlyWhatIsNew(t *testing.T) {
	d, clones := intern.NewOfWithHasher(bytesHasher{}, intern.WithMaxCount(2)), 0
	clone := func(b []byte) []byte { clones++; return bytes.Clone(b) }
	buffer := make([]byte, 1)
	for _, c := range []byte("abab") {
		buffer[0] = c
		testkit.Equal(t, "id", d.InsertClone(buffer, clone), uint32(c-'a'))
	}
	testkit.ErrorIs(t, "when full", testkit.Panic(func() { d.InsertClone([]byte("c"), clone) }), intern.ErrFull)
	clear(buffer)
	testkit.Equal(t, "clones and values", []any{clones, d.Slice()}, []any{2, [][]byte{{'a'}, {'b'}}})
}

func TestACloneMayPanicOrUseTheIndexer(t *testing.T) {
	testkit.EachSetting(t, func(t *testing.T) {
		var d intern.DupIndexerOf[string]
		testkit.ErrorIs(t, "panic", testkit.Panic(func() {
			d.InsertClone("w9", func(string) string { panic(testkit.ErrPlanted) })
		}), testkit.ErrPlanted)
		holds(t, &d, nil)
		words := testkit.Words(100)
		testkit.Equal(t, "id", d.InsertClone("w9", func(s string) string { _, _ = d.InsertBatch(nil, words); return s }), 9)
		holds(t, &d, words)
	})
}

func TestTheHasherSurvivesEveryCopy(t *testing.T) {
	d := intern.NewOfWithHasher(testkit.Caseless{})
	d.Reset()
	testkit.NoError(t, d.UnmarshalJSON([]byte(`["Go"]`)))
	compacted, _ := d.Compact(func(uint32, string) bool { return true })
	for _, other := range []dictionary{d, d.Freeze(), d.Freeze().Unfreeze(), compacted} {
		id, _ := other.Lookup("GO")
		testkit.Equal(t, "id", id, 0)
		holds(t, other, []string{"Go"})
	}
}

func TestAValueThatLosesTheLastIDCanBeCollected(t *testing.T) {
	d := intern.NewOf[*[64]byte](intern.WithMaxCount(1))
	var gone weak.Pointer[[64]byte]
	err := testkit.Panic(func() {
		loser := new([64]byte)
		gone = weak.Make(loser)
		// By the time that clone runs, the loser has been admitted.
		d.InsertClone(loser, func(p *[64]byte) *[64]byte { d.Insert(new([64]byte)); return p })
	})
	testkit.ErrorIs(t, "the loser", err, intern.ErrFull)
	runtime.GC()
	testkit.Equal(t, "collected", gone.Value() == nil, true)
	_, found := d.Lookup(nil)
	testkit.Equal(t, "nil is found, and Len", []any{found, d.Len()}, []any{false, 1})
}

func TestValuesHaveTheMethodsOfStrings(t *testing.T) {
	d := intern.NewOfWithHasher[string](testkit.Caseless{}, intern.WithMaxCount(1))
	testkit.Equal(t, "Intern", []string{d.Intern("Go"), d.Intern("GO"), d.Intern("full")}, []string{"Go", "Go", "full"})
	want := []uint32{7, intern.None, 0}
	testkit.Equal(t, "LookupBatch", d.LookupBatch(want[:1:1], []string{"full", "go"}), want)
	testkit.Equal(t, "frozen", d.Freeze().LookupBatch(want[:1:1], []string{"full", "go"}), want)

	numbers := intern.NewOf[int32]()
	_, _ = numbers.InsertBatch(nil, []int32{1, 2, 3, 2})
	for _, s := range []intern.Stats{numbers.Stats(), numbers.Freeze().Stats()} {
		if s.Count != 3 || s.TextBytes != 12 || s.TotalBytes <= 12 {
			t.Errorf("Stats is %+v", s)
		}
	}
}
