package main

import (
	"bytes"
	"errors"
	"io"
	"reflect"
	"slices"
	"testing"

	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"
	flatbuffers "github.com/google/flatbuffers/go"
)

func Example() {
	main()
	// Output: [[Oslo Cairo Oslo] [Cairo Lima] [Lima Oslo]]
}

type dictionaryBatch struct {
	delta   bool
	strings int64
}

// dictionariesIn reads the headers itself, since ipc.Message does not show them.
func dictionariesIn(t *testing.T, stream []byte) (found []dictionaryBatch) {
	// These are the fields' places in the tables of Arrow's Message.fbs.
	const messageHeader, dictionaryData, dictionaryIsDelta, recordLength = 8, 6, 8, 4
	child := func(parent flatbuffers.Table, field flatbuffers.VOffsetT) (table flatbuffers.Table) {
		parent.Union(&table, flatbuffers.UOffsetT(parent.Offset(field)))
		return table
	}
	r := bytes.NewReader(stream)
	messages := ipc.NewMessageReader(r)
	defer messages.Release()
	for {
		rest := stream[len(stream)-r.Len():]
		m, err := messages.Message()
		if errors.Is(err, io.EOF) {
			return found
		} else if err != nil {
			t.Fatal(err)
		}
		if m.Type() == ipc.MessageDictionaryBatch {
			meta := rest[8:] // a marker and a length come first
			header := child(flatbuffers.Table{Bytes: meta, Pos: flatbuffers.GetUOffsetT(meta)}, messageHeader)
			data := child(header, dictionaryData)
			found = append(found, dictionaryBatch{header.GetBoolSlot(dictionaryIsDelta, false), data.GetInt64Slot(recordLength, 0)})
		}
	}
}

func roundTrip(t *testing.T, want [][]string, columns ...*array.String) []byte {
	t.Helper()
	var stream bytes.Buffer
	if err := write(&stream, columns...); err != nil {
		t.Fatal(err)
	}
	if got, err := read(bytes.NewReader(stream.Bytes())); err != nil || !reflect.DeepEqual(got, want) {
		t.Fatalf("read %q, %v; want %q", got, err, want)
	}
	return stream.Bytes()
}

func TestTheStreamHoldsDeltasAndReadsBackEqual(t *testing.T) {
	batches := [][]string{{"Oslo", "Cairo", "Oslo"}, {"Cairo", "Lima"}, {"Oslo"}, {}, {"", "Kyōto", "Lima", "Accra"}, {""}}
	var columns []*array.String
	for _, rows := range batches {
		columns = append(columns, stringsOf(rows...))
	}
	got := dictionariesIn(t, roundTrip(t, batches, columns...))
	if want := []dictionaryBatch{{false, 2}, {true, 1}, {true, 3}}; !slices.Equal(got, want) {
		t.Errorf("the dictionaries are %+v, want %+v", got, want)
	}
}

func TestTheFirstBatchesMayHoldNoText(t *testing.T) {
	roundTrip(t, [][]string{{}, {""}, {"Oslo", ""}}, stringsOf(), stringsOf(""), stringsOf("Oslo", ""))
}

func TestASlicedColumn(t *testing.T) {
	sliced := array.NewSlice(stringsOf("Oslo", "Cairo", "Lima", "Accra"), 1, 3)
	roundTrip(t, [][]string{{"Cairo", "Lima"}}, sliced.(*array.String))
}

func TestANullIsRefused(t *testing.T) {
	b := array.NewStringBuilder(memory.DefaultAllocator)
	b.AppendNull()
	if write(io.Discard, b.NewStringArray()) == nil {
		t.Error("a null was written as a string")
	}
}
