package bench

import "strings"

// scriptOps is the operations in one iteration, over all goroutines.
const scriptOps = 1 << 21

type verb uint8

const (
	get verb = iota
	getKey
	put
	remove
)

type step struct {
	verb  verb
	value int
}

// script is one goroutine's operations, drawn in advance. Step i's key is the
// i'th of a stream; writes take theirs from a copy, so that no read is handed the
// very memory that the map holds.
type script struct {
	steps         []step
	reads, writes string
}

func newScript(steps []step, keys []int) *script {
	var text []byte
	for _, k := range keys {
		text = appendKey(text, k)
	}
	s := &script{steps: steps, reads: string(text)}
	s.writes = strings.Clone(s.reads)
	return s
}

func (s *script) read(i int) string  { return s.reads[i*keyLen:][:keyLen] }
func (s *script) write(i int) string { return s.writes[i*keyLen:][:keyLen] }

// bimapScript splits reads between the directions, and rebinds keys to values
// that are new. Key k starts bound to k, and is again when the script ends. A
// goroutine rebinds only its own share of the keys, so that it knows their values
// and every read hits; it gets any key.
func bimapScript(pairs, writePercent, worker, goroutines int) *script {
	r := newRand(worker)
	n := scriptOps / goroutines
	steps, keys := make([]step, n), make([]int, n)
	own := func() int { return r.IntN(pairs/goroutines)*goroutines + worker }
	left := map[int]int{} // writes to come, by key
	for i := range n / 2 {
		if r.IntN(100) < writePercent { // once in each half, so that the second can undo the first
			k := own()
			steps[i].verb, steps[i+n/2].verb, keys[i], keys[i+n/2] = put, put, k, k
			left[k] += 2
		}
	}
	offset := map[int]int{}
	for i := range steps {
		k := keys[i]
		switch {
		case steps[i].verb == put:
			left[k]--
			offset[k] = left[k] * pairs
			steps[i].value = k + offset[k]
		case r.IntN(2) == 0:
			k = own()
			steps[i] = step{getKey, k + offset[k]}
		default:
			keys[i] = r.IntN(pairs)
		}
	}
	return newScript(steps, keys)
}

// mapScript draws any key, and splits writes between stores and deletes.
func mapScript(size, writePercent, worker, goroutines int) *script {
	r := newRand(worker)
	n := scriptOps / goroutines
	steps, keys := make([]step, n), make([]int, n)
	for i := range steps {
		keys[i] = r.IntN(size)
		if r.IntN(100) < writePercent {
			steps[i] = step{put + verb(r.IntN(2)), i}
		}
	}
	return newScript(steps, keys)
}

func scriptsFor(draw func(size, writePercent, worker, goroutines int) *script, size, writePercent, goroutines int) []*script {
	scripts := make([]*script, goroutines)
	together(goroutines, func(w int) { scripts[w] = draw(size, writePercent, w, goroutines) })
	return scripts
}

var writePercents = []int{0, 1, 10, 50}
