package multiindex_test

import (
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	mi "github.com/tandem/tandem/multiindex"
)

func together(n int, f func(i int)) {
	var wg sync.WaitGroup
	for i := range n {
		wg.Add(1)
		go func() { defer wg.Done(); f(i) }()
	}
	wg.Wait()
}

// Writers move years of age between users and fork old versions. Whatever a reader
// sees must add up, in every index.
func TestReadersRacingWritersSeeWholeUpdates(t *testing.T) {
	const users, age, writers, readers, transfers = 100, 50, 2, 3, 1000
	order := mi.Sequenced[User]("order")
	table := mi.New(byID, byEmail, byAge, order)
	for i := range users {
		must(t, table.Insert(User{i, fmt.Sprint(i), age}))
	}
	transfer := func(table *mi.Table[User], n int) {
		if err := table.Update(func(tx *mi.Tx[User]) error {
			return errors.Join(
				byID.Modify(tx, n%users, func(u User) User { return User{u.ID, fmt.Sprint(u.ID, "@", n), u.Age + 1} }),
				order.Move(tx, byID.Ref(n%users), 0),
				byID.Modify(tx, n*7%users, func(u User) User { u.Age--; return u }))
		}); err != nil {
			t.Error(err)
		}
	}
	var finished atomic.Int32
	together(writers+readers, func(i int) {
		if i < writers {
			defer finished.Add(1)
			for n := range transfers {
				transfer(table, n*writers+i)
			}
			return
		}
		for last := false; !last; runtime.Gosched() {
			last = finished.Load() == writers
			total := 0
			for u := range byAge.All(table) {
				total += u.Age
			}
			if total != users*age {
				t.Errorf("the ages add up to %d", total)
				return
			}
			snapshot := table.Snapshot()
			transfer(snapshot.Fork(), i)
			for u := range order.All(snapshot) {
				if other, _ := byEmail.Get(snapshot, u.Email); other != u {
					t.Errorf("one index has %v and another %v", u, other)
					return
				}
			}
		}
	})
}

func TestOneRowWinsARaceForASecondaryKey(t *testing.T) {
	const racers = 8
	for range 100 {
		table := mi.New(byID, byEmail, byAge)
		var wins atomic.Int32
		together(racers, func(i int) {
			if table.Insert(User{i, "same", i}) == nil {
				wins.Add(1)
			}
		})
		winner, _ := byEmail.Get(table, "same")
		same(t, "wins", wins.Load(), 1)
		sameRows(t, "by age", byAge.All(table), []User{winner})
		for i := range racers {
			same(t, "in the id index", byID.Contains(table, i), i == winner.ID)
		}
	}
}

func TestReadersDoNotWaitForAnUpdate(t *testing.T) {
	table := newUsers(t)
	must(t, table.Update(func(tx *mi.Tx[User]) error {
		tx.Clear()
		together(1, func(int) {
			fork := table.Snapshot().Fork()
			if _, ok := byID.Delete(fork, 1); !ok || !byID.Contains(table, 1) {
				t.Error("a reader saw an update in progress")
			}
		})
		return nil
	}))
	same(t, "Len", table.Len(), 0)
}
