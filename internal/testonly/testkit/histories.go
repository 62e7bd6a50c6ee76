package testkit

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tandem/tandem/internal/testonly/model"
)

// Modelled is a kind of container beside its model.
type Modelled struct {
	Spec model.Spec
	// New returns an empty container with room in its Subject for model.MaxKeys, and
	// a check of its structure, which may be nil.
	New func() (model.Subject, func() error)
	// NewHooked is New with Hashers that call hook. It may be nil.
	NewHooked func(hook func()) (model.Subject, func() error)
}

// Run tests the container against its model, under each setting.
func (m Modelled) Run(t *testing.T) {
	EachSetting(t, func(t *testing.T) {
		t.Run("alone", m.alone)
		t.Run("racing", m.racing)
		if m.NewHooked != nil {
			t.Run("stopped in a Hasher", m.stopped)
			t.Run("Hasher panics", m.panicking)
		}
	})
}

var contents = model.Op{Kind: model.Contents}

func (m Modelled) draw(rng *rand.Rand, ops, keys int) []model.Op {
	drawn := make([]model.Op, ops)
	for i := range drawn {
		drawn[i] = m.Spec.Random(rng, keys)
	}
	return drawn
}

func checkStructure(t *testing.T, check func() error) {
	t.Helper()
	if check != nil {
		NoError(t, check())
	}
}

func (m Modelled) alone(t *testing.T) {
	rng := Rand(t)
	for _, keys := range []int{2, 4, model.MaxKeys} {
		subject, check := m.New()
		oracle := m.Spec.Oracle()
		ops := m.draw(rng, Size(600), keys)
		for i := range ops {
			for _, op := range []model.Op{ops[i], contents} {
				if got, want := subject(op), oracle(op); !got.Equal(want) {
					t.Fatalf("%v = %v, want %v, at the end of %v", op, got, want, ops[:i+1])
				}
			}
			checkStructure(t, check)
		}
	}
}

// recorder makes calls, and keeps each client's apart so that it orders nothing.
type recorder struct {
	subject model.Subject
	clock   atomic.Int64
	calls   [model.MaxClients][]model.Call
}

func (r *recorder) run(client int, ops ...model.Op) {
	for _, op := range ops {
		c := model.Call{Client: client, Op: op, Start: r.clock.Add(1)}
		c.Result = r.subject(op)
		c.End = r.clock.Add(1)
		r.calls[client] = append(r.calls[client], c)
	}
}

func (m Modelled) judge(t *testing.T, r *recorder, check func() error) {
	t.Helper()
	r.run(0, contents)
	NoError(t, m.Spec.Check(slices.Concat(r.calls[:]...)))
	checkStructure(t, check)
}

func (m Modelled) racing(t *testing.T) {
	rng := Rand(t)
	for range Size(60) {
		subject, check := m.New()
		r := recorder{subject: subject}
		keys := 2 + rng.IntN(4)
		scripts := make([][]model.Op, 2+rng.IntN(3))
		for client := range scripts {
			scripts[client] = m.draw(rng, 12, keys)
		}
		Together(len(scripts), func(client int) { r.run(client, scripts[client]...) })
		m.judge(t, &r, check)
	}
}

// stopped holds one call at each of its Hasher calls in turn, while another
// goroutine makes whole calls. They must finish, and the history must be right.
func (m Modelled) stopped(t *testing.T) {
	rng := Rand(t)
	for range Size(60) {
		keys := 2 + rng.IntN(4)
		before, op, meanwhile := m.draw(rng, 8, keys), m.Spec.Random(rng, keys), m.draw(rng, 4, keys)
		if op.TakesKeyLock() {
			meanwhile = slices.DeleteFunc(meanwhile, model.Op.TakesKeyLock)
		}
		for n, fired := 1, true; fired; n++ {
			var fuse Fuse
			subject, check := m.NewHooked(fuse.Tick)
			r := recorder{subject: subject}
			r.run(0, before...)
			fired = fuse.During(n, func() { Start(t, func() { r.run(1, meanwhile...) })() }, func() { r.run(0, op) })
			m.judge(t, &r, check)
		}
	}
}

// panicking makes each Hasher call of one call panic in turn. The call must have
// made its whole change or none, and the container must carry on.
func (m Modelled) panicking(t *testing.T) {
	rng := Rand(t)
	for range Size(60) {
		keys := 2 + rng.IntN(6)
		before, op := m.draw(rng, 8, keys), m.Spec.Random(rng, keys)
		after := slices.Concat([]model.Op{contents, op}, m.draw(rng, 8, keys), []model.Op{contents})
		outcomes := [][]model.Op{nil, {op}}
		if op.Kind == model.InsertBatch {
			for i := range op.Keys {
				outcomes = append(outcomes, []model.Op{{Kind: op.Kind, Keys: op.Keys[:i]}})
			}
		}
		for n := 1; ; n++ {
			var fuse Fuse
			subject, _ := m.NewHooked(fuse.Tick)
			results(subject, before)
			var err error
			if !fuse.During(n, func() { panic(ErrPlanted) }, func() { err = Panic(func() { subject(op) }) }) {
				NoError(t, err)
				break
			}
			if !errors.Is(err, ErrPlanted) {
				t.Fatalf("%v turned its Hasher's panic into %v", op, err)
			}
			var got []model.Result
			Start(t, func() { got = results(subject, after) })()
			if !slices.ContainsFunc(outcomes, func(made []model.Op) bool {
				oracle := m.Spec.Oracle()
				results(oracle, slices.Concat(before, made))
				return slices.EqualFunc(got, results(oracle, after), model.Result.Equal)
			}) {
				t.Fatalf("after %v, Hasher call %d of %v panicked, and then %v gave %v", before, n, op, after, got)
			}
		}
	}
}

func results(subject model.Subject, ops []model.Op) (all []model.Result) {
	for _, op := range ops {
		all = append(all, subject(op))
	}
	return all
}

// Numbers returns model.MaxKeys integers, the first of them zero.
func Numbers() []int {
	numbers := make([]int, model.MaxKeys)
	for i := range numbers {
		numbers[i] = i << 20
	}
	return numbers
}

// Texts returns model.MaxKeys strings on both sides of each length at which
// hashing or storage changes its method.
func Texts() (texts []string) {
	for _, n := range [model.MaxKeys]int{0, 1, 17, 300, 4, 3, 16, 2, 8, 7, 33, 128, 129, 254, 255, 2000} {
		texts = append(texts, strings.Repeat("x", n))
	}
	return texts
}
