package intern_test

import (
	"errors"
	"fmt"
	"log"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tandem/tandem/intern"
)

func ExampleDupIndexer_InsertColumn() {
	var cities intern.DupIndexer
	fmt.Println(cities.InsertColumn(nil, []int32{0, 4, 9, 13}, []byte("OsloCairoOslo")))
	// Output: [0 1 0] <nil>
}

func ExampleDupIndexer_AppendColumn() {
	var cities intern.DupIndexer
	cities.Insert("Oslo")
	sent := uint32(cities.Len())
	cities.Insert("Cairo")
	cities.Insert("Lima")
	offsets, text, err := cities.AppendColumn(nil, nil, sent)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(offsets, string(text))
	// Output: [0 5 9] CairoLima
}

// columnOf lays ss end to end, after text that belongs to no row.
func columnOf(before string, ss []string) (offsets []int32, text []byte) {
	offsets, text = []int32{int32(len(before))}, []byte(before)
	for _, s := range ss {
		text = append(text, s...)
		offsets = append(offsets, int32(len(text)))
	}
	return offsets, text
}

// columnRows returns n strings of many lengths, the first of them empty.
func columnRows(n, distinct int) (ss []string) {
	for i := range n {
		i %= distinct
		ss = append(ss, strings.Repeat(strconv.Itoa(i)+",", min(i, 1+i%11)))
	}
	return ss
}

func TestInsertColumnAgreesWithInsert(t *testing.T) {
	for n := range 200 {
		rows := columnRows(n, 90)
		var d, plain intern.DupIndexer
		want := []uint32{7}
		for _, s := range rows {
			want = append(want, plain.Insert(s))
		}
		offsets, text := columnOf("before"[:n%7], rows)
		text = append(text, "after"[:n%6]...)
		got, err := d.InsertColumn([]uint32{7}, offsets, text)
		clear(text)
		if err != nil || !slices.Equal(got, want) || !slices.Equal(d.Slice(), plain.Slice()) {
			t.Fatalf("%d rows: got %v, %v and %v; want %v", n, got, err, &d, want)
		}
	}
}

func TestInsertColumnNeedsNoText(t *testing.T) {
	for rows, offsets := range [][]int32{nil, {0, 0}, {0, 0, 0}} {
		got, err := intern.New().InsertColumn(nil, offsets, nil)
		if err != nil || !slices.Equal(got, make([]uint32, rows)) {
			t.Errorf("%v: got %v, %v", offsets, got, err)
		}
	}
}

func TestInsertColumnRefusesBadOffsetsWhole(t *testing.T) {
	for want, offsets := range map[string][]int32{
		"offsets[0] is -1, outside":         {-1, 2},
		"offsets[0] is 5, outside":          {5},
		"offsets[1] is -3, outside":         {0, -3, 4},
		"offsets[2] is 5, outside the 4":    {0, 2, 5},
		"offsets[1] is 2147483647, outside": {0, math.MaxInt32, 4},
		"offsets[2] is 1, less than the 3":  {0, 3, 1, 4},
		"offsets[201] is 1, less":           append(make([]int32, 200), 2, 1),
	} {
		d, dst := intern.New(), slices.Repeat([]uint32{7}, 300)
		got, err := d.InsertColumn(dst[:1], offsets, []byte("abcdefgh")[:4])
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		if d.Len() != 0 || len(got) != 1 || slices.Contains(dst, 0) {
			t.Errorf("%s: left %v and %v", want, d, got)
		}
	}
}

func TestInsertColumnStopsWhenFull(t *testing.T) {
	offsets, text := columnOf("", append(columnRows(200, 200), columnRows(200, 1)...))
	for _, limit := range []int{0, 1, 64, 100} {
		got, err := intern.New(intern.WithMaxCount(limit)).InsertColumn(nil, offsets, text)
		if !errors.Is(err, intern.ErrFull) || !slices.Equal(got, upTo(limit)) {
			t.Errorf("limit %d: got %v, %v", limit, got, err)
		}
	}
}

func TestInsertColumnAllocatesNothingOnHits(t *testing.T) {
	offsets, text := columnOf("", columnRows(1000, 300))
	d, dst := intern.New(), make([]uint32, 0, 1000)
	if n := testing.AllocsPerRun(10, func() { // the warm-up run makes the rest hits
		if _, err := d.InsertColumn(dst, offsets, text); err != nil {
			t.Fatal(err)
		}
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestAppendColumnBeginsOrContinues(t *testing.T) {
	rows := columnRows(100, 100)
	d := indexerOf(rows...)
	for first := range len(rows) + 1 {
		for _, c := range []struct {
			offsets []int32
			before  string
			rows    []string
		}{{nil, "", nil}, {nil, "abc", nil}, {[]int32{1, 3}, "a", []string{"bc"}}} {
			_, text := columnOf(c.before, c.rows)
			wantOffsets, wantText := columnOf(c.before, slices.Concat(c.rows, rows[first:]))
			offsets, text, err := d.AppendColumn(c.offsets, text, uint32(first))
			if err != nil || !slices.Equal(offsets, wantOffsets) || !slices.Equal(text, wantText) {
				t.Fatalf("%v from %d: got %v, %q, %v", c, first, offsets, text, err)
			}
		}
	}
	if offsets, text, err := new(intern.DupIndexer).AppendColumn(nil, nil, 0); err != nil || !slices.Equal(offsets, []int32{0}) || len(text) != 0 {
		t.Errorf("the zero value gave %v, %q, %v", offsets, text, err)
	}
}

func columnRefused(t *testing.T, want string, offsets []int32, text []byte, first uint32) {
	t.Helper()
	gotOffsets, gotText, err := indexerOf("ab", "cd").AppendColumn(offsets, text, first)
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
	if !slices.Equal(gotOffsets, offsets) || len(gotText) != len(text) || &gotText[0] != &text[0] || text[:len(text)+1][len(text)] != 0 {
		t.Errorf("%s: the arguments changed", want)
	}
}

func TestAppendColumnRefusesWhatDoesNotFollow(t *testing.T) {
	text := make([]byte, 3, 20)
	columnRefused(t, "offsets[1], is 2", []int32{0, 2}, text, 0)
	columnRefused(t, "offsets[1], is 4", []int32{0, 4}, text, 0)
	columnRefused(t, "id 3 of 2", nil, text, 3)
	columnRefused(t, "id 4294967295 of 2", []int32{3}, text, intern.None)
}

func TestAppendColumnReadsOneSnapshot(t *testing.T) {
	rows, d, done := columnRows(500, 500), intern.New(), make(chan struct{})
	go func() {
		defer close(done)
		for range 100 {
			d.Reset()
			for _, s := range rows {
				d.Insert(s)
			}
		}
	}()
	for racing := true; racing; {
		select {
		case <-done:
			racing = false
		default:
		}
		offsets, text, err := d.AppendColumn(nil, nil, 0)
		wantOffsets, wantText := columnOf("", rows[:max(len(offsets)-1, 0)])
		if err != nil || !slices.Equal(offsets, wantOffsets) || !slices.Equal(text, wantText) {
			<-done
			t.Fatalf("got %v, %q, %v", offsets, text, err)
		}
	}
}
