package input

import (
	"encoding/csv"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tandem/tandem/cmd/tandem/internal/tokens"
)

// FuzzRowsAgreeWithEncodingCSV cuts a table into chunks of any size, and compares
// the tokens of two columns, and whether there is a fault.
func FuzzRowsAgreeWithEncodingCSV(f *testing.F) {
	for i, rows := range []string{
		"1,2,3\n", "\"a\r\nb\",\"\"\"\",\"\"\r\n\r\n,,\nx,y,z\r", "a,b,c\"\n", "\"a\"b,c,d\n", "a,b,\"c\n\n", "a\rb,c,d\r\r\n", "a,b\n", " \n",
		"a,b,c,\"d\ne\",f\ng,h,i", "a,b,\"c\"\r",
	} {
		f.Add(rows, uint8(i))
	}
	path := filepath.Join(f.TempDir(), "table")
	f.Fuzz(func(t *testing.T, rows string, size uint8) {
		if strings.Contains(rows, tokens.Mark) || strings.Contains(rows, "\x00") {
			t.Skip("these say something about the encoding")
		}
		table := "a,b,c\n" + rows
		want, wantErr := cellsByEncodingCSV(table)
		if err := os.WriteFile(path, []byte(table), 0o666); err != nil {
			t.Fatal(err)
		}
		got, err := cellsByChunks(path, 1+int(size))
		if !slices.Equal(got, want) || (err == nil) != (wantErr == nil) {
			t.Fatalf("got %q, %v; want %q, %v", got, err, want, wantErr)
		}
	})
}

func cellsByEncodingCSV(table string) (cells []string, _ error) {
	r := csv.NewReader(strings.NewReader(table))
	r.FieldsPerRecord = -1
	for header := true; ; header = false {
		switch row, err := r.Read(); {
		case errors.Is(err, io.EOF):
			return slices.DeleteFunc(cells, func(s string) bool { return s == "" }), nil
		case err != nil || len(row) < 3 && !tokens.Blank(row):
			return slices.DeleteFunc(cells, func(s string) bool { return s == "" }), errors.Join(err, errors.New("bad row"))
		case !header && len(row) >= 3:
			cells = append(cells, row[0], row[2])
		}
	}
}

func cellsByChunks(path string, size int) (cells []string, _ error) {
	files, err := Walk([]string{path})
	if err != nil {
		return nil, err
	}
	r := NewReader(files, Options{Table: &Table{Quotes: true, Columns: []string{"c", "a"}}, MaxToken: 1 << 20, Size: size})
	defer r.close()
	var c Chunk
	for s := new(tokens.Splitter); ; {
		if err := r.Next(&c); errors.Is(err, io.EOF) {
			return cells, nil
		} else if err != nil {
			return cells, err
		}
		_, fault := s.SplitTable(c.Layout, c.Text, c.Head)
		for _, form := range s.Tokens {
			cells = append(cells, strings.Clone(s.Forms[form]))
		}
		if fault != nil {
			return cells, fault
		}
	}
}
