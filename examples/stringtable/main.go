// Stringtable encodes stack samples as a protobuf-style message, in which each
// string is written once and then referred to by its place in a table.
//
//	message Profile { repeated Sample sample = 1; repeated string string_table = 2; }
//	message Sample  { repeated uint32 frame = 1; }
//
//	go run ./examples/stringtable
package main

import (
	"encoding/binary"
	"fmt"
	"log"

	"github.com/tandem/tandem/intern"
)

const sampleField, stringTableField, frameField = 1, 2, 1

func appendField(dst []byte, field uint64, payload []byte) []byte {
	const lengthDelimited = 2
	dst = binary.AppendUvarint(dst, field<<3|lengthDelimited)
	return append(binary.AppendUvarint(dst, uint64(len(payload))), payload...)
}

func encode(stacks [][]string) (message []byte, table *intern.DupIndexer, err error) {
	table = intern.New()
	table.Insert("") // id 0, so that a field left out reads as the empty string

	var ids []uint32
	var frames []byte
	for _, stack := range stacks {
		if ids, err = table.InsertBatch(ids[:0], stack); err != nil {
			return nil, nil, err
		}
		frames = frames[:0]
		for _, id := range ids { // dense ids make short varints
			frames = binary.AppendUvarint(frames, uint64(id))
		}
		message = appendField(message, sampleField, appendField(nil, frameField, frames))
	}
	for _, s := range table.All() { // in order of id, so its place is its id
		message = appendField(message, stringTableField, []byte(s))
	}
	return message, table, nil
}

func main() {
	message, table, err := encode([][]string{
		{"main", "serve", "read"},
		{"main", "serve", "write"},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("table %q\nmessage %q\n", table.Slice(), message)
}
