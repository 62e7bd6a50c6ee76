// Arrowstream dictionary-encodes a column of strings with a DupIndexer, writes it
// as an Arrow IPC stream with delta dictionaries, and reads it back.
package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/tandem/tandem/intern"
)

var (
	encoded = &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Uint32, ValueType: arrow.BinaryTypes.String}
	schema  = arrow.NewSchema([]arrow.Field{{Name: "city", Type: encoded}}, nil)
)

func main() {
	var stream bytes.Buffer
	err := write(&stream, stringsOf("Oslo", "Cairo", "Oslo"), stringsOf("Cairo", "Lima"), stringsOf("Lima", "Oslo"))
	if err != nil {
		log.Fatal(err)
	}
	batches, err := read(&stream)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(batches)
}

// stringsOf stands in for a source of plain columns.
func stringsOf(rows ...string) *array.String {
	b := array.NewStringBuilder(memory.DefaultAllocator)
	defer b.Release()
	b.AppendValues(rows, nil)
	return b.NewStringArray()
}

// write makes a record batch of each column. None may hold a null.
func write(w io.Writer, columns ...*array.String) error {
	// Without the option, a dictionary that has grown is sent again whole.
	e := encoder{out: ipc.NewWriter(w, ipc.WithSchema(schema), ipc.WithDictionaryDeltas(true))}
	for _, column := range columns {
		if err := e.write(column); err != nil {
			return errors.Join(err, e.out.Close())
		}
	}
	return e.out.Close()
}

// An encoder keeps its whole dictionary in Arrow's layout, because arrow-go's
// writer takes no delta: it finds one, by comparing each dictionary with the last.
// The writer holds on to the last one, so offsets and text may only be appended to.
type encoder struct {
	out     *ipc.Writer
	indexer intern.DupIndexer
	count   int // of the strings in offsets and text
	offsets []int32
	text    []byte
	ids     []uint32
}

func (e *encoder) write(column *array.String) (err error) {
	if column.NullN() > 0 {
		return errors.New("the column holds a null")
	}
	e.ids = e.ids[:0]
	if column.Len() > 0 {
		// ValueOffsets count from the start of the buffer. ValueBytes would not
		// match them in a sliced column, since it starts at the first row.
		var text []byte
		if buffer := column.Data().Buffers()[2]; buffer != nil {
			text = buffer.Bytes()
		}
		if e.ids, err = e.indexer.InsertColumn(e.ids, column.ValueOffsets(), text); err != nil {
			return err
		}
	}
	if e.offsets, e.text, err = e.indexer.AppendColumn(e.offsets, e.text, uint32(e.count)); err != nil {
		return err
	}
	e.count = len(e.offsets) - 1

	dictionary := wrap(encoded.ValueType, e.count, arrow.Int32Traits.CastToBytes(e.offsets), e.text)
	defer dictionary.Release()
	indices := wrap(encoded.IndexType, len(e.ids), arrow.Uint32Traits.CastToBytes(e.ids))
	defer indices.Release()
	rows := array.NewDictionaryArray(encoded, indices, dictionary)
	defer rows.Release()
	batch := array.NewRecordBatch(schema, []arrow.Array{rows}, int64(rows.Len()))
	defer batch.Release()
	return e.out.Write(batch)
}

// wrap makes an array of n values, none of them null, without copying its parts.
func wrap(typ arrow.DataType, n int, parts ...[]byte) arrow.Array {
	buffers := []*memory.Buffer{nil} // the first is the bitmap of nulls
	for _, part := range parts {
		buffers = append(buffers, memory.NewBufferBytes(part))
	}
	data := array.NewData(typ, n, buffers, nil, 0, 0)
	defer data.Release()
	return array.MakeFromData(data)
}

// read decodes a stream that write made. It needs nothing but arrow-go.
func read(r io.Reader) (batches [][]string, err error) {
	in, err := ipc.NewReader(r, ipc.WithSchema(schema))
	if err != nil {
		return nil, err
	}
	defer in.Release()
	for in.Next() {
		column := in.RecordBatch().Column(0).(*array.Dictionary)
		dictionary := column.Dictionary().(*array.String)
		rows := make([]string, column.Len())
		for i := range rows {
			// The batch is good only until the next one is read.
			rows[i] = strings.Clone(dictionary.Value(column.GetValueIndex(i)))
		}
		batches = append(batches, rows)
	}
	return batches, in.Err()
}
