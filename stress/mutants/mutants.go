package main

// mutant is one plausible mistake: in a file under internal/, the one occurrence
// of right becomes wrong.
type mutant struct {
	name, file   string
	right, wrong string
	// try is the explorer's subtests that are likeliest to catch it. All the others
	// run only if these pass.
	try string
}

func schedules(scenario string) string { return "^TestEverySchedule$/^" + scenario + "," }
func stalls(operation string) string   { return "^TestStallInEveryOperation$/^" + operation + "-" }
func lockstep(scenario string) string  { return "^TestNoLivelock$/^" + scenario + "," }

var mutants = []mutant{
	// The table and its shards.
	{"cell-store-for-cas", "table/table.go",
		"atom.CASPtr(s.cell, s.seen.p, next.p)", "atom.CASPtr(s.cell, atom.LoadPtr(s.cell), next.p)", schedules("map-one-key")},
	{"write-ignores-frozen-cell", "table/table.go",
		"if s.seen.frozen() {", "if false {", schedules("map-rebuild")},
	{"claim-ignores-seal", "table/table.go",
		"if tags.sealed() {", "if false {", schedules("map-rebuild")},
	{"rebuild-skips-freezing", "table/rebuild.go",
		"for !c.frozen() &&", "for false &&", schedules("map-rebuild")},
	{"directory-store-for-cas", "shards/replace.go",
		"s.dir.CompareAndSwap(dir, &directory[E]{shards})", "s.dir.Store(&directory[E]{shards}); true", schedules("map-two-splits")},
	{"shard-replaced-twice", "shards/replace.go",
		".usage != old.usage {", ".usage == nil {", schedules("map-rebuild")},
	{"rebuild-waits-for-first", "shards/replace.go",
		"!atom.GiveWay(", "false && !atom.GiveWay(", stalls("map-Swap")},
	{"turn-ends-the-queue", "table/turns.go",
		"s.Record == Record(mine);", "s.Record != nil;", schedules("map-turns")},

	// The bimap's commit.
	{"owns-in-any-order", "pairs/commit.go",
		"first, second = second, first", "_ = first", schedules("bimap-crossing-read")},
	{"owner-is-not-helped", "pairs/commit.go",
		"l.drive(o.write())", "continue", stalls("bimap-ForcePut")},
	{"status-store-for-cas", "pairs/commit.go",
		"atom.CAS32(w.statusWord(), pending, committed)", "atom.Store32(w.statusWord(), committed)", schedules("freeze-fails-write")},
	{"reader-trusts-pending-write", "pairs/read.go",
		"if o.state() != committed {", "if o.state() == failed {", schedules("bimap-both-sides")},
	{"reader-hops-once", "pairs/read.go",
		"for range 2 {", "for range 1 {", schedules("bimap-stale-side")},
	{"refusal-is-not-rechecked", "pairs/write.go",
		"x.pair == nil || v.Find(key) == nil && x.pair.current()", "true", schedules("bimap-refusal-unbound")},
	{"sweep-chases-rival", "pairs/anchor.go",
		"a.Record == first &&", "a.Record != nil &&", lockstep("bimap-sweep")},
	{"batch-owns-in-any-order", "pairs/batch.go",
		"return cmp.Compare(", "return 0 * cmp.Compare(", schedules("bimap-two-batches")},

	// Freeze.
	{"delete-in-one-cas", "pairs/write.go",
		"if v.ledger.attempt(&write{anchors",
		"if r.swapOwner(owner{}, owner{}.passTo(&write{status: committed})) && func() bool { v.ledger.count.Add(-1); return true }() || v.ledger.attempt(&write{anchors",
		schedules("freeze-delete")},
	{"late-helper-logs-old-write", "pairs/freeze.go",
		"if w.state() != pending {", "if false {", schedules("freeze-late-helper")},
	{"commit-before-journal", "pairs/commit.go",
		"if journals := l.journals.Load();", "atom.CAS32(w.statusWord(), pending, committed)\nif journals := l.journals.Load();", schedules("freeze-move")},
	{"scan-leaves-write-pending", "pairs/freeze.go",
		"if o.state() == pending {", "if false {", schedules("freeze-move")},
	{"commit-passes-closed-journal", "pairs/freeze.go",
		"if !j.push(w) {", "if !j.push(w) && false {", schedules("freeze-closing")},
	{"journal-left-undecided", "pairs/freeze.go",
		"w.fail()", "_ = w", schedules("freeze-closing")},

	// The interner.
	{"slot-store-for-cas", "ids/index.go",
		"atom.CAS64(sh.At(i), uint64(empty), ", "atom.CAS64(sh.At(i), atom.Load64(sh.At(i)), ", schedules("intern-one-string")},
	{"insert-ignores-seal", "ids/index.go",
		"&& !sh.Sealed() {", "{", schedules("intern-split")},
	{"seal-after-catching-up", "ids/rebuild.go",
		"old.Seal()", "defer old.Seal()", schedules("intern-split")},
	{"log-store-for-cas", "ids/number.go",
		"atom.CAS32(entry, 0, ", "atom.CAS32(entry, atom.Load32(entry), ", schedules("intern-numbering")},
	{"stamp-read-before-checkpoint", "ids/number.go",
		"c.append(r, from); id == None", "c.append(r, atom.Load32(&c.log.checkpoint)); id == None", schedules("intern-checkpoint")},
	{"checkpoint-passes-unstamped", "ids/number.go",
		"c.arena.stamp(ref(atom.Load32(&entries[i])), id)", "_ = i", schedules("intern-checkpoint")},
	{"lookup-trusts-missing-stamp", "ids/number.go",
		"c.log.seek(r, from); found {", "c.log.seek(r, from); found && false {", schedules("intern-readers")},
	{"limit-checked-only-early", "ids/number.go",
		"case c.limited() &&", "case false &&", schedules("intern-last-id")},
	{"full-without-looking-again", "ids/text.go",
		"have been s.\n\treturn t.Lookup(s)", "have been s.\n\treturn None", schedules("intern-last-id")},
	{"cursor-cas-unchecked", "ids/arena.go",
		"uint64(cur.after(units))) {", "uint64(cur.after(units))) || true {", schedules("intern-batch-single")},
	{"insert-waits-for-refill", "ids/arena.go",
		"if atom.GiveWay(", "if true || atom.GiveWay(", stalls("intern-Insert")},
}
