package ids

import (
	"math/bits"

	"github.com/tandem/tandem/internal/base/atom"
	"github.com/tandem/tandem/internal/base/fast"
	"github.com/tandem/tandem/internal/base/hashing"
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
	// In between, the assembly must be able to take nearly all of the first few strings.
	// Empty cells are quicker in the hot table, for as long as that stays small.
	sample, others := ss[:min(len(ss), 16)], 0
	for _, s := range sample {
		if len(s) > maxTiny {
			others++
		} else if s == "" && hasHot && count < 4*stagesAt {
			return false
		}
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
		// A ref of 0 leads to no text and no stamp, so it needs no test of its own.
		record := t.record(b.refs[i])
		s, stored := ss[i], textOf(record)
		b.ids[i] = None
		if len(s) == len(stored) && (s == "" || sameText(s, stored)) {
			b.ids[i] = stampOf(record)
		}
		if b.ids[i] != None {
			missed &^= 1 << i
		}
	}
	return missed
}

// hashEach hashes some of the strings. The commonest that are not tiny take no call.
func (t *Text) hashEach(b *block, ss []string, which bitset) {
	for ; which != 0; which &= which - 1 {
		i := lowest(which)
		switch s := ss[i]; {
		case s == "":
			b.hashes[i] = narrow(t.seed.Empty())
		case hashing.Is17To48(s):
			b.hashes[i] = narrow(t.seed.Four(t.seed.Blend(hashing.First16(s), hashing.Last16(s), len(s)), hashing.Middle16(s)))
		default:
			b.hashes[i] = t.hash(s)
		}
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
