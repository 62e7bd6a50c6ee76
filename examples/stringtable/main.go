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

	"github.com/tandem/tandem/intern"
)

const sampleField, stringTableField, frameField = 1, 2, 1

func appendField(dst []byte, field uint64, payload []byte) []byte {
	const lengthDelimited = 2
	dst = binary.AppendUvarint(dst, field<<3|lengthDelimited)
	return append(binary.AppendUvarint(dst, uint64(len(payload))), payload...)
}

// encode starts by emptying table, so that one table's room serves every message.
func encode(table *intern.Local, stacks [][]string) (message []byte) {
	table.Reset()
	table.Insert("") // id 0, so that a field left out reads as the empty string

	var frames []byte
	for _, stack := range stacks {
		frames = frames[:0]
		for _, name := range stack { // dense ids make short varints
			frames = binary.AppendUvarint(frames, uint64(table.Insert(name)))
		}
		message = appendField(message, sampleField, appendField(nil, frameField, frames))
	}
	for _, s := range table.Strings() { // in order of id, so its place is its id
		message = appendField(message, stringTableField, []byte(s))
	}
	return message
}

func main() {
	var table intern.Local
	message := encode(&table, [][]string{
		{"main", "serve", "read"},
		{"main", "serve", "write"},
	})
	fmt.Printf("table %q\nmessage %q\n", table.Strings(), message)
}
