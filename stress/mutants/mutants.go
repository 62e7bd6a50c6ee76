package main

// mutant is one plausible mistake: in a file under internal/lockfree, the one
// occurrence of right becomes wrong.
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
		"s.dir.CompareAndSwap(dir, replaced)", "s.dir.Store(replaced); true", schedules("map-two-splits")},
	{"shard-replaced-twice", "shards/replace.go",
		".usage != old.usage {", ".usage == nil {", schedules("map-rebuild")},
	{"rebuild-waits-for-first", "shards/replace.go",
		"!atom.GiveWay(", "false && !atom.GiveWay(", stalls("map-Swap")},
	{"rebuild-trusts-survey", "table/rebuild.go",
		"if was != is {", "if was != is && false {", schedules("map-rebuild")},
	{"rebuild-keeps-replaced-entry", "table/rebuild.go",
		"range live[:n] {", "range live[:0] {", schedules("map-rebuild")},

	// Turns.
	{"turn-ends-the-queue", "table/turns.go",
		"if q.present() > 1 {", "if false {", schedules("map-turns")},
	{"turn-keeps-the-baton", "table/turns.go",
		"u.line.baton.Pass()", "_ = u.line", schedules("map-turns")},
	{"write-drops-turn", "table/table.go",
		"if s.entry.hasTurn() {", "if false {", schedules("turn-plain-writes")},
	{"delete-leaves-no-ghost", "table/cell.go",
		"return entry{mark(e.object(), ghostMark)}", "return entry{}", schedules("turn-plain-writes")},
	{"reader-sees-ghost", "table/cell.go",
		"if uintptr(p)&allMarks == ghostMark {\n\t\treturn nil", "if uintptr(p)&allMarks == ghostMark {\n\t\treturn unsafe.Add(p, -ghostMark)", schedules("map-compute")},
	{"rebuild-drops-turn", "table/rebuild.go",
		"*cell = e.p", "*cell = e.record()", schedules("turn-rebuild")},
	{"turn-ignores-clear", "table/turns.go",
		"if c.Current() == t {", "if true {", schedules("turn-clear")},
	{"turn-ignores-past", "table/turns.go",
		"past != nil; past = past.past.Load()", "past != nil && false; past = past.past.Load()", schedules("turn-clear")},
	{"turn-trusts-early-read", "table/turns.go",
		"stale := t.past.Load() != nil", "stale := false", schedules("turn-clear-once")},
	{"past-is-never-pruned", "table/turns.go",
		"if atom.Load32(&t.outgoing) != 0 {", "if false {", schedules("turn-clear")},
	{"clear-store-for-cas", "kv/kv.go",
		"m.State.CompareAndSwap(old, next)", "m.State.Store(next); true", schedules("turn-clear")},
	{"cancelled-waiter-passes-baton", "table/turns.go",
		"if u.holding && u.line != nil {", "if u.spot.entry.queue() != nil && u.line != nil {", schedules("turn-cancel")},
	{"cancelled-waiter-stays", "table/turns.go",
		"true; !u.await(ctx) {", "true; !u.await(ctx) {\nu.table = nil", schedules("turn-cancel")},

	// The bimap's commit.
	{"owns-in-any-order", "pairs/commit.go",
		"first, second = second, first", "_ = first", schedules("bimap-crossing-read")},
	{"owner-is-not-helped", "pairs/commit.go",
		"l.decide(r, o)", "continue", stalls("bimap-ForcePut")},
	{"status-store-for-cas", "pairs/commit.go",
		"atom.CAS32(w.statusWord(), pending, committed)", "atom.Store32(w.statusWord(), committed)", schedules("freeze-fails-write")},
	{"reader-trusts-pending-write", "pairs/read.go",
		"case o.state() == committed:", "case o.state() != failed:", schedules("bimap-both-sides")},
	{"reader-hops-once", "pairs/read.go",
		" && o.successor(next, v.side) == nil {", " && false {", schedules("bimap-stale-side")},
	{"refusal-is-not-rechecked", "pairs/write.go",
		"x.pair == nil || v.Find(key) == nil && x.pair.current()", "true", schedules("bimap-refusal-unbound")},
	{"sweep-chases-rival", "pairs/anchor.go",
		"a.record() == first && a.pair == nil; v.settle(&a, key) {", "a.record() != nil && a.pair == nil; v.settle(&a, key) {\nfirst = a.record()", lockstep("bimap-sweep")},
	{"batch-owns-in-any-order", "pairs/batch.go",
		"return cmp.Compare(", "return 0 * cmp.Compare(", schedules("bimap-two-batches")},
	{"reader-trusts-cut-link", "pairs/read.go",
		"next = (*Record)(v.Table.Find(v.Key(r)))", "return r", schedules("bimap-cut-link")},
	{"link-cut-too-early", "pairs/write.go",
		"\tv.advance(k, next)", "if byKey != nil {\nbyKey.cut(v.sidesOf(byKey, k, x))\n}\nv.advance(k, next)", stalls("bimap-Put")},
	{"evict-skips-late-cell", "pairs/anchor.go",
		"if a.record() != r || !v.moveOn(&a, nil) {", "if a.record() == r && !v.moveOn(&a, nil) {", schedules("bimap-evict-early")},

	// Quick writes.
	{"birth-store-for-cas", "pairs/quick.go",
		"next.swapOwner(nascent, owner{})", "next.swapOwner(next.loadOwner(), owner{})", schedules("bimap-abort")},
	{"stake-store-for-cas", "pairs/quick.go",
		"a.pair.swapOwner(owner{}, ", "a.pair.swapOwner(a.pair.loadOwner(), ", schedules("bimap-abort")},
	{"nascent-is-not-aborted", "pairs/anchor.go",
		"case o == nascent:", "case false:", schedules("bimap-one-pair")},
	{"aborted-heir-counts", "pairs/owner.go",
		"case retired:", "case vacant:", schedules("bimap-abort")},

	// Replace.
	{"replace-clears-first", "pairs/map.go",
		"m.install(filledView(", "m.Clear()\nm.install(filledView(", schedules("bimap-replace")},
	{"replace-ends-loops", "pairs/map.go",
		"v.Table.Capacity()), 0)", "v.Table.Capacity()), 1)", schedules("bimap-replace-range")},
	{"replace-forgets-inverse-turns", "pairs/map.go",
		"next.Inverse.Table.Follow(&old.Inverse.Table)", "", schedules("turn-replace")},

	// Freeze.
	{"delete-in-one-cas", "pairs/freeze.go",
		"if !slices.ContainsFunc(scanned, wasDeletedQuickly) {", "if true {", schedules("freeze-quick-delete")},
	{"quick-write-ignores-freeze", "pairs/quick.go",
		"v.ledger.quiet() &&", "", schedules("freeze-move")},
	{"spoilt-journal-is-used", "pairs/freeze.go",
		"if j.spoilt() {", "if false {", schedules("freeze-spoilt")},
	{"late-helper-logs-old-write", "pairs/freeze.go",
		"if w.state() != pending {", "if false {", schedules("freeze-late-helper")},
	{"commit-before-journal", "pairs/commit.go",
		"if journals := l.journals.Load();", "atom.CAS32(w.statusWord(), pending, committed)\nif journals := l.journals.Load();", schedules("freeze-move")},
	{"scan-leaves-write-pending", "pairs/freeze.go",
		"o.state() == pending {", "o.state() == pending && false {", schedules("freeze-move")},
	{"commit-passes-closed-journal", "pairs/freeze.go",
		"if !j.push(w) {", "if !j.push(w) && false {", schedules("freeze-closing")},
	{"journal-left-undecided", "pairs/freeze.go",
		"w.fail()", "_ = w", schedules("freeze-closing")},

	// The interner.
	{"slot-store-for-cas", "ids/index.go",
		"atom.CAS64(slotAt(sh, i), uint64(empty), ", "atom.CAS64(slotAt(sh, i), atom.Load64(slotAt(sh, i)), ", schedules("intern-one-string")},
	{"insert-ignores-seal", "ids/index.go",
		"&& !sh.Sealed() {", "{", schedules("intern-split")},
	{"seal-after-catching-up", "ids/rebuild.go",
		"old.Seal()", "defer old.Seal()", schedules("intern-split")},
	{"log-store-for-cas", "ids/number.go",
		"atom.CAS32(entry, 0, ", "atom.CAS32(entry, atom.Load32(entry), ", schedules("intern-numbering")},
	{"stamp-read-before-checkpoint", "ids/number.go",
		"added = c.append(r, from)", "added = c.append(r, atom.Load32(&c.log.checkpoint))", schedules("intern-checkpoint")},
	{"checkpoint-passes-unstamped", "ids/number.go",
		"c.arena.stamp(ref(atom.Load32(&entries[i])), id)", "_ = i", schedules("intern-checkpoint")},
	{"lookup-trusts-missing-stamp", "ids/number.go",
		"c.log.seek(r, from); found {", "c.log.seek(r, from); found && false {", schedules("intern-readers")},
	{"limit-checked-only-early", "ids/number.go",
		"case c.limited() &&", "case false &&", schedules("intern-last-id")},
	{"full-without-looking-again", "ids/text.go",
		"return t.Lookup(s), false //", "return None, false //", schedules("intern-last-id")},
	{"cursor-cas-unchecked", "ids/arena.go",
		"uint64(cur.after(units))) {", "uint64(cur.after(units))) || true {", schedules("intern-batch-single")},
	{"insert-waits-for-refill", "ids/arena.go",
		"if atom.GiveWay(", "if true || atom.GiveWay(", stalls("intern-Insert")},
	{"helper-is-told-new", "ids/number.go",
		"case found:\n\t\t\treturn id, false", "case found:\n\t\t\treturn id, true", schedules("intern-add")},
	{"dropped-record-matches", "ids/text.go",
		"return textOf(record) == s && record != unused", "return textOf(record) == s", schedules("intern-dropped-empty")},
	{"bound-forgets-largest", "ids/limits.go",
		"\tc.expect(size)\n", "", schedules("intern-last-bytes")},

	// The pool.
	{"pool-acquire-revives", "pool/pool.go",
		"atom.CAS64(&l.holders, holders, holders+1)", "atom.CAS64(&l.holders, atom.Load64(&l.holders), holders+1)", schedules("pool-last-holder")},
	{"pool-frees-held-id", "pool/pool.go",
		"atom.CAS64(&l.holders, 1, dead)", "atom.CAS64(&l.holders, atom.Load64(&l.holders), dead)", schedules("pool-last-holder")},
	{"pool-loses-release", "pool/pool.go",
		"if atom.CAS64(&p.lease(r).holders, holders, holders-1) {", "if atom.CAS64(&p.lease(r).holders, holders, holders-1) || true {", schedules("pool-counts")},
	{"pool-born-twice", "pool/pool.go",
		"if atom.Load64(&l.holders) != nascent {", "if false {", schedules("pool-one-value")},
	{"pool-born-before-tree", "pool/pool.go",
		"p.tree.put(place, r)\n\tatom.Store64(&l.holders, 1)", "atom.Store64(&l.holders, 1)\np.tree.put(place, r)", schedules("pool-one-value")},
	{"pool-buries-successor", "pool/pool.go",
		"if spot.Record() != r {", "if spot.Record() == nil {", schedules("pool-last-holder")},

	// The cache.
	{"cache-claim-unchecked", "strcache/shard.go",
		"!atom.CAS32(&s.claim, 0, 1) {", "!atom.CAS32(&s.claim, 0, 1) && false {", schedules("cache-first-use")},
	{"cache-admits-twice", "strcache/shard.go",
		"kept != nil {", "kept != nil && false {", schedules("cache-first-use")},
}
