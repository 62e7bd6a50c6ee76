package values_test

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"go.uber.org/goleak"
	"go.yaml.in/yaml/v3"

	"github.com/tandem/tandem/bimap"
	"github.com/tandem/tandem/concurrent"
	"github.com/tandem/tandem/intern"
	"github.com/tandem/tandem/multiindex"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// Entry is what every subject is filled from. Each takes what it can, and may refuse some.
type Entry struct{ A, B string }

// subject is a type. Its values are handled by pointer.
type subject struct {
	name string
	// fill returns a new container from its constructor.
	fill func([]Entry) any
	// source is the live type of a snapshot that cannot load, and take makes one from it.
	source *subject
	take   func(any) any
	// needsMaking is set if the zero value cannot load, and unordered if All has no order.
	needsMaking, unordered bool
}

func live[C any](name string, empty func() *C, add func(*C, Entry)) subject {
	return subject{name: name, fill: func(entries []Entry) any {
		c := empty()
		for _, e := range entries {
			add(c, e)
		}
		return c
	}}
}

func frozen[C, S any](name string, of subject, take func(*C) *S) subject {
	return subject{name: name, unordered: of.unordered, fill: func(entries []Entry) any { return take(of.fill(entries).(*C)) }}
}

func snapshot[C, S any](name string, of subject, take func(*C) *S) subject {
	s := frozen(name, of, take)
	s.source, s.take = &of, func(c any) any { return take(c.(*C)) }
	return s
}

func (s subject) made() subject   { s.needsMaking = true; return s }
func (s subject) hashed() subject { s.unordered = true; return s }

type (
	hashMap   = concurrent.Map[string, string]
	oneToOne  = bimap.Map[string, string]
	ordered   = bimap.Ordered[string, string]
	multi     = bimap.Multi[string, string]
	symmetric = bimap.Symmetric[string]
	table     = multiindex.Table[Entry]
	list      = multiindex.List[Entry, string]
)

func a(e Entry) string { return e.A }
func b(e Entry) string { return e.B }

var (
	byA, byB, sortedB = multiindex.Unique("a", a), multiindex.Hashed("b", b), multiindex.Ordered("sorted", b)
	first, second     = multiindex.Sequenced[Entry]("first"), multiindex.Sequenced[Entry]("second")
)

var subjects = func() []subject {
	bimaps := live("bimap.Map", func() *oneToOne { return bimap.New[string, string]() }, func(m *oneToOne, e Entry) { m.ForcePut(e.A, e.B) }).hashed()
	sorted := live("Ordered", bimap.NewOrdered[string, string], func(m *ordered, e Entry) { m.ForcePut(e.A, e.B) })
	many := live("Multi", bimap.NewMulti[string, string], func(m *multi, e Entry) { m.ForcePut(e.A, e.B) })
	links := live("Symmetric", bimap.NewSymmetric[string], func(m *symmetric, e Entry) { m.ForcePut(min(e.A, e.B), max(e.A, e.B)) })
	rows := live("Table", func() *table { return multiindex.New(byA, byB, sortedB) }, func(t *table, e Entry) { _, _ = t.Overwrite(e) }).made()
	lists := live("List", func() *list { return multiindex.NewList(a) }, func(l *list, e Entry) { _, _ = l.Insert(len(e.B)%(l.Len()+1), e) }).made()
	texts := live("DupIndexer", func() *intern.DupIndexer { return intern.New() }, func(d *intern.DupIndexer, e Entry) { d.Insert(e.A) })
	values := live("DupIndexerOf", func() *intern.DupIndexerOf[Entry] { return intern.NewOf[Entry]() }, func(d *intern.DupIndexerOf[Entry], e Entry) { d.Insert(e) })
	return []subject{
		live("concurrent.Map", func() *hashMap { return concurrent.NewMap[string, string]() }, func(m *hashMap, e Entry) { m.Store(e.A, e.B) }).hashed(),
		bimaps, frozen("bimap.Frozen", bimaps, (*oneToOne).Freeze),
		live("Inverse", func() *oneToOne { return new(oneToOne).Inverse() }, func(m *oneToOne, e Entry) { m.ForcePut(e.A, e.B) }).hashed(),
		sorted, snapshot("OrderedSnapshot", sorted, (*ordered).Snapshot),
		many, snapshot("MultiSnapshot", many, (*multi).Snapshot),
		live("ManyToOne", bimap.NewManyToOne[string, string], func(m *multi, e Entry) { m.ForcePut(e.A, e.B) }),
		live("OneToMany", func() *multi { return bimap.NewManyToOne[string, string]().Inverse() }, func(m *multi, e Entry) { m.ForcePut(e.A, e.B) }),
		links, snapshot("SymmetricSnapshot", links, (*symmetric).Snapshot),
		live("Persistent", func() *bimap.Persistent[string, string] { return new(bimap.Persistent[string, string]) },
			func(p *bimap.Persistent[string, string], e Entry) { *p, _ = p.ForcePut(e.A, e.B) }),
		rows, snapshot("Snapshot", rows, (*table).Snapshot),
		live("Sequences", func() *table { return multiindex.New(byA, first, byB, sortedB, second) }, func(t *table, e Entry) {
			_ = first.InsertAt(t, len(e.A)%(t.Len()+1), e)
			_ = second.Move(t, byA.Ref(e.A), len(e.B)%(t.Len()+1))
		}).made(),
		lists, snapshot("ListSnapshot", lists, (*list).Snapshot),
		texts, frozen("intern.Frozen", texts, (*intern.DupIndexer).Freeze),
		values, frozen("FrozenOf", values, (*intern.DupIndexerOf[Entry]).Freeze),
		live("Local", func() *intern.Local { return new(intern.Local) }, func(l *intern.Local, e Entry) { l.Insert(e.A) }),
		live("LocalOf", func() *intern.LocalOf[Entry] { return new(intern.LocalOf[Entry]) }, func(l *intern.LocalOf[Entry], e Entry) { l.Insert(e) }),
		live("Pool", func() *intern.Pool[string] { return intern.NewPool[string](5, 1<<20) }, func(p *intern.Pool[string], e Entry) { _, _, _ = p.Acquire(e.A) }).made(),
	}
}()

