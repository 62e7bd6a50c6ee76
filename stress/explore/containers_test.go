//go:build tandem_explore

package explore

import (
	"errors"
	"slices"
	"strconv"

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/internal/atom"
	"github.com/tandem/tandem/internal/hashing"
	"github.com/tandem/tandem/internal/knobs"
	"github.com/tandem/tandem/internal/model"
)

// inspected is what the containers have only under the build tag.
type inspected interface {
	Check() error
	Shards() int
}

// container is a type under test, and its meaning.
type container struct {
	spec model.Spec
	open func() (model.Subject, inspected)
	// reads are the methods that an audit calls for each key.
	reads []model.Kind
	// lazy is set if even a read may have to create the container.
	lazy bool
}

var (
	// An interner's record takes 2 units up to "ccc", and a chunk of its own for
	// the long string, where chunks are tiny.
	words = []string{
		"a", "bb", "ccc", "", "dddd", "a string that takes a whole chunk", "g", "h",
		"i", "j", "k", "l", "m", "n", "o", "p",
	}
	// A map reads keys of middle length by a path of their own.
	names   = append([]string{"the first", "bb", "the third"}, words[3:]...)
	numbers = []int{100, 101, 102, 103, 104, 105, 106, 107, 108, 109, 110, 111, 112, 113, 114, 115}
)

type (
	wordMap   = concurrent.Map[string, int]
	wordBimap = bimap.Map[string, int]
)

func mapOf(open func() (model.Subject, inspected)) *container {
	return &container{spec: model.Map(), open: open, reads: []model.Kind{model.Load}}
}

func bimapOf(open func() (model.Subject, inspected)) *container {
	return &container{spec: model.Bimap(), open: open, reads: []model.Kind{model.Get, model.GetKey}}
}

func internerOf(limits model.Limits, open func() (model.Subject, inspected)) *container {
	return &container{spec: model.Interner(limits), open: open, reads: []model.Kind{model.Lookup, model.Value}}
}

func newBimap() *wordBimap {
	m := bimap.New[string, int]()
	m.Inverse()
	return m
}

func lazily(c *container) *container {
	c.lazy = true
	return c
}

var (
	plainMap = mapOf(func() (model.Subject, inspected) {
		m := new(wordMap)
		return model.OnMap(m, names), m
	})
	plainBimap = bimapOf(func() (model.Subject, inspected) {
		m := newBimap()
		return model.OnBimap(m, names, numbers), m
	})
	zeroBimap = lazily(bimapOf(func() (model.Subject, inspected) {
		m := new(wordBimap)
		return model.OnBimap(m, names, numbers), m
	}))
	interner     = limitedInterner(0, 0)
	zeroInterner = internerOf(model.Limits{}, func() (model.Subject, inspected) {
		d := new(intern.DupIndexer)
		return model.OnIndexer(d, words), d
	})
	numberInterner = limitedNumberInterner(0)
)

func limitedInterner(count, bytes int) *container {
	limits := model.Limits{MaxCount: count, MaxBytes: bytes}
	for _, word := range words {
		limits.Sizes = append(limits.Sizes, len(word))
	}
	return internerOf(limits, func() (model.Subject, inspected) {
		d := intern.New(limits.Options()...)
		return model.OnIndexer(d, words), d
	})
}

func limitedNumberInterner(count int) *container {
	limits := model.Limits{MaxCount: count}
	return internerOf(limits, func() (model.Subject, inspected) {
		d := intern.NewOf[int](limits.Options()...)
		return model.OnIndexerOf(d, numbers), d
	})
}

// In these two, keys 0 and 1 share a cell. A constant hash would do that too, but
// claims one tag in all, and so never leads to a rebuild.
var (
	twinMap = mapOf(func() (model.Subject, inspected) {
		m := new(wordMap)
		return model.OnMap(m, twinNames()), m
	})
	twinBimap = bimapOf(func() (model.Subject, inspected) {
		m := newBimap()
		return model.OnBimap(m, twinNames(), numbers), m
	})
	twinsByKnobs = map[knobs.Knobs][]string{}
)

