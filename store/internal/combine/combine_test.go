package combine

import (
	"context"
	"errors"
	"reflect"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// parked returns a queue that is busy with the request 0 until release is called.
func parked(t *testing.T, limit int, result error) (q *Queue[int], groups *[][]int, release func()) {
	groups = new([][]int)
	started, resume := make(chan struct{}), make(chan struct{})
	q = New(limit, func(group []int) error {
		*groups = append(*groups, group)
		if group[0] == 0 {
			close(started)
			<-resume
		}
		return result
	})
	q.join(member[int]{t.Context(), 0}, 1)
	<-started
	return q, groups, func() { close(resume) }
}

func TestWaitersFormGroupsUpToTheLimit(t *testing.T) {
	q, groups, release := parked(t, 10, nil)
	var last *group[int]
	for _, weight := range []int{1, 4, 5, 2, 30, 3, 7} {
		last = q.join(member[int]{t.Context(), weight}, weight)
	}
	release()
	<-last.done
	if want := [][]int{{0}, {1, 4, 5}, {2}, {30}, {3, 7}}; !reflect.DeepEqual(*groups, want) {
		t.Fatalf("got groups %v, want %v", *groups, want)
	}
}

func TestCancelledRequestIsLeftOut(t *testing.T) {
	failure := errors.New("disk full")
	q, groups, release := parked(t, 10, failure)
	ctx, cancel := context.WithCancel(t.Context())
	q.join(member[int]{ctx, 1}, 1)
	go cancel()
	if err := q.Do(ctx, 2, 1); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v while the queue was busy", err)
	}
	release()
	if err := q.Do(t.Context(), 3, 1); !errors.Is(err, failure) {
		t.Fatalf("got %v, want the group's error", err)
	}
	if want := [][]int{{0}, {3}}; !reflect.DeepEqual(*groups, want) {
		t.Fatalf("got groups %v, want %v", *groups, want)
	}
}
