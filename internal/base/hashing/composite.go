package hashing

import (
	"math"
	"unsafe" // Reads the parts of a key at the offsets that reflect gave.
)

// withMethods is laid out as every interface that has a method is. Package reflect
// reads such interfaces in the same way.
type withMethods interface{ m() }

// text returns a run of bytes, or a string's.
func (p *part) text(key unsafe.Pointer) string {
	if p.kind == textPart {
		return *(*string)(unsafe.Add(key, p.at))
	}
	return unsafe.String((*byte)(unsafe.Add(key, p.at)), p.size)
}

func (p *part) float(key unsafe.Pointer) float64 {
	if p.kind == float32Part {
		return float64(*(*float32)(unsafe.Add(key, p.at)))
	}
	return *(*float64)(unsafe.Add(key, p.at))
}

func (p *part) boxed(key unsafe.Pointer) any {
	if p.kind == anyPart {
		return *(*any)(unsafe.Add(key, p.at))
	}
	return *(*withMethods)(unsafe.Add(key, p.at))
}

func (id *Identity) hashParts(key unsafe.Pointer) uint64 {
	seed := &id.Seed
	var sum uint64
	for i := range id.Shape.parts {
		var h uint64
		switch p := &id.Shape.parts[i]; p.kind {
		case bytesPart, textPart:
			if text := p.text(key); Is8To16(text) {
				h = seed.Text8To16(Read8To16(text), len(text))
			} else {
				h = seed.String(text)
			}
		case float32Part, float64Part:
			if f := p.float(key); f != 0 { // -0 equals 0
				h = math.Float64bits(f)
			}
		default:
			h = Sum(processSeed, p.boxed(key))
		}
		sum = fold(h^seed.c, sum^seed.d)
	}
	return seed.finish(sum)
}

func (s *Shape) equalParts(x, y unsafe.Pointer) bool {
	for i := range s.parts {
		switch p := &s.parts[i]; p.kind {
		case bytesPart, textPart:
			if p.text(x) != p.text(y) {
				return false
			}
		case float32Part, float64Part:
			if p.float(x) != p.float(y) {
				return false
			}
		default:
			if p.boxed(x) != p.boxed(y) {
				return false
			}
		}
	}
	return true
}
