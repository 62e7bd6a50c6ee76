package bench

import (
	"testing"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/tandem/tandem/intern"
)

const (
	columnRows      = 1 << 22
	columnBatchRows = 1 << 16
)

// columnBatch is some rows in Arrow's layout.
type columnBatch struct {
	offsets []int32
	text    []byte
}

// columnBatches holds exactly n distinct keys, about equally often, in random order.
func columnBatches(n int) (batches []columnBatch) {
	order := newRand(0).Perm(columnRows)
	for start := 0; start < columnRows; start += columnBatchRows {
		batch := columnBatch{offsets: []int32{0}}
		for _, i := range order[start:][:columnBatchRows] {
			batch.text = appendKey(batch.text, i%n)
			batch.offsets = append(batch.offsets, int32(len(batch.text)))
		}
		batches = append(batches, batch)
	}
	return batches
}

// A columnEncoder turns each batch into ids and a delta dictionary, and counts
// both. Arrow's builder gives each batch new buffers, so tandem reuses none either.
type columnEncoder func(b *testing.B, batches []columnBatch) (rows, distinct int)

var columnEncoders = []named[columnEncoder]{
	{"tandem", func(b *testing.B, batches []columnBatch) (rows, distinct int) {
		d := intern.New()
		for _, batch := range batches {
			ids, err := d.InsertColumn(nil, batch.offsets, batch.text)
			if err != nil {
				b.Fatal(err)
			}
			offsets, _, err := d.AppendColumn(nil, nil, uint32(distinct))
			if err != nil {
				b.Fatal(err)
			}
			rows, distinct = rows+len(ids), distinct+len(offsets)-1
		}
		return rows, distinct
	}},
	// Append takes the bytes as they lie, and NewDelta copies only the new
	// strings where NewArray copies them all.
	{"arrow", func(b *testing.B, batches []columnBatch) (rows, distinct int) {
		typ := &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Uint32, ValueType: arrow.BinaryTypes.Binary}
		builder := array.NewDictionaryBuilder(memory.DefaultAllocator, typ).(*array.BinaryDictionaryBuilder)
		defer builder.Release()
		for _, batch := range batches {
			from, ends := batch.offsets[0], batch.offsets[1:]
			builder.Reserve(len(ends))
			for _, to := range ends {
				if err := builder.Append(batch.text[from:to]); err != nil {
					b.Fatal(err)
				}
				from = to
			}
			ids, delta, err := builder.NewDelta()
			if err != nil {
				b.Fatal(err)
			}
			rows, distinct = rows+ids.Len(), distinct+delta.Len()
			ids.Release()
			delta.Release()
		}
		return rows, distinct
	}},
}

// BenchmarkColumn dictionary-encodes a column of n distinct strings, from empty
// and on one goroutine. The time is for each row.
func BenchmarkColumn(b *testing.B) {
	eachInt(b, "n", []int{1_000, 100_000, 2_000_000}, func(b *testing.B, n int) {
		batches := columnBatches(n)
		each(b, "impl", columnEncoders, func(b *testing.B, encode columnEncoder) {
			for b.Loop() {
				b.StopTimer()
				settledHeap()
				b.StartTimer()
				if rows, distinct := encode(b, batches); rows != columnRows || distinct != n {
					b.Fatalf("%d rows of %d strings, want %d of %d", rows, distinct, columnRows, n)
				}
			}
			perOp(b, columnRows)
		})
	})
}
