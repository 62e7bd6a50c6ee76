package dictfile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"
)

// Build lays out n distinct strings. The same strings give the same bytes.
func Build(n int, at func(id uint32) string) Dict {
	var textSize uint64
	for id := range uint32(n) {
		textSize += uint64(len(at(id)))
	}
	if textSize > maxText {
		panic("intern: a dictionary holds less than 1 TiB of text")
	}
	d := Dict{layout: layoutOf(uint32(n), textSize)}
	d.data = make([]byte, d.size)
	copy(d.data, magic)
	le.PutUint32(d.data[versionAt:], version)
	le.PutUint32(d.data[countAt:], uint32(n))
	le.PutUint64(d.data[textSizeAt:], textSize)

	var end uint64
	for id := range uint32(n) {
		end += uint64(copy(d.data[d.textAt+end:], at(id)))
		d.setOffset(uint64(id)+1, end)
	}
	d.buildIndex()
	body := d.data[:d.size-checksumSize]
	le.PutUint64(d.data[len(body):], xxhash.Sum64(body))
	return d
}

func (d *Dict) setOffset(i, offset uint64) {
	var word [8]byte
	le.PutUint64(word[:], offset)
	copy(d.data[d.offsetsAt+i*d.width:], word[:d.width])
}

// buildIndex is a counting sort by bucket, then a sort within each.
func (d *Dict) buildIndex() {
	type entry struct {
		id   uint32
		mark byte
	}
	places := make([]uint64, d.count)
	next := make([]uint32, d.buckets+1)
	for id := range places {
		bucket, mark := d.place(d.At(uint32(id)))
		places[id] = bucket<<8 | uint64(mark)
	}
	for _, p := range places {
		next[p>>8+1]++
	}
	for b := range d.buckets {
		next[b+1] += next[b]
		le.PutUint32(d.data[d.startsAt+(b+1)*4:], next[b+1])
	}
	put := func(i uint64, e entry) {
		out := d.data[d.entriesAt+i*entrySize:]
		out[0] = e.mark
		le.PutUint32(out[1:], e.id)
	}
	for id, p := range places {
		put(uint64(next[p>>8]), entry{uint32(id), byte(p)})
		next[p>>8]++
	}
	var bucket []entry
	for b := range d.buckets {
		bucket = bucket[:0]
		for i := d.start(b); i < d.start(b+1); i++ {
			mark, id := d.entry(i)
			bucket = append(bucket, entry{id, mark})
		}
		slices.SortFunc(bucket, func(x, y entry) int {
			if x.mark != y.mark {
				return cmp.Compare(x.mark, y.mark)
			}
			return strings.Compare(d.At(x.id), d.At(y.id))
		})
		for i, e := range bucket {
			put(d.start(b)+uint64(i), e)
		}
	}
}
