package codec

import (
	"encoding"
	"fmt"
	"math"
	"reflect"
	"strings"
	"unicode/utf8"
)

// checkBlocks refuses text that yaml.v3 would write as a block whose indentation it then
// misreads: the document fails to load, or loads with other text.
func checkBlocks(v reflect.Value, depth int) error {
	if !v.IsValid() || v.Type().Implements(reflect.TypeFor[yamlMarshaler]()) {
		return nil
	}
	if depth > maxDepth {
		return fmt.Errorf("a %v holds itself", v.Type())
	}
	if v.Kind() == reflect.String {
		if first, _ := utf8.DecodeRuneInString(v.String()); strings.ContainsRune(" \t\n\u2028\u2029", first) && strings.Contains(v.String(), "\n") {
			return fmt.Errorf("%.40q has a line break and begins with white space, which YAML packages do not keep; use JSON or gob", v.String())
		}
	}
	for part := range encodedParts(v, "yaml") {
		if err := checkBlocks(part, depth+1); err != nil {
			return err
		}
	}
	return nil
}

// backFromYAML has no YAML package to try, so it follows yaml.v3's rules by itself.
func backFromYAML(column reflect.Value, _ bool) (reflect.Value, error) {
	return mapColumn(column, func(from, to reflect.Value) error { return yamlCopy(from.Addr(), to.Addr(), 0) })
}

func hasYAMLDecoder(t reflect.Type) bool {
	_, ok := reflect.PointerTo(t).MethodByName("UnmarshalYAML") // it has several signatures
	return ok
}

// yamlCopy sets the parts of to, which is zero, that would come back as from has them.
func yamlCopy(from, to reflect.Value, depth int) error {
	kind := from.Kind()
	if depth > maxDepth {
		return fmt.Errorf("a %v holds itself", from.Type())
	}
	if hasNil(from.Type()) && from.IsNil() {
		return nil
	}
	if kind == reflect.Pointer && to.IsNil() {
		to.Set(reflect.New(from.Type().Elem()))
	}
	if done, err := yamlCopyEncoded(from, to); done {
		return err
	}
	switch kind {
	case reflect.Pointer:
		return yamlCopy(from.Elem(), to.Elem(), depth+1)
	case reflect.Interface:
		if from.NumMethod() > 0 {
			return fmt.Errorf("YAML cannot tell which type a %v holds", from.Type())
		}
		if resolvesToItself(from.Interface()) {
			to.Set(from)
		}
	case reflect.Struct:
		for i := range from.NumField() {
			f := from.Type().Field(i)
			name, options, _ := strings.Cut(f.Tag.Get("yaml"), ",")
			if f.Anonymous && !f.IsExported() && name != "-" && (f.Type.Kind() != reflect.Struct || !strings.Contains(options, "inline")) {
				return fmt.Errorf("the embedded %v needs the tag `yaml:\",inline\"`", f.Type)
			}
			if (f.IsExported() || f.Anonymous) && name != "-" {
				if err := yamlCopy(from.Field(i), to.Field(i), depth+1); err != nil {
					return err
				}
			}
		}
	case reflect.Slice, reflect.Array:
		if kind == reflect.Slice {
			to.Set(reflect.MakeSlice(from.Type(), from.Len(), from.Len()))
		}
		for i := range from.Len() {
			if err := yamlCopy(from.Index(i), to.Index(i), depth+1); err != nil {
				return err
			}
		}
	case reflect.Chan, reflect.Func, reflect.Complex64, reflect.Complex128, reflect.UnsafePointer:
		return fmt.Errorf("YAML has no %v", from.Type())
	default:
		if !from.CanFloat() || from.Float() != 0 { // -0 is read as the integer 0
			to.Set(from)
		}
	}
	return nil
}

// yamlCopyEncoded is yamlCopy, and reports done, if from encodes itself.
func yamlCopyEncoded(from, to reflect.Value) (done bool, err error) {
	if from.Kind() == reflect.Interface || !from.CanInterface() {
		return false, nil
	}
	if from.Kind() == reflect.Pointer {
		to = to.Elem()
	}
	decoder, readsText := to.Addr().Interface().(encoding.TextUnmarshaler)
	_, writesYAML := from.Interface().(yamlMarshaler)
	encoder, writesText := from.Interface().(encoding.TextMarshaler)
	switch {
	case !writesYAML && !writesText:
		return false, nil
	case hasYAMLDecoder(to.Type()) || writesYAML && readsText: // only they know, so they are trusted
		to.Set(reflect.Indirect(from))
		return true, nil
	case !readsText:
		return true, fmt.Errorf("%v encodes itself, but has no UnmarshalYAML or UnmarshalText", to.Type())
	}
	text, err := encoder.MarshalText()
	if err != nil {
		return true, err
	}
	return true, decoder.UnmarshalText(text)
}

// resolvesToItself reports whether v comes back into an interface with its own type.
func resolvesToItself(v any) bool {
	switch v := v.(type) {
	case nil, string, bool, int:
		return true
	case float64:
		return v != math.Trunc(v) || math.Abs(v) >= 1e21 // a whole number is written as an integer
	case []any:
		for _, element := range v {
			if !resolvesToItself(element) {
				return false
			}
		}
		return true
	}
	return false
}
