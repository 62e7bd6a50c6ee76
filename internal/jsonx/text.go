package jsonx

import (
	"bytes"
	"encoding"
	"encoding/json"
	"fmt"
	"iter"
	"reflect"
	"strconv"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// encoding/json silently replaces bad text with U+FFFD, which can turn two keys
// into one. The checks here find where it would.

// checkDocument refuses well-formed JSON whose text decoding would alter.
func checkDocument(data []byte) error {
	if !utf8.Valid(data) {
		for at := 0; ; {
			r, size := utf8.DecodeRune(data[at:])
			if r == utf8.RuneError && size == 1 {
				return fmt.Errorf("invalid UTF-8 at byte %d", at)
			}
			at += size
		}
	}
	low := -1 // where the second half of a surrogate pair stands
	for at, r := range escapes(data) {
		if at == low || !utf16.IsSurrogate(r) {
			continue
		}
		low = at + escapeLen
		if utf16.DecodeRune(r, escapeAt(data, low)) == unicode.ReplacementChar {
			return fmt.Errorf("lone surrogate %s at byte %d", data[at:low], at)
		}
	}
	return nil
}

const escapeLen = len(`\u0000`)

// escapes yields the offset and value of each \u escape in well-formed JSON.
func escapes(data []byte) iter.Seq2[int, rune] {
	return func(yield func(int, rune) bool) {
		for at := 0; at < len(data); at += 2 {
			skip := bytes.IndexByte(data[at:], '\\')
			if skip < 0 {
				return
			}
			at += skip
			if r := escapeAt(data, at); r >= 0 && !yield(at, r) {
				return
			}
		}
	}
}

// escapeAt returns the value of the \u escape at an offset, or -1.
func escapeAt(data []byte, at int) rune {
	if at+escapeLen > len(data) || data[at] != '\\' || data[at+1] != 'u' {
		return -1
	}
	n, err := strconv.ParseUint(string(data[at+2:at+escapeLen]), 16, 16)
	if err != nil {
		return -1
	}
	return rune(n)
}

// checkEncoded refuses data, the encoding of what v points to, if it does not
// hold that value's text.
func checkEncoded(v any, data []byte) error {
	// U+FFFD may be the user's own, so only the source can tell.
	if bytes.Contains(data, []byte(`\ufffd`)) || bytes.Contains(data, []byte("\uFFFD")) {
		if err := checkSource(reflect.ValueOf(v), 0); err != nil {
			return err
		}
	}
	return checkDocument(data) // a Marshaler's bytes are passed on unchecked
}

// maxDepth ends a cycle through fields that encoding/json leaves out.
const maxDepth = 10000

// checkSource looks for invalid UTF-8 in the parts of v that are encoded.
func checkSource(v reflect.Value, depth int) error {
	kind := v.Kind()
	if !v.IsValid() || depth > maxDepth || (kind == reflect.Pointer || kind == reflect.Interface) && v.IsNil() {
		return nil
	}
	if done, err := checkMarshaler(v); done {
		return err
	}
	var parts []reflect.Value
	switch kind {
	case reflect.String:
		return checkString(v.String())
	case reflect.Pointer, reflect.Interface:
		parts = append(parts, v.Elem())
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			parts = append(parts, v.Index(i))
		}
	case reflect.Map:
		for it := v.MapRange(); it.Next(); {
			parts = append(parts, it.Key(), it.Value())
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if f := v.Type().Field(i); (f.IsExported() || f.Anonymous) && f.Tag.Get("json") != "-" {
				parts = append(parts, v.Field(i))
			}
		}
	}
	for _, part := range parts {
		if err := checkSource(part, depth+1); err != nil {
			return err
		}
	}
	return nil
}

// checkMarshaler checks v's output, and reports done, if v encodes itself.
func checkMarshaler(v reflect.Value) (done bool, err error) {
	if !v.CanInterface() {
		return false, nil
	}
	if v.CanAddr() && v.Kind() != reflect.Pointer {
		v = v.Addr()
	}
	switch m := v.Interface().(type) {
	case json.RawMessage, *json.RawMessage:
		return true, nil
	case json.Marshaler:
		// Its source is out of sight, but json.Marshal, which it most likely
		// calls, escapes U+FFFD only where it has replaced something.
		data, err := m.MarshalJSON()
		for _, r := range escapes(data) {
			if r == unicode.ReplacementChar {
				return true, fmt.Errorf("invalid UTF-8 was replaced in %s", data)
			}
		}
		return true, err
	case encoding.TextMarshaler:
		text, err := m.MarshalText()
		if err != nil {
			return true, err
		}
		return true, checkString(string(text))
	}
	return false, nil
}

func checkString(s string) error {
	if !utf8.ValidString(s) {
		return fmt.Errorf("invalid UTF-8 in %q", s)
	}
	return nil
}
