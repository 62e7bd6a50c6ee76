package intern

import "github.com/tandem/tandem/internal/lockfree/ids"

// Option configures an indexer.
type Option func(*options)

type options struct{ ids.Limits }

// WithCapacity makes room in the index for n distinct values. It is a hint,
// followed up to 16 million.
func WithCapacity(n int) Option {
	return func(o *options) { o.Capacity = n }
}

// WithMaxCount allows at most n distinct values; none if n is 0 or less.
func WithMaxCount(n int) Option {
	return func(o *options) { o.MaxCount, o.HasMaxCount = int64(n), true }
}

// WithMaxBytes allows at most n bytes of distinct text. A short string may still
// fit after a longer one is refused. A [DupIndexerOf] counts the size of T for
// each value, not what it points to.
//
// However many goroutines insert, the indexer then keeps at most 1.5 times n, plus about 30
// bytes for each string.
func WithMaxBytes(n int64) Option {
	return func(o *options) { o.MaxBytes, o.HasMaxBytes = max(n, 0), true }
}

func limitsOf(opts []Option) ids.Limits {
	var o options
	for _, opt := range opts {
		opt(&o)
	}
	if o.HasMaxCount {
		o.Capacity = min(o.Capacity, int(o.MaxCount))
	}
	return o.Limits
}
