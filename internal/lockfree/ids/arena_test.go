package ids

import (
	"testing"

	"github.com/tandem/tandem/internal/base/knobs"
)

// Records of a third of a chunk, each longer than the last, get a chunk each. That
// is the worst case, and gives the 5 GiB that package intern promises.
func TestTheWorstSizesStillUseAThirdOfEachChunk(t *testing.T) {
	k := knobs.Default
	k.FirstChunk, k.MaxChunks = k.MaxChunk, 33
	defer knobs.Set(k)()
	var a arena
	a.init(textUnit, allocateText)
	var held uint64
	for units := uint64(k.MaxChunk/textUnit/3 + 1); ; units++ {
		if a.reserve(units).ref() == 0 {
			break
		}
		held += units * textUnit
	}
	if all := held / uint64(k.MaxChunks-1) * uint64(knobs.Default.MaxChunks); all < 5<<30 {
		t.Errorf("a whole arena would hold %d MiB", all>>20)
	}
}