func twinNames() []string {
	const placing = 0xf000_0000_0000_0fff // the bits that pick a small table's group, shard and tag
	k := *knobs.Get()
	if twinsByKnobs[k] == nil {
		identity, twins := hashing.Comparable[string](nil), slices.Clone(names)
		for n := 0; (identity.Hash(twins[0])^identity.Hash(twins[1]))&placing != 0; n++ {
			twins[1] = strconv.Itoa(n)
		}
		twinsByKnobs[k] = twins
	}
	return twinsByKnobs[k]
}

// swell leaves a map's shard far larger than its keys need.
func swell(inside inspected) {
	const filler = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	m := inside.(*wordMap)
	for i := range filler {
		m.Store(filler[i:], 0)
	}
	for i := range filler {
		m.Delete(filler[i:])
	}
}

// In these two, DeleteFunc does the work of deleting a given pair.
var (
	filteredMap = mapOf(func() (model.Subject, inspected) {
		m := new(wordMap)
		return except(model.OnMap(m, names), model.CompareAndDelete, func(op model.Op) model.Result {
			return model.Result{OK: m.DeleteFunc(func(k string, v int) bool { return k == names[op.Key] && v == op.Value }) == 1}
		}), m
	})
	filteredBimap = bimapOf(func() (model.Subject, inspected) {
		m := newBimap()
		return except(model.OnBimap(m, names, numbers), model.DeletePair, func(op model.Op) model.Result {
			if op.Inverse {
				op.Key, op.Value = op.Value, op.Key
			}
			return model.Result{OK: m.DeleteFunc(func(k string, v int) bool { return k == names[op.Key] && v == numbers[op.Value] }) == 1}
		}), m
	})
)

func except(usual model.Subject, kind model.Kind, instead model.Subject) model.Subject {
	return func(op model.Op) model.Result {
		if op.Kind == kind {
			return instead(op)
		}
		return usual(op)
	}
}

// turnKeeper watches the callbacks on a key that only Computes write.
type turnKeeper struct {
	inspected
	inside uint32
	err    error
}

// callback returns the body of one call's callback, which takes steps of its own.
func (k *turnKeeper) callback() func() {
	ran := false
	return func() {
		if atom.Add32(&k.inside, 1) > 1 || ran {
			k.err = errors.New("callbacks on one key overlapped, or one ran twice")
		}
		ran = true
		atom.Store32(&k.inside, 0)
	}
}

func (k *turnKeeper) Check() error { return errors.Join(k.err, k.inspected.Check()) }

// These two take only ComputeIfPresent that stores, and ComputeIfAbsent.
var (
	watchedMap = mapOf(func() (model.Subject, inspected) {
		m := new(wordMap)
		k := &turnKeeper{inspected: m}
		subject := except(model.OnMap(m, names), model.ComputeIfPresent, func(op model.Op) model.Result {
			body := k.callback()
			_, ok := m.ComputeIfPresent(names[op.Key], func(int) (int, concurrent.Op) { body(); return op.Value, concurrent.Store })
			return storedIf(ok, op)
		})
		build := k.callback() // shared: the crowd builds once
		return except(subject, model.ComputeIfAbsent, func(op model.Op) model.Result {
			actual, loaded, _ := m.ComputeIfAbsent(names[op.Key], func() (int, error) { build(); return op.Value, nil })
			return model.Result{Value: actual, OK: loaded}
		}), k
	})
	watchedBimap = bimapOf(func() (model.Subject, inspected) {
		m := newBimap()
		k := &turnKeeper{inspected: m}
		subject := except(model.OnBimap(m, names, numbers), model.ComputeIfPresent, func(op model.Op) model.Result {
			body := k.callback()
			_, ok, _ := m.ComputeIfPresent(names[op.Key], func(int) (int, bimap.Op) { body(); return numbers[op.Value], bimap.Store })
			return storedIf(ok, op)
		})
		build := k.callback()
		return except(subject, model.ComputeIfAbsent, func(op model.Op) model.Result {
			actual, loaded, _ := m.ComputeIfAbsent(names[op.Key], func() (int, error) { build(); return numbers[op.Value], nil })
			return model.Result{Value: actual - numbers[0], OK: loaded}
		}), k
	})
)

func storedIf(ok bool, op model.Op) model.Result {
	if !ok {
		return model.Result{Value: model.None}
	}
	return model.Result{Value: op.Value, OK: true}
}
