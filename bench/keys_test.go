package bench

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"strings"
)

// The functions in this file make key number i of one kind. Each call returns an
// equal key in new memory, so that no comparison is cut short by equal pointers.

// noise returns a generator that depends on i alone.
func noise(i int) (r rand.PCG) {
	r.Seed(uint64(i)*0x9e3779b97f4a7c15, uint64(i))
	return r
}

func word(i int) uint64 {
	r := noise(i)
	return r.Uint64()
}

func noiseBytes(i, n int) []byte {
	r, data := noise(i), make([]byte, 0, n+7)
	for len(data) < n {
		data = binary.LittleEndian.AppendUint64(data, r.Uint64())
	}
	return data[:n]
}

// letters has any length from shortest to longest.
func letters(i, shortest, longest int) string {
	text := noiseBytes(i, shortest+int(word(^i)%uint64(longest-shortest+1)))
	for j, c := range text {
		text[j] = 'a' + c%26
	}
	return strings.Clone(string(text)) // a conversion alone shares its one-byte strings
}

func shortText(i int) string { return letters(i, 1, 7) }
func mixedText(i int) string { return letters(i, 1, 40) }

func longPath(i int) string {
	return fmt.Sprintf("/var/lib/warehouse/tenants/%04d/datasets/events/partitions/%02d/%s.parquet", i%50, i%24, letters(i, 30, 30))
}

func uuidBytes(i int) [16]byte {
	id := [16]byte(noiseBytes(i, 16))
	id[6], id[8] = id[6]&0x0f|0x40, id[8]&0x3f|0x80 // version 4
	return id
}

func appendUUID(dst []byte, i int) []byte {
	id := uuidBytes(i)
	for _, group := range [][]byte{id[:4], id[4:6], id[6:8], id[8:10]} {
		dst = append(hex.AppendEncode(dst, group), '-')
	}
	return hex.AppendEncode(dst, id[10:])
}

func uuidText(i int) string { return string(appendUUID(make([]byte, 0, 36), i)) }

func bytes20(i int) [20]byte { return [20]byte(noiseBytes(i, 20)) }
func digest(i int) [32]byte  { return [32]byte(noiseBytes(i, 32)) }
func bytes64(i int) [64]byte { return [64]byte(noiseBytes(i, 64)) }

func anyInt(i int) int         { return int(word(i)) }
func anyUint16(i int) uint16   { return uint16(word(i)) }
func anyFloat64(i int) float64 { return float64(word(i)>>24) / 100 }

// gridPoint has small coordinates of either sign.
func gridPoint(i int) [2]int32 {
	x := word(i)
	return [2]int32{int32(x) >> 20, int32(x>>32) >> 20}
}

// addrPort is IPv6 one time in four.
func addrPort(i int) netip.AddrPort {
	data := noiseBytes(i, 16)
	addr := netip.AddrFrom4([4]byte(data))
	if i%4 == 0 {
		copy(data, "\x20\x01\x0d\xb8")
		addr = netip.AddrFrom16([16]byte(data))
	}
	return netip.AddrPortFrom(addr, anyUint16(^i))
}

type (
	userName   string
	twoStrings struct{ namespace, name string }
	textAndInt struct {
		name    string
		version int
	}
	padded struct {
		kind uint8
		id   uint64
		port uint16
	}
)

func namedText(i int) userName { return userName(letters(i, 8, 16)) }

// qualifiedName shares its first field with many other keys.
func qualifiedName(i int) twoStrings { return twoStrings{letters(i%50, 4, 12), letters(i, 8, 24)} }

func versionedName(i int) textAndInt { return textAndInt{letters(i/4, 8, 16), i % 4} }
func paddedStruct(i int) padded      { return padded{uint8(i % 5), word(i), uint16(i % 1000)} }

func boxed(i int) any {
	switch i % 4 {
	case 0:
		return anyInt(i)
	case 1:
		return letters(i, 8, 16)
	case 2:
		return uuidBytes(i)
	default:
		return versionedName(i)
	}
}

type object [4]int

// pointers must remember its keys, as a pointer is equal only to itself.
func pointers() func(i int) *object {
	var made []*object
	return func(i int) *object {
		for len(made) <= i {
			made = append(made, new(object))
		}
		return made[i]
	}
}
