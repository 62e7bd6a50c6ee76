package concurrent_test

import (
	"testing"

	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/internal/testonly/model"
	"github.com/tandem/tandem/internal/testonly/testkit"
)

func newSubject[K comparable](h concurrent.Hasher[K], keys []K) (model.Subject, func() error) {
	m := new(concurrent.Map[K, int])
	if h != nil {
		m = concurrent.NewMapWithHasher[K, int](h)
	}
	return model.OnMap(m, keys), testkit.Auditor(m)
}

func modelled[K comparable](h concurrent.Hasher[K], keys []K) testkit.Modelled {
	return testkit.Modelled{Spec: model.Map(), New: func() (model.Subject, func() error) { return newSubject(h, keys) }}
}

func TestMapAgreesWithItsModel(t *testing.T) {
	numbers := testkit.Numbers()
	t.Run("int", modelled(nil, numbers).Run)
	t.Run("string", modelled(nil, testkit.Texts()).Run)
	t.Run("constant Hasher", modelled(testkit.Hooked[int]{Constant: true}, numbers).Run)
	hooked := modelled(testkit.Yielding[int](), numbers)
	hooked.NewHooked = func(hook func()) (model.Subject, func() error) {
		return newSubject(testkit.Calling[int](hook), numbers)
	}
	t.Run("Hasher", hooked.Run)
}
