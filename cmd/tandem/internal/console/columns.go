package console

import (
	"bytes"
	"fmt"
	"text/tabwriter"
)

// Column is what interning one column of a table would save.
type Column struct {
	Name         string `json:"name"`
	Tokens       int64  `json:"tokens"`
	Distinct     int64  `json:"distinct"`
	BytesBefore  int64  `json:"bytes_before"`
	BytesAfter   int64  `json:"bytes_after"`
	MemoryBefore int64  `json:"memory_before"`
	MemoryAfter  int64  `json:"memory_after"`
}

func appendColumns(out []byte, columns []Column) []byte {
	if len(columns) == 0 {
		return out
	}
	text := bytes.NewBuffer(append(out, '\n'))
	table := tabwriter.NewWriter(text, 0, 0, 2, ' ', tabwriter.AlignRight)
	// The name comes last, so that its width on the screen does not matter.
	_, _ = fmt.Fprint(table, "values\tdistinct\tas strings\tas ids\t\t  column\n")
	for _, c := range columns {
		_, _ = fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t  %s\n", commas(c.Tokens), commas(c.Distinct),
			roundSize(c.MemoryBefore), roundSize(c.MemoryAfter), change(c.MemoryBefore, c.MemoryAfter), Short(c.Name, 60))
	}
	_ = table.Flush() // a bytes.Buffer takes everything
	return text.Bytes()
}
