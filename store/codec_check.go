package store

import (
	"context"
	"encoding"
	"errors"
	"fmt"
	"strings"
)

// form is the kind of bytes that a codec writes. The names are stored.
type form string

const (
	plainForm   form = "plain"
	decimalForm form = "decimal"
	textForm    form = "text"
	binaryForm  form = "binary"
	customForm  form = "custom"
)

// witness is a codec without its type.
type witness struct {
	form form
	// rewrites reports whether it decodes data, and encodes the result as data again.
	rewrites func(data string) bool
	// bothWays reports whether that value's text and binary encodings are one.
	bothWays func(data string) bool
}

func witnessOf[T any](c Codec[T]) witness {
	w := witness{form: customForm}
	if known, ok := c.(interface{ form() form }); ok {
		w.form = known.form()
	}
	w.rewrites = func(data string) bool {
		v, err := c.Decode(data)
		if err != nil {
			return false
		}
		again, err := c.Encode(v)
		return err == nil && again == data
	}
	w.bothWays = func(data string) bool {
		v, _ := c.Decode(data)
		return sameBothWays(&v)
	}
	return w
}

func sameBothWays(v any) bool {
	m, ok := v.(interface {
		encoding.TextMarshaler
		encoding.BinaryMarshaler
	})
	if !ok {
		return true // then only the stored pairs can tell
	}
	text, err1 := m.MarshalText()
	binary, err2 := m.MarshalBinary()
	return err1 == nil && err2 == nil && string(text) == string(binary)
}

// fits reports whether w writes what a codec of the noted form has written.
func (w witness) fits(noted form, samples []string) bool {
	// Any bytes are plain, and a number too wide for one type does not make it another codec.
	if w.form == plainForm || w.form == decimalForm && noted == decimalForm || w.form == customForm && noted == plainForm {
		return true
	}
	// Some text is also a valid binary encoding, of another value.
	crossed := w.form == textForm && noted == binaryForm || w.form == binaryForm && noted == textForm
	good := 0
	for _, data := range samples {
		if w.rewrites(data) && (!crossed || w.bothWays(data)) {
			good++
		}
	}
	// A stray pair must not lock out the map's own codec.
	return 2*good >= len(samples) && (!crossed || good > 0)
}

// sampleSize is how many pairs a codec is tried on.
const sampleSize = 8

// checkCodecs refuses codecs that do not fit the map's note. A map that has no note opens
// with any, and takes one from the first writer whose codecs fit its pairs.
func checkCodecs(ctx context.Context, raw RawMap, readOnly bool, codecs [2]witness) error {
	keeper, ok := raw.(RawCodecKeeper)
	if !ok {
		return nil
	}
	note, err := keeper.Codecs(ctx, "")
	if err != nil || note == "" && readOnly {
		return err
	}
	var samples [2][]string
	if codecs[0].form != plainForm || codecs[1].form != plainForm {
		page, err := raw.Scan(ctx, ByKey, "", sampleSize)
		if err != nil && !errors.Is(err, ErrCorrupt) { // damage is for the call that meets it to report
			return err
		}
		for _, p := range page.Pairs {
			samples[0], samples[1] = append(samples[0], p.Key), append(samples[1], p.Value)
		}
	}
	if note == "" {
		if !codecs[0].fits("", samples[0]) || !codecs[1].fits("", samples[1]) {
			return nil
		}
		// Opening never needed room or the right to write, so it goes on without a note.
		if note, err = keeper.Codecs(ctx, string(codecs[0].form+" "+codecs[1].form)); err != nil {
			return ctx.Err()
		}
	}
	keys, values, _ := strings.Cut(note, " ")
	for side, noted := range [2]form{form(keys), form(values)} {
		if !codecs[side].fits(noted, samples[side]) {
			return fmt.Errorf("its %s were %w: a %.20s one, whose bytes this %s one does not write",
				[2]string{"keys", "values"}[side], ErrCodec, noted, codecs[side].form)
		}
	}
	return nil
}