func eachSubject(t *testing.T, f func(*testing.T, subject)) {
	for _, s := range subjects {
		t.Run(s.name, func(t *testing.T) { f(t, s) })
	}
}

func (s subject) zero() any { return reflect.New(reflect.TypeOf(s.fill(nil)).Elem()).Interface() }

// target returns something empty to load into, and what turns that into the subject's type.
func (s subject) target() (any, func(any) any) {
	if s.source != nil {
		return s.source.fill(nil), s.take
	}
	return s.fill(nil), func(c any) any { return c }
}

func call(c any, method string, args ...any) reflect.Value {
	in := make([]reflect.Value, len(args))
	m := reflect.ValueOf(c).MethodByName(method)
	for i, arg := range args {
		in[i] = reflect.ValueOf(arg)
		if m.Type().In(i).Kind() == reflect.Struct { // Persistent goes by value
			in[i] = in[i].Elem()
		}
	}
	return m.Call(in)[0]
}

func equal(x, y any) bool { return call(x, "Equal", y).Bool() }

// answers lists everything that c says in some order.
func (s subject) answers(c any) (lines []string) {
	all := call(c, "All")
	if all.Type().CanSeq2() {
		for key, value := range all.Seq2() {
			lines = append(lines, fmt.Sprintf("%q:%q", key, value))
		}
	} else {
		for row := range all.Seq() {
			lines = append(lines, fmt.Sprintf("%q", row))
		}
	}
	if s.unordered {
		slices.Sort(lines)
	}
	if t, ok := c.(*table); ok {
		lines = append(lines, fmt.Sprintf("%q", slices.Collect(sortedB.All(t))))
		for e := range t.All() {
			lines = append(lines, fmt.Sprintf("%q", slices.Collect(byB.All(t, e.B))))
		}
	}
	return lines
}

type format struct {
	name      string
	marshal   func(any) ([]byte, error)
	unmarshal func([]byte, any) error
}

var (
	asJSON = format{"json", json.Marshal, json.Unmarshal}
	asYAML = format{"yaml", yaml.Marshal, yaml.Unmarshal}
	asGob  = format{"gob", func(v any) ([]byte, error) {
		var out bytes.Buffer
		err := gob.NewEncoder(&out).Encode(v)
		return out.Bytes(), err
	}, func(data []byte, v any) error { return gob.NewDecoder(bytes.NewReader(data)).Decode(v) }}
	formats = []format{asJSON, asYAML, asGob}
)

// holder returns a pointer to a struct whose field F holds c, which it may move there.
func holder(c any, byValue bool, tag reflect.StructTag) any {
	field := reflect.ValueOf(c)
	if byValue {
		field = field.Elem()
	}
	h := reflect.New(reflect.StructOf([]reflect.StructField{{Name: "F", Type: field.Type(), Tag: tag}}))
	h.Elem().Field(0).Set(field)
	return h.Interface()
}

// held undoes holder.
func held(h any) any {
	field := reflect.ValueOf(h).Elem().Field(0)
	if field.Kind() != reflect.Pointer {
		field = field.Addr()
	}
	return field.Interface()
}

var sample = []Entry{{"m", "1"}, {"b", "22"}, {"m", "333"}, {"<z>", "22"}, {"aa", "é"}, {"", "4444"}, {"cc", "1"}}
