package bimap_test

import (
	"testing"

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/internal/testonly/model"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

func TestMapAgreesWithItsModel(t *testing.T) {
	texts, numbers := testkit.Texts(), testkit.Numbers()
	on := func(m *bimap.Map[string, int]) (model.Subject, func() error) {
		return model.OnBimap(m, texts, numbers), testkit.Auditor(m)
	}
	t.Run("zero value", testkit.Modelled{
		Spec: model.Bimap(),
		New:  func() (model.Subject, func() error) { return on(new(bimap.Map[string, int])) },
	}.Run)
	t.Run("constant Hasher", testkit.Modelled{
		Spec: model.Bimap(),
		New: func() (model.Subject, func() error) {
			return on(bimap.NewWithHashers[string, int](testkit.Hooked[string]{Constant: true}, nil))
		},
	}.Run)
	t.Run("Hashers", testkit.Modelled{
		Spec: model.Bimap(),
		New: func() (model.Subject, func() error) {
			return on(bimap.NewWithHashers(testkit.Yielding[string](), testkit.Yielding[int]()))
		},
		NewHooked: func(hook func()) (model.Subject, func() error) {
			return on(bimap.NewWithHashers(testkit.Calling[string](hook), testkit.Calling[int](hook)))
		},
	}.Run)
}
