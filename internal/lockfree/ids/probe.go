package ids

import (
	"math/bits"

	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/fast"
	"github.com/tandem/tandem/internal/base/knobs"
)

// probe is a quick search for a block of strings. It stores the ids that it finds, and
// returns the other strings, which may yet be there. hashed reports that it has tried the
// index, and so has stored their hashes.
func (t *Text) probe(b *block, ss []string) (missed bitset, hashed bool) {
	table := t.Hot.Load()
	switch {
	case t.needsStages(ss, table != nil):
		return t.probeInStages(b, ss), true
	case table != nil:
		return table.FindAll(ss, &b.ids), false
	}
	return everyOne(ss), false
}

func everyOne(ss []string) bitset { return 1<<len(ss) - 1 }

// needsStages reports whether probeInStages is likely to be the faster. The stages cost
// more instructions, above all for a string that is not tiny, and save cache misses.
func (t *Text) needsStages(ss []string, hasHot bool) bool {
	count, stagesAt := atom.Load32(&t.roughCount), uint32(knobs.Get().StagesAt)
	switch {
	case count >= 32*stagesAt: // nearly any string would miss the cache
		return true
	case count < stagesAt && hasHot, !fast.Kernels:
		return false
	}
	// In between, it depends on how many of the first few strings the assembly can take.
	sample, others := ss[:min(len(ss), 16)], 0
	for _, s := range sample {
		if !isTiny(s) {
			others++
		}
	}
	if count < 4*stagesAt && hasHot {
		return others == 0
	}
	return others <= len(sample)/4
}

// probeInStages passes the hot table by. It hashes all the strings, then finds all their
// slots, and then compares all their records, so that the cache misses of each stage
// overlap. The assembly takes the tiny strings, and Go the others.
func (t *Text) probeInStages(b *block, ss []string) (missed bitset) {
	others := everyOne(ss)
	if fast.Kernels {
		others = bits.Reverse64(^hashTinies(t, b, ss)) >> (Block - len(ss))
		t.hashEach(b, ss, others)
		firstMatches(t, b, len(ss))
		missed = bits.Reverse64(tinyIDs(t, b, ss)) >> (Block - len(ss))
	} else {
		t.hashEach(b, ss, others)
		t.firstMatches(b, len(ss))
		missed = others
	}
	for ; others != 0; others &= others - 1 {
		i := lowest(others)
		b.ids[i] = None
		if record := t.record(b.refs[i]); holdsText(record, ss[i]) {
			b.ids[i] = stampOf(record)
		}
		if b.ids[i] != None {
			missed &^= 1 << i
		}
	}
	return missed
}

func (t *Text) hashEach(b *block, ss []string, which bitset) {
	for ; which != 0; which &= which - 1 {
		i := lowest(which)
		b.hashes[i] = t.hash(ss[i])
	}
}

// firstMatches finds the first record with each of n hashes.
func (t *Text) firstMatches(b *block, n int) {
	t.touchSlots(b.hashes[:n])
	for i, h := range b.hashes[:n] {
		b.refs[i] = t.index.firstMatch(h)
	}
	t.touchRecords(b.refs[:n])
}
