package multiindex_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	mi "github.com/tandem/tandem/multiindex"
)

func TestListAgreesWithASlice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		list := mi.NewList(func(u User) int { return u.ID })
		var want []User
		find := func(id int) int { return slices.IndexFunc(want, func(u User) bool { return u.ID == id }) }
		draw := func(t *rapid.T) (u User, at int) {
			u = User{ID: drawInt(t, 0, 5), Age: drawInt(t, 0, 99)}
			return u, find(u.ID)
		}
		t.Repeat(map[string]func(*rapid.T){
			"": func(t *rapid.T) {
				sameRows(t, "All", list.All(), want)
				sameRows(t, "Backward", list.Backward(), reversed(want))
				same(t, "Len", list.Len(), len(want))
				same(t, "String", list.String(), fmt.Sprint(want))
				for i := range 6 {
					same(t, "At", got(list.At(i)), nth(want, i))
					same(t, "Get", got(list.Get(i)), nth(want, find(i)))
					same(t, "Contains", list.Contains(i), find(i) >= 0)
					same(t, "Position", got(list.Position(i)), got(find(i), find(i) >= 0))
				}
			},
			"add": func(t *rapid.T) {
				u, at := draw(t)
				pos, add := len(want), list.Append
				if rapid.Bool().Draw(t, "insert") {
					pos = drawInt(t, 0, len(want))
					add = func(u User) (bool, error) { return list.Insert(pos, u) }
				}
				added, err := add(u)
				must(t, err)
				same(t, "added", added, at < 0)
				if added {
					want = slices.Insert(want, pos, u)
				}
			},
			"update or add": func(t *rapid.T) {
				u, at := draw(t)
				pos, update := len(want), list.UpdateOrAppend
				if rapid.Bool().Draw(t, "insert") {
					pos = drawInt(t, 0, len(want))
					update = func(u User) (User, bool, error) { return list.UpdateOrInsert(pos, u) }
				}
				old, replaced, err := update(u)
				must(t, err)
				same(t, "replaced", got(old, replaced), nth(want, at))
				if replaced {
					want[at] = u
				} else {
					want = slices.Insert(want, pos, u)
				}
			},
			"out of range": func(t *rapid.T) {
				_, err := list.Insert(len(want)+1, User{ID: 9})
				wantError(t, err, mi.ErrPosition)
				_, _, err = list.UpdateOrInsert(-1, User{ID: 9})
				wantError(t, err, mi.ErrPosition)
			},
			"modify": func(t *rapid.T) {
				old, at := draw(t)
				u, other := draw(t)
				err := list.Modify(old.ID, func(User) User { return u })
				switch {
				case at < 0:
					wantError(t, err, mi.ErrNotFound)
				case other >= 0 && other != at:
					wantError(t, err, mi.ErrDuplicate)
				default:
					must(t, err)
					want[at] = u
				}
			},
			"move": func(t *rapid.T) {
				u, at := draw(t)
				if at < 0 {
					wantError(t, list.Move(u.ID, 0), mi.ErrNotFound)
					return
				}
				u, pos := want[at], drawInt(t, 0, len(want)-1)
				must(t, list.Move(u.ID, pos))
				want = slices.Insert(slices.Delete(want, at, at+1), pos, u)
			},
			"remove": func(t *rapid.T) {
				u, at := draw(t)
				gone := nth(want, at)
				switch drawInt(t, 0, 2) {
				case 0:
					same(t, "Delete", got(list.Delete(u.ID)), gone)
				case 1:
					same(t, "DeleteAt", got(list.DeleteAt(at)), gone)
				case 2:
					same(t, "DeleteFunc", list.DeleteFunc(func(e User) bool { return e.ID == u.ID }) == 1, gone.ok)
				}
				want = filter(want, func(e User) bool { return e.ID != u.ID })
			},
			"snapshot": func(t *rapid.T) {
				snapshot, equal := list.Snapshot(), func(a, b User) bool { return a == b }
				list.Clear()
				same(t, "equal when cleared", snapshot.EqualFunc(list.Snapshot(), equal), len(want) == 0)
				data, err := json.Marshal(snapshot)
				must(t, err)
				must(t, json.Unmarshal(data, list))
				same(t, "equal when decoded", snapshot.EqualFunc(list.Snapshot(), equal), true)
				if len(want) > 0 {
					wantError(t, json.Unmarshal(data, list), mi.ErrDuplicate)
				}
				list = snapshot.Fork()
			},
		})
	})
}
