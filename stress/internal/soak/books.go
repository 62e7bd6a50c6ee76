package soak

import "fmt"

// books lists the items that one goroutine's calls put in a container, and those
// that they displaced. An item is a value of a map, or a pair of a bimap.
type books struct{ in, out []int }

func (b *books) wrote(item int)     { b.in = append(b.in, item) }
func (b *books) displaced(item int) { b.out = append(b.out, item) }

// balance checks that each item, numbered below items, was displaced once for
// each time that it was written, or else is still there.
func balance(workers []*worker, items int, left []int) error {
	owed := make([]int32, items)
	post := func(list []int, amount int32) error {
		for _, item := range list {
			if item < 0 || item >= items {
				return fmt.Errorf("item %d was never written", item)
			}
			owed[item] += amount
		}
		return nil
	}
	err := post(left, -1)
	for _, w := range workers {
		if err == nil {
			err = post(w.in, 1)
		}
		if err == nil {
			err = post(w.out, -1)
		}
	}
	for item := 0; item < items && err == nil; item++ {
		if owed[item] > 0 {
			err = fmt.Errorf("item %d is lost: it is gone, but no call displaced it", item)
		} else if owed[item] < 0 {
			err = fmt.Errorf("item %d was displaced more often than it was written", item)
		}
	}
	return err
}
