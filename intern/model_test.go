package intern_test

import (
	"slices"
	"testing"

	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/testonly/model"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

func TestDupIndexerAgreesWithItsModel(t *testing.T) {
	texts := testkit.Texts()
	var sizes []int
	for _, s := range texts {
		sizes = append(sizes, len(s))
	}
	for name, limits := range map[string]model.Limits{
		"no limit": {},
		"distant":  {MaxCount: 1000, MaxBytes: 1 << 20, Sizes: sizes},
		"MaxCount": {MaxCount: 3},
		"MaxBytes": {MaxBytes: 304, Sizes: sizes},
	} {
		t.Run(name, testkit.Modelled{
			Spec: model.Interner(limits),
			New: func() (model.Subject, func() error) {
				return model.OnIndexer(intern.New(limits.Options()...), texts), nil
			},
		}.Run)
	}
}

func TestDupIndexerOfAgreesWithItsModel(t *testing.T) {
	numbers := testkit.Numbers()
	t.Run("zero value", testkit.Modelled{
		Spec: model.Interner(model.Limits{}),
		New: func() (model.Subject, func() error) {
			return model.OnIndexerOf(new(intern.DupIndexerOf[int]), numbers), nil
		},
	}.Run)

	var wide []int64
	for _, n := range numbers {
		wide = append(wide, int64(n)<<20)
	}
	for name, limits := range map[string]model.Limits{
		"Hasher":          {},
		"Hasher+MaxBytes": {MaxBytes: 3*8 + 7, Sizes: slices.Repeat([]int{8}, len(wide))},
	} {
		with := func(h testkit.Hooked[int64]) (model.Subject, func() error) {
			return model.OnIndexerOf(intern.NewOfWithHasher(h, limits.Options()...), wide), nil
		}
		t.Run(name, testkit.Modelled{
			Spec:      model.Interner(limits),
			New:       func() (model.Subject, func() error) { return with(testkit.Yielding[int64]()) },
			NewHooked: func(hook func()) (model.Subject, func() error) { return with(testkit.Calling[int64](hook)) },
		}.Run)
	}
}

func TestPoolAgreesWithItsModel(t *testing.T) {
	testkit.Modelled{
		Spec: model.Pool(),
		New: func() (model.Subject, func() error) {
			return model.OnPool(model.NewPool[string](), testkit.Texts()), nil
		},
	}.Run(t)
}
