package dictfile

import (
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
	copy(d.data, d.header(textSize))

	var end uint64
	for id := range uint32(n) {
		end += uint64(copy(d.data[d.textAt+end:], at(id)))
		d.setOffset(uint64(id)+1, end)
	}
	d.buildIndex(d.data[d.startsAt:d.textAt], 1, d.At)
	body := d.data[:d.size-checksumSize]
	le.PutUint64(d.data[len(body):], xxhash.Sum64(body))
	return d
}

func (d *Dict) setOffset(i, offset uint64) {
	var word [8]byte
	le.PutUint64(word[:], offset)
	copy(d.data[d.offsetsAt+i*d.width:], word[:d.width])
}

func (l *layout) header(textSize uint64) []byte {
	return le.AppendUint64(le.AppendUint32(le.AppendUint32([]byte(magic), version), uint32(l.count)), textSize)
}
