package dict

import (
	"errors"
	"path/filepath"
	"testing"
	"time"

	"github.com/tandem/tandem/store/boltstore"
)

func TestParse(t *testing.T) {
	for s, want := range map[string]Kind{
		"a.dict": File, "bolt": File, "redis": File, `C:\a`: File, "C://a": File, "./redis://a": File,
		"bolt:a": Bolt, "bolt:/a:b": Bolt, "redis://a": Redis, "REDISS://a": Redis,
	} {
		if got, err := Parse(s); got.Kind != want || err != nil {
			t.Errorf("%s: got kind %d, %v", s, got.Kind, err)
		}
	}
	for _, s := range []string{"bolt:", "redis:/a", "redis:a", "http://a", "reddis://a"} {
		if _, err := Parse(s); err == nil {
			t.Errorf("%s was accepted", s)
		}
	}
}

func TestABoltFileThatStaysInUseIsAnError(t *testing.T) {
	waits := 0
	s := Spec{Kind: Bolt, Where: filepath.Join(t.TempDir(), "db"), Patience: time.Millisecond, Waiting: func(string) { waits++ }}
	holder, err := s.Extend(t.Context())
	if errors.Is(err, errors.ErrUnsupported) {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = holder.Close() }()
	_, writeErr := s.Extend(t.Context())
	_, readErr := s.Read(t.Context())
	if !errors.Is(writeErr, boltstore.ErrLocked) || !errors.Is(readErr, boltstore.ErrLocked) || waits != 2 {
		t.Errorf("got %v and %v, after %d waits", writeErr, readErr, waits)
	}
}
