package main

import (
	"cmp"
	"os"
	"time"

	"github.com/spf13/pflag"

	"github.com/tandem/tandem/cmd/tandem/internal/console"
	"github.com/tandem/tandem/cmd/tandem/internal/dict"
	"github.com/tandem/tandem/store"
)

// dictFlags are the flags that name a dictionary.
type dictFlags struct {
	flags      *pflag.FlagSet
	dict, name string
	partitions int
}

func (f *dictFlags) declare(flags *pflag.FlagSet) {
	f.flags = flags
	flags.StringVar(&f.dict, "dict", "", "use the dictionary `DICT` (default: $TANDEM_DICT)")
	flags.StringVar(&f.name, "name", "default", "its `NAME` in a bbolt or Redis database")
}

func (f *dictFlags) declarePartitions(flags *pflag.FlagSet) {
	flags.IntVar(&f.partitions, "partitions", 0, "split a new Redis dictionary `N` ways, for a cluster")
}

func (f *dictFlags) spec(con *console.Console) (dict.Spec, error) {
	where := f.dict
	if !f.flags.Changed("dict") {
		where = os.Getenv("TANDEM_DICT") // where other users cannot see a password
	}
	spec, err := dict.Parse(where)
	switch {
	case where == "":
		return spec, usagef("--dict is required")
	case err != nil:
		return spec, usagef("--dict: %v", err)
	case f.flags.Changed("name") && spec.Kind == dict.File:
		return spec, usagef("--name needs a bolt: or Redis dictionary")
	case f.flags.Changed("partitions") && (f.partitions < 1 || f.partitions > store.MaxPartitions):
		return spec, usagef("--partitions %d: the range is 1 to %d", f.partitions, store.MaxPartitions)
	case f.partitions > 1 && spec.Kind != dict.Redis:
		return spec, usagef("--partitions needs a Redis dictionary")
	}
	spec.Name, spec.Partitions, spec.Patience, spec.Waiting = f.name, f.partitions, 10*time.Second, con.Say
	return spec, nil
}

// closing closes a dictionary, and keeps the first error.
func closing(err *error, release func() error) { *err = cmp.Or(*err, release()) }
