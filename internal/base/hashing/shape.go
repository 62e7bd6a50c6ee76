package hashing

import (
	"math"
	"reflect"
	"sync"
	"unsafe" // Reads the parts of a key at the offsets that reflect gives.
)

// Class says how keys are hashed and compared.
type Class uint8

// The classes. A flat key is one that == compares as bytes, but for its padding and
// blank fields: it holds no string, float or interface.
const (
	_          Class = iota
	Text             // a string
	WholeWord        // flat, of 8 bytes that all count, and perhaps padding after them
	PartWord         // flat, of 1 or 2 bytes
	OneWord          // any other that is flat, of 4 to 8 bytes
	TwoWords         // flat, of 9 to 16 bytes
	FourWords        // flat, of 17 to 32 bytes
	Run              // flat and longer, with no gap
	Boxed            // an interface without methods
	Composite        // any other comparable type, part by part
	UserHashed       // by a Hasher
)

// Shape is what == looks at in a type.
type Shape struct {
	// A key of a few words is read by loads from its start and its end, which may
	// overlap. last is the offset of the last, and masks clear what == ignores.
	masks [4]uint64
	last  int
	class Class
	// mayBeNaN is set if a key can be unequal to itself.
	mayBeNaN bool
	parts    []part
}

// MayBeNaN reports whether a key can be unequal to itself.
func (s *Shape) MayBeNaN() bool { return s.mayBeNaN }

// part is a field, or a run of flat fields.
type part struct {
	kind     partKind
	at, size uintptr
}

type partKind uint8

const (
	bytesPart partKind = iota
	textPart
	float32Part
	float64Part
	anyPart     // an interface without methods
	methodsPart // any other interface
)

var (
	shapes sync.Map // by reflect.Type
	// The commonest keys spare a new container that lookup.
	textShape   = newShape(reflect.TypeFor[string]())
	int32Shape  = newShape(reflect.TypeFor[int32]())
	int64Shape  = newShape(reflect.TypeFor[int64]())
	hasherShape = &Shape{class: UserHashed, mayBeNaN: true}
)

func shapeOf(t reflect.Type) *Shape {
	switch kind := t.Kind(); {
	case kind == reflect.String:
		return textShape
	case reflect.Int <= kind && kind <= reflect.Uintptr && t.Size() >= 4:
		return bitsShape(t.Size())
	}
	s, ok := shapes.Load(t)
	if !ok {
		s, _ = shapes.LoadOrStore(t, newShape(t))
	}
	return s.(*Shape)
}

func bitsShape(size uintptr) *Shape {
	if size == 4 {
		return int32Shape
	}
	return int64Shape
}

func newShape(t reflect.Type) *Shape {
	s := &Shape{class: Composite}
	s.add(t, 0)
	flat := true
	for _, p := range s.parts {
		flat = flat && p.kind == bytesPart
		s.mayBeNaN = s.mayBeNaN || p.kind > textPart
	}
	switch size := int(t.Size()); {
	case len(s.parts) == 1 && s.parts[0] == part{kind: textPart}:
		s.class = Text
	case len(s.parts) == 1 && s.parts[0] == part{kind: anyPart}:
		s.class = Boxed
	case len(s.parts) == 1 && s.parts[0] == part{bytesPart, 0, 8}:
		s.class = WholeWord
	case flat && 0 < size && size != 3 && size <= 32:
		s.setWords(size)
	case flat && len(s.parts) == 1 && s.parts[0].size > 16:
		s.class = Run
	}
	return s
}

// add appends the parts of a t that lies at an offset.
func (s *Shape) add(t reflect.Type, at uintptr) {
	switch t.Kind() {
	case reflect.Struct:
		for i := range t.NumField() {
			if f := t.Field(i); f.Name != "_" {
				s.add(f.Type, at+f.Offset)
			}
		}
	case reflect.Array:
		for offset := uintptr(0); offset < t.Size(); offset += t.Elem().Size() {
			s.add(t.Elem(), at+offset)
		}
	case reflect.String:
		s.parts = append(s.parts, part{kind: textPart, at: at})
	case reflect.Float32, reflect.Complex64:
		s.addFloats(float32Part, at, 4, t.Size())
	case reflect.Float64, reflect.Complex128:
		s.addFloats(float64Part, at, 8, t.Size())
	case reflect.Interface:
		kind := methodsPart
		if t.NumMethod() == 0 {
			kind = anyPart
		}
		s.parts = append(s.parts, part{kind: kind, at: at})
	default:
		if n := len(s.parts) - 1; n >= 0 && s.parts[n].kind == bytesPart && s.parts[n].at+s.parts[n].size == at {
			s.parts[n].size += t.Size()
		} else {
			s.parts = append(s.parts, part{bytesPart, at, t.Size()})
		}
	}
}

func (s *Shape) addFloats(kind partKind, at, each, size uintptr) {
	for offset := uintptr(0); offset < size; offset += each {
		s.parts = append(s.parts, part{kind: kind, at: at + offset})
	}
}

// setWords makes the masks by reading a key whose compared bytes are all ones.
func (s *Shape) setWords(size int) {
	var ones [32]byte
	for _, p := range s.parts {
		for i := range p.size {
			ones[p.at+i] = 0xff
		}
	}
	switch {
	case size < 4:
		s.class, s.last, s.masks[0] = PartWord, size-1, math.MaxUint64
		s.masks[0] = s.Bytes(unsafe.Pointer(&ones))
	case size <= 8:
		s.class, s.last = OneWord, size-4
		s.masks[0] = uint64(le.Uint32(ones[:])) | uint64(le.Uint32(ones[s.last:]))<<32
	case size <= 16:
		s.class, s.last = TwoWords, size-8
		s.masks = [4]uint64{le.Uint64(ones[:]), le.Uint64(ones[s.last:])}
	default:
		s.class, s.last = FourWords, size-8
		s.masks = [4]uint64{le.Uint64(ones[:]), le.Uint64(ones[8:]), le.Uint64(ones[s.last-8:]), le.Uint64(ones[s.last:])}
	}
}

// WordAt reads a key of class WholeWord.
func WordAt(key unsafe.Pointer) uint64 { return le.Uint64((*[8]byte)(key)[:]) }

// Bytes reads a key of class PartWord.
func (s *Shape) Bytes(key unsafe.Pointer) uint64 {
	return (uint64(*(*byte)(key)) | uint64(*(*byte)(unsafe.Add(key, s.last)))<<8) & s.masks[0]
}

// Word reads a key of class OneWord.
func (s *Shape) Word(key unsafe.Pointer) uint64 {
	return (load32(key, 0) | load32(unsafe.Add(key, s.last), 0)<<32) & s.masks[0]
}

// Words reads a key of class TwoWords.
func (s *Shape) Words(key unsafe.Pointer) Block {
	return Block{load64(key, 0) & s.masks[0], load64(key, s.last) & s.masks[1]}
}

// Front reads the first half of a key of class FourWords.
func (s *Shape) Front(key unsafe.Pointer) Block {
	return Block{load64(key, 0) & s.masks[0], load64(key, 8) & s.masks[1]}
}

// Back reads the second half.
func (s *Shape) Back(key unsafe.Pointer) Block {
	return Block{load64(key, s.last-8) & s.masks[2], load64(key, s.last) & s.masks[3]}
}
