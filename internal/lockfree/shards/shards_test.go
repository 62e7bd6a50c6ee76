package shards

import (
	"testing"
	"unsafe" // Sizes alone.

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// Each rebuild copies the directory, which stays deep after a map has drained.
func TestAnEmptyShardLastsLongEnoughToPayForTheDirectory(t *testing.T) {
	load := Load{Fresh: 50, Limit: 80}
	s := Set{kind: &Kind{Size: 8, Allocate: Allocate[uint64], Sole: load, Split: load, Spare: 2}}
	for depth := range uint8(maxDepth + 1) {
		shard := s.newShard(0, depth)
		if perKey := unsafe.Sizeof(shard) << depth / uintptr(shard.usage.limit); perKey > 512 {
			t.Errorf("at depth %d, each new key copies %d bytes of directory", depth, perKey)
		}
		if smallest := s.Smallest(&shard); shard.Len() < smallest || shard.Len() > 2*smallest {
			t.Errorf("at depth %d, an empty shard has %d elements, but Smallest is %d", depth, shard.Len(), smallest)
		}
	}
}
